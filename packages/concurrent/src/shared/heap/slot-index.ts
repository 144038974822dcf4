/*
 * Finds the oldest slot with a given key, in expected O(1), on shared memory under its owner's lock. It is built at
 * the first search, so that a queue that is never searched does not pay for it. Links are a slot plus 1, or 0.
 *
 *   words    one flag, 1 once built; then `buckets`, then four arrays by slot:
 *   hashes   the hash of the slot's key
 *   chained  for the oldest slot of a key, the oldest slot of the next key in its bucket
 *   newer, older   the ring of slots that share a key, as plain slot numbers
 */
import { cellsFor } from "../tickets/ticket-numbers.js";

export function slotIndexWords(maxSize: number): number {
  return 1 + cellsFor(maxSize) + 4 * maxSize;
}

interface SlotKeys {
  hash(slot: number): number;
  same(a: number, b: number): boolean;
}

export class SlotIndex {
  private readonly flag: Int32Array;
  private readonly buckets: Int32Array;
  private readonly hashes: Int32Array;
  private readonly chained: Int32Array;
  private readonly newer: Int32Array;
  private readonly older: Int32Array;
  private readonly keys: SlotKeys;

  constructor(words: Int32Array, maxSize: number, keys: SlotKeys) {
    const start = 1 + cellsFor(maxSize);
    const bySlot = (index: number): Int32Array =>
      words.subarray(start + index * maxSize, start + (index + 1) * maxSize);
    this.flag = words.subarray(0, 1);
    this.buckets = words.subarray(1, start);
    this.hashes = bySlot(0);
    this.chained = bySlot(1);
    this.newer = bySlot(2);
    this.older = bySlot(3);
    this.keys = keys;
  }

  get isBuilt(): boolean {
    return this.flag[0] === 1;
  }

  /** Starts indexing. The owner then adds every slot, oldest first. */
  start(): void {
    this.flag[0] = 1;
  }

  /** Forgets everything, until the next search builds it again. */
  drop(): void {
    this.flag[0] = 0;
    this.buckets.fill(0);
  }

  /** Returns the oldest slot whose key has this hash and `matches`, or -1. */
  find(hash: number, matches: (slot: number) => boolean): number {
    let slot = this.buckets[hash & (this.buckets.length - 1)] - 1;
    while (slot >= 0 && !(this.hashes[slot] === hash && matches(slot))) slot = this.chained[slot] - 1;
    return slot;
  }

  add(slot: number): void {
    if (!this.isBuilt) return;
    const hash = this.keys.hash(slot);
    const oldest = this.find(hash, (other) => this.keys.same(slot, other));
    this.hashes[slot] = hash;
    if (oldest >= 0) {
      this.link(this.older[oldest], slot);
      this.link(slot, oldest);
      return;
    }
    const bucket = hash & (this.buckets.length - 1);
    this.chained[slot] = this.buckets[bucket];
    this.buckets[bucket] = slot + 1;
    this.link(slot, slot);
  }

  /** It reads no key, so a producer may already be writing the slot again. */
  delete(slot: number): void {
    if (!this.isBuilt) return;
    const newer = this.newer[slot];
    this.link(this.older[slot], newer);

    // If the slot is its key's oldest, the next oldest, or the next key, takes its place in the chain.
    let links = this.buckets;
    let at = this.hashes[slot] & (links.length - 1);
    while (links[at] !== 0 && links[at] !== slot + 1) {
      at = links[at] - 1;
      links = this.chained;
    }
    if (links[at] === 0) return;
    this.chained[newer] = this.chained[slot];
    links[at] = newer === slot ? this.chained[slot] : newer + 1;
  }

  private link(older: number, newer: number): void {
    this.newer[older] = newer;
    this.older[newer] = older;
  }
}

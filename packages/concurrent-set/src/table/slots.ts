import type { Column, KeyColumn } from "./column.js";
import { RENEW_WORDS, type ShardLocks } from "./shard-locks.js";

/** Linear probing over one arrangement of the words. It takes no lock and keeps no count. */
export class Slots<K, V> {
  readonly words: Int32Array;
  /** The slots of each shard. */
  readonly length: number;
  readonly keys: KeyColumn<K>;
  readonly values: Column<V> | undefined;
  readonly shards: number;
  /** The words of a slot, and of a shard. */
  readonly stride: number;
  readonly span: number;
  /** Where the slots end and records start. */
  readonly end: number;
  /** Turns a tag into a slot number. */
  private readonly scale: number;

  constructor(words: Int32Array, length: number, shards: number, keys: KeyColumn<K>, values: Column<V> | undefined) {
    this.words = words;
    this.length = length;
    this.keys = keys;
    this.values = values;
    this.shards = shards;
    this.stride = strideOf(keys, values);
    this.span = length * this.stride;
    this.end = shards * this.span;
    this.scale = length / 2 ** 32;
  }

  /** Returns the slot of the staged key, or the complement of the empty slot where it would go. */
  find(hash: number): number {
    const { words, stride, span } = this;
    const start = (hash & (this.shards - 1)) * span;
    const tag = hash | 1;
    let slot = start + this.homeOf(tag);
    // The bound is for a reader under whom the words are changing.
    for (let left = this.length; left > 0; left--) {
      const seen = words[slot];
      if (seen === 0) break;
      // In a slot of one word, the tag stands for the key.
      if (seen === tag && (stride === 1 || this.hasStagedKey(slot))) return slot;
      slot += stride;
      if (slot === start + span) slot = start;
    }
    return ~slot;
  }

  private hasStagedKey(slot: number): boolean {
    const { words, keys } = this;
    const key = keys.encoder.words;
    const place = keys.placeIn(this, slot);
    const count = keys.stagedWords || keys.width;
    if (count > RENEW_WORDS) return keys.holds(this, slot, key);
    for (let i = 0; i < count; i++) if (words[place + i] !== key[i]) return false;
    return true;
  }

  /** Empties a slot, and moves back each later key that its hole would hide (Knuth's algorithm R). */
  erase(shard: number, hole: number, locks: ShardLocks): void {
    const { words, stride, span } = this;
    const start = shard * span;
    let moved = false;
    for (let slot = hole; ; ) {
      slot += stride;
      if (slot === start + span) slot = start;
      if (words[slot] === 0) break;
      const home = start + this.homeOf(words[slot]);
      if (hole < slot ? hole < home && home <= slot : hole < home || home <= slot) continue;
      if (!moved) {
        locks.markMove(shard);
        locks.noteHole(shard, hole);
      }
      moved = true;
      for (let i = 0; i < stride; i++) words[hole + i] = words[slot + i];
      hole = slot;
      locks.noteHole(shard, hole);
    }
    words[hole] = 0;
    if (!moved) return;
    locks.noteHole(shard, -1);
    locks.markMove(shard);
  }

  /** Calls `visit` with the place of each word, in a slot in use, that points to a record. */
  forEachPointer(locks: ShardLocks, visit: (at: number) => void): void {
    const { words, stride } = this;
    for (const column of [this.keys, this.values]) {
      if (!column?.sized) continue;
      const { offset } = column;
      locks.inPieces(0, this.shards * this.length, (from, to) => {
        for (let slot = from * stride; slot < to * stride; slot += stride) if (words[slot] !== 0) visit(slot + offset);
      });
    }
  }

  /** Returns the first slot in use from `slot` on, or at least `end`. */
  nextInUse(slot: number): number {
    const { words, stride, end } = this;
    while (slot < end && words[slot] === 0) slot += stride;
    return slot;
  }

  shardOf(slot: number): number {
    return Math.floor(slot / this.span);
  }

  /** Returns the same arrangement over other words. */
  over(words: Int32Array, length: number = this.length): Slots<K, V> {
    return new Slots(words, length, this.shards, this.keys, this.values);
  }

  /** Returns where in its shard the search for a tag starts. */
  homeOf(tag: number): number {
    return (((tag >>> 0) * this.scale) | 0) * this.stride;
  }
}

export function strideOf(keys: Column<unknown>, values: Column<unknown> | undefined): number {
  return 1 + keys.width + (values?.width ?? 0);
}

/*
 * The lazy partitioning of a quickheap (Navarro and Paredes, 2010), with one unsorted bucket for each pivot (as in
 * Breitling, Groot Koerkamp and Williams, 2026). A split goes 32 ways around sampled pivots, as in a sample sort, so
 * that an entry among a million is moved three times instead of twenty.
 *
 * Bucket 0 has the highest keys. The keys of bucket i lie from floors[i] to floors[i - 1], both included, so a
 * bucket between two equal floors is level: it holds one key only, and is never split. The keys below the last floor
 * are in the front. When that runs out, the last bucket is split until one is small enough to refill it.
 */
import { BUCKET_COUNT, Buckets } from "./buckets.js";
import { Front, RUN_SIZE } from "./front.js";

const WAYS = 32;
const SAMPLES_A_WAY = 4;
/** New entries wait in this bucket for a chunk's worth. Searches in a batch overlap; alone, each waits out the last. */
const INBOX: number = BUCKET_COUNT - 1;
/** Falling keys between pops would add buckets without end, so past this many the smallest are merged. */
const MAX_DEPTH: number = BUCKET_COUNT - 1;

/** Orders items by key. The owner counts them, and never asks an empty one for its first. */
export class PivotBuckets<T> {
  private readonly front: Front<T> = new Front();
  private readonly buckets: Buckets<T>;
  /** NaN from `depth` on. */
  private readonly floors: Float64Array = new Float64Array(MAX_DEPTH + WAYS).fill(NaN).fill(-Infinity, 0, 1);
  private depth = 1;
  /** Picks pivots. It is not Math.random so that a copy breaks ties as its original does. */
  private seed = 1;

  constructor(capacity: number) {
    this.buckets = new Buckets(capacity);
  }

  insert(item: T, key: number): void {
    const { depth } = this;
    if (key < this.floors[depth - 1]) {
      this.front.insert(item, key);
      if (this.front.isCrowded) this.unloadFront();
    } else if (this.buckets.append(depth === 1 ? 0 : INBOX, key, item)) {
      this.emptyInbox();
    }
  }

  /** Returns the front, with the first item in it. */
  ready(): Front<T> {
    if (this.front.isEmpty) this.refillFront();
    return this.front;
  }

  /** Returns the items in no particular order. */
  members(): T[] {
    const members = this.front.members();
    for (const bucket of this.inUse()) this.buckets.forEach(bucket, (_, item) => void members.push(item));
    return members;
  }

  clear(): void {
    this.front.unload();
    for (const bucket of this.inUse()) this.buckets.clear(bucket);
    this.floors.fill(NaN).fill(-Infinity, 0, 1);
    this.depth = 1;
  }

  /** Returns a copy with little spare room. */
  copy(): PivotBuckets<T> {
    const copy = new PivotBuckets<T>(0);
    copy.floors.set(this.floors);
    copy.depth = this.depth;
    copy.seed = this.seed;
    this.front.copyTo(copy.front);
    for (const bucket of this.inUse()) {
      this.buckets.forEach(bucket, (key, item) => void copy.buckets.append(bucket, key, item));
    }
    return copy;
  }

  private inUse(): number[] {
    return [...Array(this.depth).keys(), INBOX];
  }

  private lastIsLevel(): boolean {
    return this.depth > 1 && this.floors[this.depth - 1] === this.floors[this.depth - 2];
  }

  private emptyInbox(): void {
    if (this.buckets.sizeOf(INBOX) > 0) this.buckets.distribute(INBOX, this.floors, 0);
  }

  private unloadFront(): void {
    if (this.lastIsLevel()) {
      this.makeRoomFor(1);
      this.depth++;
    }
    this.front.unload((key, item) => void this.buckets.append(this.depth - 1, key, item));
    this.floors[this.depth - 1] = -Infinity;
  }

  private refillFront(): void {
    const { front, buckets } = this;
    this.emptyInbox();
    while (front.isEmpty) {
      const last = this.depth - 1;
      const size = buckets.sizeOf(last);
      if (size === 0) {
        this.floors[--this.depth] = NaN;
      } else if (size > RUN_SIZE && !this.lastIsLevel()) {
        this.splitLast(size);
      } else {
        buckets.take(last, front.incoming, RUN_SIZE);
        this.floors[last] = front.load();
      }
    }
  }

  private splitLast(size: number): void {
    this.makeRoomFor(WAYS - 1);
    const first = this.depth - 1;
    const samples = new Float64Array(WAYS * SAMPLES_A_WAY);
    for (let i = 0; i < samples.length; i++) {
      this.seed = (Math.imul(this.seed, 1664525) + 1013904223) & 0x3fffffff;
      samples[i] = this.buckets.keyAt(first, ((this.seed / 0x40000000) * size) | 0);
    }
    samples.sort();
    for (let way = WAYS - 1; way > 0; way--) this.floors[this.depth++ - 1] = samples[way * SAMPLES_A_WAY];
    this.floors[this.depth - 1] = -Infinity;
    this.buckets.distribute(first, this.floors, first);
  }

  /** Merges the smallest neighbours until `count` more buckets fit. It leaves the last, which the caller is using. */
  private makeRoomFor(count: number): void {
    while (this.depth + count > MAX_DEPTH) this.mergeSmallestPair();
  }

  private mergeSmallestPair(): void {
    const { buckets } = this;
    const pairSize = (index: number): number => buckets.sizeOf(index) + buckets.sizeOf(index + 1);
    let best = 0;
    for (let index = 1; index < this.depth - 2; index++) if (pairSize(index) < pairSize(best)) best = index;
    buckets.mergeIntoPrevious(best + 1, this.depth--);
    this.floors.copyWithin(best, best + 1);
  }
}

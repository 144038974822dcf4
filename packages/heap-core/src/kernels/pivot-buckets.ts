/*
 * The lazy partitioning of a quickheap (Navarro and Paredes, 2010), with one unsorted bucket for each pivot (as in
 * Breitling, Groot Koerkamp and Williams, 2026).
 *
 * Bucket 0 has the highest keys. The keys of bucket i lie from floors[i] to floors[i - 1], both included, so a
 * bucket between two equal floors holds one key only, and needs no sorting however large it is. The lowest keys, up
 * to the last floor, are in `front`, sorted with the least last. When it runs out, the last bucket is split around
 * pivots until a small one can take its place.
 */
import { copiedInto, resizedItems } from "../storage.js";

/** A bucket of at most this size is sorted into the front instead of split. */
const SORTED_SIZE = 16;
const FRONT_CAPACITY = 64;
/** Falling keys between pops would add buckets without end, so at this depth two are merged. */
const MAX_DEPTH = 64;

/** How many keys a split lists at a time. */
const BLOCK = 256;

/** Lists the positions from `end` - 1 down to `start` whose keys are below `pivot`, and returns how many. */
function listBelow(keys: Float64Array, start: number, end: number, pivot: number, listed: Int32Array): number {
  let count = 0;
  let position = end - 1;
  // Four at a time, because a load may have to wait for the addresses of the stores before it.
  for (; position - 3 >= start; position = (position - 4) | 0) {
    const second = (count + +(keys[position] < pivot)) | 0;
    const third = (second + +(keys[(position - 1) | 0] < pivot)) | 0;
    const fourth = (third + +(keys[(position - 2) | 0] < pivot)) | 0;
    const next = (fourth + +(keys[(position - 3) | 0] < pivot)) | 0;
    listed[count] = position;
    listed[second] = position - 1;
    listed[third] = position - 2;
    listed[fourth] = position - 3;
    count = next;
  }
  for (; position >= start; position--) {
    listed[count] = position;
    count += +(keys[position] < pivot);
  }
  return count;
}

class Bucket<T> {
  size = 0;
  keys: Float64Array;
  items: T[];

  constructor(capacity: number) {
    this.keys = new Float64Array(capacity);
    this.items = resizedItems([], 0, capacity);
  }

  resize(capacity: number): void {
    this.keys = copiedInto<Float64Array>(new Float64Array(capacity), this.keys.subarray(0, this.size));
    this.items = resizedItems(this.items, this.size, capacity);
  }

  truncate(size: number): void {
    this.items.fill(undefined as T, size, this.size);
    this.size = size;
  }

  /** In a sorted bucket, settles the entry at `position` among those before it. */
  sortIn(position: number): void {
    const { keys, items } = this;
    const key = keys[position];
    const item = items[position];
    for (; position > 0 && keys[position - 1] < key; position--) {
      keys[position] = keys[position - 1];
      items[position] = items[position - 1];
    }
    keys[position] = key;
    items[position] = item;
  }

  /** Moves the last `count` entries to the end of `target`, which has room. */
  moveTo(target: Bucket<T>, count: number): void {
    this.size -= count;
    for (let i = 0; i < count; i++) {
      target.keys[target.size + i] = this.keys[this.size + i];
      target.items[target.size + i] = this.items[this.size + i];
      this.items[this.size + i] = undefined as T;
    }
    target.size += count;
  }

  /**
   * Moves the keys below `pivot` to the empty `lower`. A first pass lists them with no branch, and a second swaps
   * each for the last entry, from the end so that the last is never one of them. Half the items do not move at all.
   */
  splitBelow(pivot: number, lower: Bucket<T>, listed: Int32Array): void {
    const { keys, items } = this;
    const { keys: lowerKeys, items: lowerItems } = lower;
    let size = this.size;
    let moved = 0;
    for (let end = size; end > 0; end -= BLOCK) {
      const count = listBelow(keys, Math.max(end - BLOCK, 0), end, pivot, listed);
      for (let i = 0; i < count; i++) {
        const position = listed[i];
        size = (size - 1) | 0;
        lowerKeys[moved] = keys[position];
        lowerItems[moved] = items[position];
        keys[position] = keys[size];
        items[position] = items[size];
        items[size] = undefined as T;
        moved = (moved + 1) | 0;
      }
    }
    this.size = size;
    lower.size = moved;
  }

  /** Moves the keys equal to `pivot` to the empty `lower`. */
  splitEqual(pivot: number, lower: Bucket<T>): void {
    const { keys, items, size } = this;
    this.size = 0;
    for (let i = 0; i < size; i++) {
      const side = keys[i] === pivot ? lower : this;
      side.keys[side.size] = keys[i];
      side.items[side.size++] = items[i];
    }
    items.fill(undefined as T, this.size, size);
  }
}

/** Orders items by key. The owner counts the entries, and never asks an empty one for its first. */
export class PivotBuckets<T> {
  private readonly front: Bucket<T> = new Bucket(FRONT_CAPACITY);
  /** Those from `depth` on are empty, and kept for their memory. */
  private readonly buckets: Bucket<T>[] = [];
  private readonly floors: Float64Array = new Float64Array(MAX_DEPTH);
  private readonly listed: Int32Array = new Int32Array(BLOCK);
  private depth = 0;
  /** Picks pivots. It is not Math.random so that a copy breaks ties as its original does. */
  private seed = 1;

  /** Makes room in a new one for `capacity` entries, which all go to the first bucket until one is asked for. */
  prepare(capacity: number): void {
    if (capacity > FRONT_CAPACITY) this.buckets.push(new Bucket(capacity));
  }

  /** O(1) amortised, since the depth and the front are bounded. */
  insert(item: T, key: number): void {
    if (this.front.size === FRONT_CAPACITY) this.spillFront();
    const { floors, depth } = this;
    let index = 0;
    while (index < depth && key <= floors[index]) index++;
    const bucket = index < depth ? this.buckets[index] : this.front;
    const position = bucket.size;
    if (position === bucket.keys.length) this.reserve(bucket, position + 1);
    bucket.keys[position] = key;
    bucket.items[position] = item;
    bucket.size = position + 1;
    if (index === depth) bucket.sortIn(position);
  }

  topKey(): number {
    if (this.front.size === 0) this.refillFront();
    return this.front.keys[this.front.size - 1];
  }

  top(): T {
    if (this.front.size === 0) this.refillFront();
    return this.front.items[this.front.size - 1];
  }

  pop(): T {
    const item = this.top();
    this.front.items[--this.front.size] = undefined as T;
    return item;
  }

  /** Returns the items, in no particular order. */
  members(): T[] {
    const members: T[] = [];
    for (const { items, size } of this.inUse()) for (let i = 0; i < size; i++) members.push(items[i]);
    return members;
  }

  clear(): void {
    for (const bucket of this.inUse()) bucket.truncate(0);
    this.depth = 0;
  }

  /** Returns a copy with no spare room. */
  copy(): PivotBuckets<T> {
    const copy = new PivotBuckets<T>();
    copy.floors.set(this.floors);
    copy.depth = this.depth;
    copy.seed = this.seed;
    for (const bucket of this.inUse()) {
      const twin = bucket === this.front ? copy.front : new Bucket<T>(bucket.size);
      if (twin !== copy.front) copy.buckets.push(twin);
      twin.keys.set(bucket.keys.subarray(0, bucket.size));
      while (twin.size < bucket.size) twin.items[twin.size] = bucket.items[twin.size++];
    }
    return copy;
  }

  private inUse(): Bucket<T>[] {
    return [this.front, ...this.buckets.slice(0, this.depth)];
  }

  private lastIsLevel(): boolean {
    return this.depth > 1 && this.floors[this.depth - 1] === this.floors[this.depth - 2];
  }

  /** Empties the full front into the last bucket, or a new one if that would spoil a bucket of one key. */
  private spillFront(): void {
    const least = this.front.keys[FRONT_CAPACITY - 1];
    if (this.depth === 0 || (this.lastIsLevel() && least < this.floors[this.depth - 1])) this.open();
    const bucket = this.buckets[this.depth - 1];
    this.reserve(bucket, bucket.size + FRONT_CAPACITY);
    this.front.moveTo(bucket, FRONT_CAPACITY);
    this.floors[this.depth - 1] = least;
  }

  private refillFront(): void {
    const { front } = this;
    while (front.size === 0) {
      const bucket = this.buckets[this.depth - 1];
      if (bucket.size <= SORTED_SIZE) {
        bucket.moveTo(front, bucket.size);
        this.depth--;
      } else if (this.lastIsLevel()) {
        bucket.moveTo(front, SORTED_SIZE);
      } else {
        this.splitLast();
      }
    }
    for (let position = 1; position < front.size; position++) front.sortIn(position);
  }

  private splitLast(): void {
    const lower = this.open();
    const { floors, depth } = this;
    const upper = this.buckets[depth - 2];
    this.reserve(lower, upper.size);
    const a = upper.keys[this.sample(upper.size)];
    const b = upper.keys[this.sample(upper.size)];
    const c = upper.keys[this.sample(upper.size)];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    floors[depth - 1] = floors[depth - 2];
    floors[depth - 2] = pivot;
    upper.splitBelow(pivot, lower, this.listed);
    if (lower.size > 0) return;
    // The pivot was the least key, perhaps many times over.
    upper.splitEqual(pivot, lower);
    floors[depth - 1] = pivot;
  }

  private sample(size: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) & 0x3fffffff;
    return (this.seed * 2 ** -30 * size) | 0;
  }

  /** Adds an empty last bucket, whose floor the caller sets. */
  private open(): Bucket<T> {
    if (this.depth === MAX_DEPTH) this.mergeSmallestPair();
    if (this.depth === this.buckets.length) this.buckets.push(new Bucket(0));
    return this.buckets[this.depth++];
  }

  /** Leaves the last bucket alone, since the caller is working on it. */
  private mergeSmallestPair(): void {
    const { buckets } = this;
    const pairSize = (index: number): number => buckets[index].size + buckets[index + 1].size;
    let best = 0;
    for (let index = 1; index < MAX_DEPTH - 2; index++) if (pairSize(index) < pairSize(best)) best = index;
    this.reserve(buckets[best], pairSize(best));
    const [emptied] = buckets.splice(best + 1, 1);
    emptied.moveTo(buckets[best], emptied.size);
    buckets.push(emptied);
    this.floors.copyWithin(best, best + 1);
    this.depth--;
  }

  private reserve(bucket: Bucket<T>, needed: number): void {
    if (needed <= bucket.keys.length) return;
    // Each bucket in turn may once have held everything. Spare room is given back when it dwarfs the entries.
    let room = 0;
    let entries = 0;
    for (const { keys, size } of this.buckets) {
      room += keys.length;
      entries += size;
    }
    if (room > 8 * entries + 16_384) for (const other of this.buckets) other.resize(other.size);
    bucket.resize(Math.max(needed, 2 * bucket.keys.length, FRONT_CAPACITY));
  }
}

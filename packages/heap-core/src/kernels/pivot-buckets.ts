/*
 * The lazy partitioning of a quickheap (Navarro and Paredes, 2010), with one unsorted bucket for each pivot (as in
 * Breitling, Groot Koerkamp and Williams, 2026).
 *
 * Bucket 0 has the highest keys. The keys of bucket i lie from floors[i] to floors[i - 1], both included, so a
 * bucket between two equal floors holds one key only, and needs no sorting however large it is. The lowest keys, up
 * to the last floor, are in `front`, sorted with the least last. When it runs out, the last bucket is split around
 * pivots until a small one can take its place.
 */
import { copiedInto } from "../storage.js";

/** A bucket of at most this size is sorted into the front instead of split. */
const SORTED_SIZE = 16;
const FRONT_CAPACITY = 64;
/** Falling keys between pops would add buckets without end, so at this depth two are merged. */
const MAX_DEPTH = 64;

class Bucket {
  size = 0;
  keys: Float64Array;
  slots: Int32Array;

  constructor(capacity: number) {
    this.keys = new Float64Array(capacity);
    this.slots = new Int32Array(capacity);
  }

  resize(capacity: number): void {
    this.keys = copiedInto<Float64Array>(new Float64Array(capacity), this.keys.subarray(0, this.size));
    this.slots = copiedInto<Int32Array>(new Int32Array(capacity), this.slots.subarray(0, this.size));
  }

  /** In a sorted bucket, settles the entry at `position` among those before it. */
  sortIn(position: number): void {
    const { keys, slots } = this;
    const key = keys[position];
    const slot = slots[position];
    for (; position > 0 && keys[position - 1] < key; position--) {
      keys[position] = keys[position - 1];
      slots[position] = slots[position - 1];
    }
    keys[position] = key;
    slots[position] = slot;
  }

  /** Moves the last `count` entries to the end of `target`, which has room. */
  moveTo(target: Bucket, count: number): void {
    this.size -= count;
    for (let i = 0; i < count; i++) {
      target.keys[target.size + i] = this.keys[this.size + i];
      target.slots[target.size + i] = this.slots[this.size + i];
    }
    target.size += count;
  }

  /** Moves the keys below `pivot` to the empty `lower`. Writing each entry to both sides avoids a branch. */
  splitBelow(pivot: number, lower: Bucket): void {
    const { keys, slots, size } = this;
    const { keys: lowerKeys, slots: lowerSlots } = lower;
    let moved = 0;
    for (let i = 0; i < size; i++) {
      const key = keys[i];
      const slot = slots[i];
      const kept = (i - moved) | 0;
      keys[kept] = key;
      slots[kept] = slot;
      lowerKeys[moved] = key;
      lowerSlots[moved] = slot;
      moved = (moved + +(key < pivot)) | 0;
    }
    this.size = size - moved;
    lower.size = moved;
  }

  /** Moves the keys equal to `pivot` to the empty `lower`. */
  splitEqual(pivot: number, lower: Bucket): void {
    const { keys, slots, size } = this;
    this.size = 0;
    for (let i = 0; i < size; i++) {
      const side = keys[i] === pivot ? lower : this;
      side.keys[side.size] = keys[i];
      side.slots[side.size++] = slots[i];
    }
  }
}

/** Orders slot numbers by key. The owner counts the entries, and never asks an empty one for its first. */
export class PivotBuckets {
  private readonly front: Bucket = new Bucket(FRONT_CAPACITY);
  /** Those from `depth` on are empty, and kept for their memory. */
  private readonly buckets: Bucket[] = [];
  private readonly floors: Float64Array = new Float64Array(MAX_DEPTH);
  private depth = 0;
  /** Picks pivots. It is not Math.random so that a copy breaks ties as its original does. */
  private seed = 1;

  /** O(1) amortised, since the depth and the front are bounded. */
  insert(slot: number, key: number): void {
    if (this.front.size === FRONT_CAPACITY) this.spillFront();
    const { floors, depth } = this;
    let index = 0;
    while (index < depth && key <= floors[index]) index++;
    const bucket = index < depth ? this.buckets[index] : this.front;
    const position = bucket.size;
    if (position === bucket.keys.length) this.reserve(bucket, position + 1);
    bucket.keys[position] = key;
    bucket.slots[position] = slot;
    bucket.size = position + 1;
    if (index === depth) bucket.sortIn(position);
  }

  topKey(): number {
    if (this.front.size === 0) this.refillFront();
    return this.front.keys[this.front.size - 1];
  }

  top(): number {
    if (this.front.size === 0) this.refillFront();
    return this.front.slots[this.front.size - 1];
  }

  pop(): number {
    const slot = this.top();
    this.front.size--;
    return slot;
  }

  /** Returns the slots in use, in no particular order. */
  members(): number[] {
    const members: number[] = [];
    for (const { slots, size } of this.inUse()) for (let i = 0; i < size; i++) members.push(slots[i]);
    return members;
  }

  clear(): void {
    for (const bucket of this.inUse()) bucket.size = 0;
    this.depth = 0;
  }

  /** Returns a copy with no spare room, in which slot i stands for `members()[i]`. */
  copy(): PivotBuckets {
    const copy = new PivotBuckets();
    copy.floors.set(this.floors);
    copy.depth = this.depth;
    copy.seed = this.seed;
    let slot = 0;
    for (const bucket of this.inUse()) {
      const twin = bucket === this.front ? copy.front : new Bucket(bucket.size);
      if (twin !== copy.front) copy.buckets.push(twin);
      twin.keys.set(bucket.keys.subarray(0, bucket.size));
      while (twin.size < bucket.size) twin.slots[twin.size++] = slot++;
    }
    return copy;
  }

  private inUse(): Bucket[] {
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
    upper.splitBelow(pivot, lower);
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
  private open(): Bucket {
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

  private reserve(bucket: Bucket, needed: number): void {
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

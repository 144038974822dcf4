import { leastChild, PADDING } from "../least-child.js";
import { copiedInto, float64s, int32s } from "../typed-storage.js";
import type { Buckets } from "./buckets.js";
import { createRunSorter, LONGEST_RUN, type RunSorter } from "./run-sorter.js";

/** A new entry that would shift more of the run than this goes to the heap. */
const MOST_SHIFTS = 24;
const FIRST_CAPACITY = 128;

/** Sorting calls no code of the user's, so one sorter serves every heap. */
let sorter: RunSorter | undefined;

/**
 * The entries that leave next: a sorted run, and a heap of those that came after it was sorted or would not sort.
 * The heap has its own sifts, since it moves int32 handles where `FlatHeap` moves items.
 */
export class Front {
  /** The run is in cells 1 to `runSize`, with the least key last. Cell 0 holds Infinity. */
  runKeys: number[] = [Infinity];
  runHandles: number[] = [0];
  runSize = 0;
  /** The heap is laid out as `least-child.ts` says, and always has room for one more. */
  heapKeys: Float64Array = float64s(FIRST_CAPACITY + PADDING).fill(Infinity);
  heapHandles: Int32Array = int32s(FIRST_CAPACITY);
  heapSize = 0;
  /** `heapKeys[0]`, which is quicker to read from here. */
  heapTop = Infinity;

  insert(key: number, handle: number): void {
    const { runKeys, runHandles } = this;
    let position = this.runSize;
    // It passes its equals, in the run and in the heap, so that A* follows one of many equally good paths.
    if (key > runKeys[Math.max(position - MOST_SHIFTS, 0)] || position >= LONGEST_RUN) {
      this.heapKeys[this.heapSize] = key;
      this.rise(handle);
      return;
    }
    if (++this.runSize === runKeys.length) this.lengthenRun(this.runSize);
    for (; runKeys[position] < key; position = (position - 1) | 0) {
      runKeys[(position + 1) | 0] = runKeys[position];
      runHandles[(position + 1) | 0] = runHandles[position];
    }
    runKeys[position + 1] = key;
    runHandles[position + 1] = handle;
  }

  /** Whether the first entry of a front that is not empty is in the run. The heap wins a tie, as its entries are newer. */
  get runIsFirst(): boolean {
    return this.heapSize === 0 || this.runKeys[this.runSize] < this.heapTop;
  }

  /** The key of a front that has just been loaded, if its first and last entries tie, and otherwise `NaN`. */
  get soleKey(): number {
    const first = this.runSize > 0 ? this.runKeys[this.runSize] : this.heapTop;
    const last = this.runSize > 0 ? this.runKeys[1] : this.heapKeys[this.heapSize - 1];
    return first === last ? first : NaN;
  }

  /** Removes the first entry of the heap, and returns its handle. */
  popHeap(): number {
    const top = this.heapHandles[0];
    const last = --this.heapSize;
    this.sink(0, last);
    this.heapKeys[last] = Infinity;
    this.heapTop = this.heapKeys[0];
    return top;
  }

  /** Fills an empty front with the entries of a bucket. */
  load(buckets: Buckets, bucket: number): void {
    const size = buckets.sizeOf(bucket);
    if (size <= LONGEST_RUN) {
      this.lengthenRun(size);
      sorter ??= createRunSorter();
      if (sorter(buckets, bucket, size, this.runKeys, this.runHandles)) {
        this.runSize = size;
        return;
      }
      this.reserve(size);
      this.heapKeys.set(this.runKeys.slice(1, size + 1));
      this.heapHandles.set(this.runHandles.slice(1, size + 1));
    } else {
      this.reserve(size);
      buckets.moveOut(bucket, this.heapKeys, this.heapHandles);
    }
    this.heapSize = size;
    for (let position = (size - 2) >> 2; position >= 0; position--) this.sink(position, position);
    this.heapTop = this.heapKeys[0];
  }

  forEach(visit: (key: number, handle: number) => void): void {
    for (let i = 1; i <= this.runSize; i++) visit(this.runKeys[i], this.runHandles[i]);
    for (let i = 0; i < this.heapSize; i++) visit(this.heapKeys[i], this.heapHandles[i]);
  }

  clear(): void {
    this.heapKeys.fill(Infinity, 0, this.heapSize);
    this.heapSize = 0;
    this.heapTop = Infinity;
    this.runSize = 0;
  }

  copyTo(other: Front): void {
    other.runKeys = this.runKeys.slice(0, this.runSize + 1);
    other.runHandles = this.runHandles.slice(0, this.runSize + 1);
    other.runSize = this.runSize;
    other.heapKeys = this.heapKeys.slice(0, this.heapSize + 1 + PADDING);
    other.heapHandles = this.heapHandles.slice(0, this.heapSize + 1);
    other.heapSize = this.heapSize;
    other.heapTop = this.heapTop;
  }

  /** Adds an entry to the heap, whose key is in `heapKeys[heapSize]`. */
  private rise(handle: number): void {
    const { heapKeys: keys, heapHandles: handles } = this;
    let position = this.heapSize++;
    const key = keys[position];
    while (position > 0) {
      const parent = (position - 1) >> 2;
      const parentKey = keys[parent];
      if (key > parentKey) break;
      keys[position] = parentKey;
      handles[position] = handles[parent];
      position = parent;
    }
    keys[position] = key;
    handles[position] = handle;
    this.heapTop = keys[0];
    if (this.heapSize === handles.length) this.reserve(this.heapSize);
  }

  private lengthenRun(size: number): void {
    while (this.runKeys.length <= size) {
      this.runKeys.push(Infinity);
      this.runHandles.push(0);
    }
  }

  /** Puts the entry at `source` into `hole` or below it. */
  private sink(hole: number, source: number): void {
    const { heapKeys: keys, heapHandles: handles, heapSize: size } = this;
    const key = keys[source];
    const handle = handles[source];
    for (let first = (hole << 2) | 1; first < size; first = (hole << 2) | 1) {
      const child = leastChild(keys, first);
      const childKey = keys[child];
      if (childKey >= key) break;
      keys[hole] = childKey;
      handles[hole] = handles[child];
      hole = child;
    }
    keys[hole] = key;
    handles[hole] = handle;
  }

  private reserve(size: number): void {
    if (size < this.heapHandles.length) return;
    const capacity = Math.max(size + 1, 2 * this.heapHandles.length);
    this.heapKeys = copiedInto(float64s(capacity + PADDING).fill(Infinity), this.heapKeys);
    this.heapHandles = copiedInto(int32s(capacity), this.heapHandles);
  }
}

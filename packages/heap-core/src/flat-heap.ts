import { checkCount, checkOptions, forEachEntry } from "@heapworks/checks";
import { flatSiftDown, flatSiftUp } from "./kernels/flat.js";
import { isNumericPriority, type Order, refusePriority, signOf } from "./order.js";
import { NumericHeap } from "./poppable.js";
import { grownCapacity, resizedItems, resizedKeys } from "./storage.js";

/** Options of the heaps with numeric priorities. */
export interface NumericHeapOptions {
  /** Entries to make room for at once; the heap still grows past it. */
  capacity?: number;
  /** Which end leaves first. Default `"min"`. */
  order?: Order;
}

/**
 * A heap of any items by numeric priority, and the fastest here up to about 100,000 entries.
 * Ties leave in any order.
 *
 * @example
 * ```ts
 * import { FlatHeap } from "@heapworks/heap-core";
 *
 * const events = new FlatHeap<string>();
 * events.push("land", 9.5);
 * events.push("take off", 2);
 * console.log(events.pop()); // take off
 * ```
 */
export class FlatHeap<T> extends NumericHeap<T> {
  private keys: Float64Array;
  private items: T[];
  private count = 0;
  private sign: number;

  /**
   * Makes an empty heap. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options: NumericHeapOptions = {}) {
    super();
    checkOptions("FlatHeap", options, ["capacity", "order"]);
    const { capacity = 0, order } = options;
    this.sign = signOf("FlatHeap", order);
    this.keys = resizedKeys([], 0, checkCount("FlatHeap", "capacity", capacity));
    this.items = resizedItems([], 0, capacity);
  }

  /**
   * Builds a heap from `[item, priority]` pairs. O(n).
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(entries: Iterable<readonly [T, number]>, options?: NumericHeapOptions): FlatHeap<T> {
    const heap = new FlatHeap<T>(options);
    forEachEntry("from", entries, (item, priority) => {
      const position = heap.append("from", priority);
      heap.items[position] = item;
    });
    for (let position = (heap.count - 2) >> 2; position >= 0; position--) {
      flatSiftDown(heap.keys, heap.items, heap.count, position, heap.items[position]);
    }
    return heap;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "FlatHeap";
  }

  get size(): number {
    return this.count;
  }

  /**
   * Adds an item. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number, `ERR_TOO_LARGE` past 2^24 entries.
   */
  push(item: T, priority: number): void {
    const position = this.append("push", priority);
    flatSiftUp(this.keys, this.items, position, item);
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(log n). */
  pop(): T | undefined {
    if (this.count === 0) return undefined;
    const keys = this.keys;
    const items = this.items;
    const size = --this.count;
    const top = items[0];
    const last = items[size];
    keys[0] = keys[size];
    keys[size] = Infinity;
    flatSiftDown(keys, items, size, 0, last);
    items[size] = undefined as T;
    return top;
  }

  /** Returns the first item, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.items[0];
  }

  /** Returns the priority of the first item, or `undefined` if there is none. O(1). */
  peekPriority(): number | undefined {
    // When empty, `peek` gives the `undefined`. V8 drops a call that never ran, and then need not box the number.
    return this.count === 0 ? (this.peek() as undefined) : this.keys[0] * this.sign;
  }

  /**
   * Pushes, then pops, in one sift. Returns `item` itself unless another is strictly ahead of it. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  pushPop(item: T, priority: number): T {
    if (!isNumericPriority(priority)) refusePriority("pushPop", priority);
    return this.keys[0] < priority * this.sign ? (this.replace(item, priority) as T) : item;
  }

  /**
   * Pops, then pushes, in one sift. Returns the popped item, or `undefined` if the heap was empty. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  replace(item: T, priority: number): T | undefined {
    if (!isNumericPriority(priority)) refusePriority("replace", priority);
    const top = this.items[0];
    if (this.count === 0) this.append("replace", priority);
    this.keys[0] = priority * this.sign;
    flatSiftDown(this.keys, this.items, this.count, 0, item);
    return top;
  }

  /** Removes every item and keeps the memory. O(n). */
  clear(): void {
    this.keys.fill(Infinity, 0, this.count);
    this.items.fill(undefined as T, 0, this.count);
    this.count = 0;
  }

  /** Gives back the memory that the present entries do not need. O(n). */
  trim(): void {
    this.resize(this.count);
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    return this.items.slice(0, this.count);
  }

  protected copy(): FlatHeap<T> {
    const copy = new FlatHeap<T>({ capacity: this.count, order: this.sign > 0 ? "min" : "max" });
    for (const item of this.unordered()) {
      copy.keys[copy.count] = this.keys[copy.count];
      copy.items[copy.count++] = item;
    }
    return copy;
  }

  /** Writes a key after the last entry, and returns its position. */
  private append(call: string, priority: number): number {
    if (!isNumericPriority(priority)) refusePriority(call, priority);
    const position = this.count;
    if (position === this.items.length) this.resize(grownCapacity(call, position + 1));
    this.keys[position] = priority * this.sign;
    this.count = position + 1;
    return position;
  }

  private resize(capacity: number): void {
    this.keys = resizedKeys(this.keys, this.count, capacity);
    this.items = resizedItems(this.items, this.count, capacity);
  }
}

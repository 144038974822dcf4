import {
  Collection,
  checkCount,
  checkOptions,
  checkPriority,
  forEachEntry,
  NO_OPTIONS,
  signOf,
} from "@heapworks/checks";
import { isFew, leadingPositions } from "./leading.js";
import { PADDING } from "./least-child.js";
import type { Order } from "./order.js";
import { popEntries, popItems } from "./pop-all.js";
import { grownItems, grownKeys, growthOf, newLongItems, newLongKeys, trimmed } from "./storage.js";

/** Options of the heaps with numeric priorities. */
export interface NumericHeapOptions {
  /** Entries to make room for at once; the heap still grows past it. */
  capacity?: number | undefined;
  /** Which end leaves first. Default `"min"`. */
  order?: Order | undefined;
}

/**
 * A heap of any items by numeric priority, in which no push or pop takes more than O(log n) once it has room.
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
export class FlatHeap<T> extends Collection<T, [T, number]> {
  /** @internal Laid out as `least-child.ts` says. `QuickHeap` reads them when it takes the entries over. */
  keys: number[] = newLongKeys();
  /** @internal Each item is at the position of its key. */
  items: T[] = newLongItems();
  private count = 0;
  private sign = 1;

  /**
   * Makes an empty heap. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options: NumericHeapOptions = NO_OPTIONS) {
    super();
    if (options !== NO_OPTIONS) this.configure(options);
  }

  /**
   * Builds a heap from `[item, priority]` pairs. O(n).
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(entries: Iterable<readonly [T, number]>, options?: NumericHeapOptions): FlatHeap<T> {
    const heap = new FlatHeap<T>(options);
    heap.load((append) => forEachEntry("from", entries, append));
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
    checkPriority("push", priority);
    if (this.count === this.items.length) this.grow(growthOf("push", this.count));
    const { keys, items } = this;
    const key = priority * this.sign;
    let hole = this.count++;
    while (hole > 0) {
      const parent = (hole - 1) >> 2;
      const parentKey = keys[parent];
      if (key >= parentKey) break;
      keys[hole] = parentKey;
      items[hole] = items[parent];
      hole = parent;
    }
    keys[hole] = key;
    items[hole] = item;
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(log n). */
  pop(): T | undefined {
    if (this.count === 0) return undefined;
    const { items } = this;
    const top = items[0];
    const last = --this.count;
    if (last > 0) this.sink(0, last, items[last]);
    this.keys[last] = Infinity;
    items[last] = undefined as T;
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
    checkPriority("pushPop", priority);
    return this.keys[0] < priority * this.sign ? (this.replace(item, priority) as T) : item;
  }

  /**
   * Pops, then pushes, in one sift. Returns the popped item, or `undefined` if the heap was empty. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  replace(item: T, priority: number): T | undefined {
    checkPriority("replace", priority);
    const top = this.items[0];
    if (this.count === 0) {
      this.push(item, priority);
    } else {
      this.keys[0] = priority * this.sign;
      this.sink(0, 0, item);
    }
    return top;
  }

  /** Removes every item and keeps the memory. O(n). */
  clear(): void {
    const { keys, items, count } = this;
    for (let position = 0; position < count; position++) {
      keys[position] = Infinity;
      items[position] = undefined as T;
    }
    this.count = 0;
  }

  /** Gives back the memory that the present entries do not need. O(n). */
  trim(): void {
    this.keys = trimmed(this.keys, this.count, PADDING);
    this.items = trimmed(this.items, this.count);
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    return this.items.slice(0, this.count);
  }

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, number]> {
    return popEntries(this.copy());
  }

  /** Pops an item at each step until the heap is empty, items pushed meanwhile included. O(log n) a step. */
  *drain(): IterableIterator<T> {
    while (this.count > 0) yield this.pop() as T;
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [T, number][] {
    return [...this.entries()];
  }

  /** @internal Adds each entry that `list` passes on, and then puts them in order. O(n). */
  load(list: (append: (item: T, priority: number) => void) => void): void {
    list((item, priority) => {
      checkPriority("from", priority);
      if (this.count === this.items.length) this.grow(growthOf("from", this.count));
      this.keys[this.count] = priority * this.sign;
      this.items[this.count++] = item;
    });
    for (let position = (this.count - 2) >> 2; position >= 0; position--)
      this.sink(position, position, this.items[position]);
  }

  protected first(count: number): T[] {
    const { keys, items, size } = this;
    if (!isFew(count, size)) return popItems(this.copy(), count);
    return leadingPositions(count, size, 4, (a, b) => keys[a] < keys[b]).map((position) => items[position]);
  }

  /** Puts `item`, whose key is at `source`, into `hole` or below it. O(log n). */
  private sink(hole: number, source: number, item: T): void {
    const { keys, items, count } = this;
    const key = keys[source];
    for (let first = (hole << 2) | 1; first < count; first = (hole << 2) | 1) {
      // `leastChild`, written out: V8 may inline this method and then have no budget left for a call in its loop.
      const a = keys[first];
      const b = keys[(first + 1) | 0];
      const c = keys[(first + 2) | 0];
      const d = keys[(first + 3) | 0];
      const inLeft = +(b < a);
      const right = (+(c < a) & +(c < b)) | (+(d < a) & +(d < b));
      const child = (first + right + right + (inLeft ^ ((inLeft ^ +(d < c)) & right))) | 0;
      const childKey = keys[child];
      if (childKey >= key) break;
      keys[hole] = childKey;
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    items[hole] = item;
  }

  private configure(options: NumericHeapOptions): void {
    checkOptions("FlatHeap", options, ["capacity", "order"]);
    const { capacity = 0, order } = options;
    this.sign = signOf("FlatHeap", order);
    this.grow(checkCount("FlatHeap", "capacity", capacity) - this.items.length);
  }

  /** @internal Returns a heap of the same layout. */
  copy(): FlatHeap<T> {
    const copy = new FlatHeap<T>();
    copy.keys = this.keys;
    copy.items = this.items;
    copy.count = this.count;
    copy.sign = this.sign;
    // Trimming gives it arrays of its own.
    copy.trim();
    return copy;
  }

  private grow(cells: number): void {
    this.keys = grownKeys(this.keys, cells);
    this.items = grownItems(this.items, cells);
  }
}

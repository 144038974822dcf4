import { checkPriority, classOf, forEachEntry, NO_OPTIONS, twinOf } from "@heapworks/checks";
import { ArrayHeap, type NumericHeapOptions } from "./array-heap.js";
import { isFew, leadingPositions } from "./leading.js";
import { popItems } from "./pop-all.js";
import { growthOf, newLongItems, newLongKeys } from "./storage.js";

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
export class FlatHeap<T> extends ArrayHeap<T> {
  /** @internal Laid out as `least-child.ts` says. `QuickHeap` reads them when it takes the entries over. */
  keys: number[] = newLongKeys();
  /** @internal Each item is at the position of its key. */
  items: T[] = newLongItems();
  protected count = 0;
  protected sign = 1;

  /**
   * Makes an empty heap. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options: NumericHeapOptions = NO_OPTIONS) {
    super();
    if (options !== NO_OPTIONS) this.configure("FlatHeap", options, ["capacity", "order"]);
  }

  /** Builds a heap from the entries of another heap or queue, at the cost of listing them. */
  static from<T>(other: Iterable<T> & { toJSON(): [T, number][] }, options?: NumericHeapOptions): FlatHeap<T>;
  /**
   * Builds a heap from `[item, priority]` pairs. O(n).
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(entries: Iterable<readonly [T, number]>, options?: NumericHeapOptions): FlatHeap<T>;
  static from<T>(entries: Iterable<unknown>, options?: NumericHeapOptions): FlatHeap<T> {
    const heap = new (classOf(this, FlatHeap))<T>(options);
    heap.load((append) => forEachEntry("from", entries as Iterable<[T, number]>, append));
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
    const { count } = this;
    // As every change begins with a write to a field, a frozen heap throws before anything has moved.
    this.count = count;
    const top = this.items[0];
    if (count === 0) {
      this.push(item, priority);
    } else {
      this.keys[0] = priority * this.sign;
      this.sink(0, 0, item);
    }
    return top;
  }

  /**
   * Returns a copy with the same options and the same items, which are not themselves copied. From then on it does
   * exactly what this one would, ties included. O(n).
   */
  clone(): this {
    return this.copy(twinOf(this, FlatHeap));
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

  protected blank(): FlatHeap<T> {
    return new FlatHeap();
  }
}

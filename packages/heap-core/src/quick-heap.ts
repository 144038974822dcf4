import { checkCount, checkOptions, forEachEntry, MAX_SIZE } from "@heapworks/checks";
import type { NumericHeapOptions } from "./flat-heap.js";
import { isNumericPriority, refusePriority, signOf } from "./order.js";
import { NumericHeap } from "./poppable.js";
import { PivotBuckets } from "./quick/pivot-buckets.js";

/**
 * {@link FlatHeap}'s methods for very large heaps. It sorts only what is about to leave, as a lazy quicksort, and
 * reads memory in order. Costs are amortised: one `pop` or `peek` can take O(n), so keep it out of a frame budget.
 * Ties leave in any order.
 *
 * @example
 * ```ts
 * import { QuickHeap } from "@heapworks/heap-core";
 *
 * const heap = new QuickHeap<number>();
 * for (let id = 0; id < 1_000_000; id++) heap.push(id, Math.abs(id - 1234));
 * console.log(heap.pop()); // 1234
 * ```
 */
export class QuickHeap<T> extends NumericHeap<T> {
  private buckets: PivotBuckets<T>;
  private count = 0;
  private sign: number;

  /**
   * Makes an empty heap. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options: NumericHeapOptions = {}) {
    super();
    checkOptions("QuickHeap", options, ["capacity", "order"]);
    const { capacity = 0, order } = options;
    this.sign = signOf("QuickHeap", order);
    this.buckets = new PivotBuckets(checkCount("QuickHeap", "capacity", capacity));
  }

  /**
   * Builds a heap from `[item, priority]` pairs. O(n).
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(entries: Iterable<readonly [T, number]>, options?: NumericHeapOptions): QuickHeap<T> {
    const heap = new QuickHeap<T>(options);
    forEachEntry("from", entries, (item, priority) => heap.push(item, priority));
    return heap;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "QuickHeap";
  }

  get size(): number {
    return this.count;
  }

  /**
   * Adds an item. O(log n) amortised.
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number, `ERR_TOO_LARGE` past 2^24 entries.
   */
  push(item: T, priority: number): void {
    if (!isNumericPriority(priority)) refusePriority("push", priority);
    if (this.count === MAX_SIZE) checkCount("push", "size", MAX_SIZE + 1);
    this.buckets.insert(item, priority * this.sign);
    this.count++;
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(log n) amortised. */
  pop(): T | undefined {
    if (this.count === 0) return undefined;
    this.count--;
    return this.buckets.ready().pop();
  }

  /** Returns the first item, or `undefined` if there is none. O(1), beyond work that the next `pop` is spared. */
  peek(): T | undefined {
    return this.count === 0 ? undefined : this.buckets.ready().top();
  }

  /** Returns the priority of the first item, or `undefined` if there is none. Costs what {@link peek} does. */
  peekPriority(): number | undefined {
    // When empty, `peek` gives the `undefined`. V8 drops a call that never ran, and then need not box the number.
    return this.count === 0 ? (this.peek() as undefined) : this.buckets.ready().topKey() * this.sign;
  }

  /**
   * Pushes, then pops. Returns `item` itself unless another is strictly ahead of it. O(log n) amortised.
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  pushPop(item: T, priority: number): T {
    if (!isNumericPriority(priority)) refusePriority("pushPop", priority);
    return this.count > 0 && this.buckets.ready().topKey() < priority * this.sign
      ? (this.replace(item, priority) as T)
      : item;
  }

  /**
   * Pops, then pushes. Returns the popped item, or `undefined` if the heap was empty. O(log n) amortised.
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  replace(item: T, priority: number): T | undefined {
    if (!isNumericPriority(priority)) refusePriority("replace", priority);
    const top = this.pop();
    this.push(item, priority);
    return top;
  }

  /** Removes every item and keeps the memory. O(n). */
  clear(): void {
    this.count = 0;
    this.buckets.clear();
  }

  /** Gives back the memory that the present entries do not need. O(n). */
  trim(): void {
    this.buckets = this.buckets.copy();
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    return this.buckets.members();
  }

  protected copy(): QuickHeap<T> {
    const copy = new QuickHeap<T>();
    copy.buckets = this.buckets.copy();
    copy.count = this.count;
    copy.sign = this.sign;
    return copy;
  }
}

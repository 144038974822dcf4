import { Collection, checkCount, checkOptions, forEachEntry, MAX_SIZE } from "@heapworks/checks";
import type { NumericHeapOptions } from "./flat-heap.js";
import { isFew } from "./leading.js";
import { isNumericPriority, refusePriority, signOf } from "./order.js";
import { popEntries, popItems } from "./pop-all.js";
import type { Front } from "./quick/front.js";
import { ItemTable } from "./quick/item-table.js";
import { Ladder } from "./quick/ladder.js";

/**
 * {@link FlatHeap}'s methods, and the fastest heap here from about a thousand entries up. A push appends to a bucket,
 * and only the entries that are about to leave are sorted. Costs are amortised, on any input: one call can take O(n),
 * so check its longest call against a frame budget. Ties leave in any order.
 *
 * @fact listing the items in the order they would leave. O(n log n).
 * @example
 * ```ts
 * import { QuickHeap } from "@heapworks/heap-core";
 *
 * const heap = new QuickHeap<number>();
 * for (let id = 0; id < 1_000_000; id++) heap.push(id, Math.abs(id - 1234));
 * console.log(heap.pop()); // 1234
 * ```
 */
export class QuickHeap<T> extends Collection<T, [T, number]> {
  private ladder: Ladder;
  /** That of `ladder`, one load nearer. */
  private front: Front;
  private items: ItemTable<T>;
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
    this.ladder = new Ladder(checkCount("QuickHeap", "capacity", capacity));
    this.front = this.ladder.front;
    this.items = new ItemTable(capacity);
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
    if (typeof priority !== "number" || priority !== priority || this.count === MAX_SIZE) refusePush(priority);
    this.ladder.insert(priority * this.sign, this.items.add(item));
    this.count++;
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(log n) amortised. */
  pop(): T | undefined {
    const { front } = this;
    const { runSize } = front;
    if (!(front.runKeys[runSize] < front.heapTop)) return this.popSlowly();
    front.runSize = runSize - 1;
    this.count--;
    return this.items.take(front.runHandles[runSize]);
  }

  /** Returns the first item, or `undefined` if there is none. O(1), beyond work that the next `pop` is spared. */
  peek(): T | undefined {
    if (this.count === 0) return undefined;
    const front = this.ready();
    return this.items.get(front.runIsFirst ? front.runHandles[front.runSize] : front.heapHandles[0]);
  }

  /** Returns the priority of the first item, or `undefined` if there is none. Costs what {@link peek} does. */
  peekPriority(): number | undefined {
    const { front } = this;
    if (front.runSize === 0) {
      // When empty, `peek` gives the `undefined`. V8 drops a call that never ran, and then need not box the number.
      if (this.count === 0) return this.peek() as undefined;
      this.ready();
    }
    const key = front.runKeys[front.runSize];
    // biome-ignore lint/complexity/useMathMinMax: 0 and -0 tie, and the heap's entry then leaves first
    return (key < front.heapTop ? key : front.heapTop) * this.sign;
  }

  /**
   * Pushes, then pops. Returns `item` itself unless another is strictly ahead of it. O(log n) amortised.
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  pushPop(item: T, priority: number): T {
    if (!isNumericPriority(priority)) refusePriority("pushPop", priority);
    return this.count > 0 && (this.peekPriority() as number) * this.sign < priority * this.sign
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
    this.ladder.clear();
    this.items.clear();
  }

  /** Gives back the memory that the present entries do not need. O(n). */
  trim(): void {
    const [ladder, items] = [new Ladder(this.count), new ItemTable<T>(0)];
    this.ladder.forEach((key, handle) => void ladder.insert(key, items.add(this.items.get(handle))));
    this.use(ladder, items);
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    const items: T[] = [];
    this.ladder.forEach((_, handle) => void items.push(this.items.get(handle)));
    return items;
  }

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, number]> {
    return popEntries(this.copy());
  }

  /** Pops an item at each step until the heap is empty, items pushed meanwhile included. One `pop` a step. */
  *drain(): IterableIterator<T> {
    while (this.count > 0) yield this.pop() as T;
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [T, number][] {
    return [...this.entries()];
  }

  protected first(count: number): T[] {
    if (!isFew(count, this.count)) return popItems(this.copy(), count);
    // This spares the next pop its work, and leaves few entries to look through.
    this.ready();
    return this.ladder.leading(count).map((handle) => this.items.get(handle));
  }

  /** Returns the front of a heap that is not empty, with the first entry in it. */
  private ready(): Front {
    const { front } = this;
    if (front.runSize + front.heapSize > 0) return front;
    this.ladder.refill();
    this.items.prefetch(front.runHandles, front.runSize);
    return front;
  }

  /** Pops when the first entry is not waiting at the end of the run. */
  private popSlowly(): T | undefined {
    if (this.count === 0) return undefined;
    const front = this.ready();
    this.count--;
    return this.items.take(front.runIsFirst ? front.runHandles[front.runSize--] : front.popHeap());
  }

  private use(ladder: Ladder, items: ItemTable<T>): void {
    this.ladder = ladder;
    this.front = ladder.front;
    this.items = items;
  }

  private copy(): QuickHeap<T> {
    const copy = new QuickHeap<T>();
    copy.use(this.ladder.copy(this.count), this.items.copy());
    copy.count = this.count;
    copy.sign = this.sign;
    return copy;
  }
}

function refusePush(priority: unknown): void {
  if (!isNumericPriority(priority)) refusePriority("push", priority);
  checkCount("push", "size", MAX_SIZE + 1);
}

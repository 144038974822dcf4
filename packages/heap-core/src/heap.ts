import { checkCount, checkIterable, checkOptions, MAX_SIZE } from "@heapworks/checks";
import { type Compare, checkKind, Guard, kindOf, leastFirst } from "./comparison.js";
import { findAbove, precedes, put, sink } from "./kernels/compared.js";
import { type Order, signOf } from "./order.js";
import { Poppable } from "./poppable.js";

/** Options of {@link Heap} and {@link topK}. */
export interface HeapOptions<T> {
  /** Orders the items. Without it they must be all numbers, all strings, all bigints or all Dates. */
  compare?: Compare<T>;
  /** Which end leaves first. Default `"min"`. */
  order?: Order;
}

/**
 * A heap of items that are their own priority, in natural order or by `compare`. Ties leave in any order.
 *
 * An error from `compare` passes through any call and leaves the heap as it was. A `compare` that returns a
 * non-number, or changes or lists the heap, gets `ERR_INVALID_ARGUMENT`. Do not change what it reads while an item is inside.
 *
 * @example
 * ```ts
 * import { Heap } from "@heapworks/heap-core";
 *
 * const words = Heap.from(["pear", "fig", "banana"], { compare: (a, b) => a.length - b.length });
 * console.log(words.pop()); // fig
 * ```
 */
export class Heap<T> extends Poppable<T> {
  /** Cells from `count` on hold 0, which lets an engine keep an array of numbers unboxed. */
  private items: T[] = [];
  private count = 0;
  private readonly compare: Compare<T>;
  private readonly natural: boolean;
  private guard = new Guard();

  /**
   * Makes an empty heap. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  constructor(options: HeapOptions<T> = {}) {
    super();
    checkOptions("Heap", options, ["compare", "order"]);
    this.compare = leastFirst("Heap", signOf("Heap", options.order), options.compare);
    this.natural = options.compare === undefined;
  }

  /**
   * Builds a heap from any iterable, which it leaves unchanged. O(n).
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(items: Iterable<T>, options?: HeapOptions<T>): Heap<T> {
    const heap = new Heap(options);
    checkIterable("from", "items", items);
    for (const item of items) {
      heap.admit("from", item);
      heap.items[heap.count++] = item;
    }
    for (let position = (heap.size - 2) >> 2; position >= 0; position--) {
      heap.sink(position, heap.items[position], heap.size);
    }
    return heap;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "Heap";
  }

  get size(): number {
    return this.count;
  }

  /**
   * Adds an item. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for an item that needs `compare`, `ERR_TOO_LARGE` past 2^24 entries.
   */
  push(item: T): void {
    this.admit("push", item);
    const items = this.items;
    const hole = this.count;
    let target: number;
    this.guard.enter();
    try {
      target = findAbove(items, hole, 0, item, this.compare);
    } finally {
      this.guard.busy = false;
    }
    items[this.count++] = item;
    if (target < hole) put(items, hole, target, item);
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(log n). */
  pop(): T | undefined {
    const items = this.items;
    const last = this.count - 1;
    if (last < 0) return undefined;
    const top = items[0];
    this.sink(0, items[last], last);
    items[last] = 0 as T;
    this.count = last;
    return top;
  }

  /** Returns the first item, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.count === 0 ? undefined : this.items[0];
  }

  /**
   * Pushes, then pops, in one sift. Returns `item` itself unless another is strictly ahead of it. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for an item that needs `compare`.
   */
  pushPop(item: T): T {
    this.checkKind("pushPop", item);
    this.guard.enter();
    try {
      if (this.size === 0 || !precedes(this.compare, this.items[0], item)) return item;
    } finally {
      this.guard.busy = false;
    }
    return this.replace(item) as T;
  }

  /**
   * Pops, then pushes, in one sift. Returns the popped item, or `undefined` if the heap was empty. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for an item that needs `compare`.
   */
  replace(item: T): T | undefined {
    this.checkKind("replace", item);
    const top = this.peek();
    this.sink(0, item, this.count);
    this.count ||= 1;
    return top;
  }

  /** Removes every item and keeps the memory. O(n). */
  clear(): void {
    this.guard.check();
    this.items.fill(0 as T, 0, this.count);
    this.count = 0;
  }

  /** Gives back the memory that the present items do not need. O(n). */
  trim(): void {
    this.guard.check();
    this.items = this.unordered();
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    return this.items.slice(0, this.count);
  }

  protected copy(): Heap<T> {
    this.guard.check();
    const copy = new Heap({ compare: this.compare });
    copy.items = this.unordered();
    copy.count = this.count;
    copy.guard = this.guard;
    return copy;
  }

  private admit(call: string, item: T): void {
    this.checkKind(call, item);
    if (this.count === MAX_SIZE) checkCount(call, "size", MAX_SIZE + 1);
  }

  private checkKind(call: string, item: T): void {
    if (this.natural) checkKind(call, item, this.size > 0 ? kindOf(this.items[0]) : undefined);
  }

  private sink(hole: number, item: T, size: number): void {
    this.guard.enter();
    try {
      sink(this.items, size, hole, item, this.compare);
    } finally {
      this.guard.busy = false;
    }
  }
}

import {
  checkCount,
  checkIterable,
  checkNoStrayCompare,
  checkOptions,
  classOf,
  MAX_SIZE,
  NO_OPTIONS,
  OrderedCollection,
  signOf,
  twinOf,
} from "@heapworks/checks";
import {
  CACHED_ENTRIES,
  type Compare,
  checkKind,
  type Kind,
  leastFirst,
  refuseReentry,
  refuseResult,
} from "./comparison.js";
import { dateAt, timeOf } from "./dates.js";
import { isFew, leadingPositions } from "./leading.js";
import type { Order } from "./order.js";
import { popItems } from "./pop-all.js";

/** Options of {@link Heap}, {@link topK} and the merges. */
export interface HeapOptions<T> {
  /** Orders the items. Without it they must be all numbers, all strings, all bigints or all Dates. */
  compare?: Compare<T> | undefined;
  /** Which end leaves first. Default `"min"`. */
  order?: Order | undefined;
}

export const HEAP_OPTIONS: readonly string[] = ["compare", "order"];

/**
 * A heap of items that are their own priority, in natural order or by `compare`. Ties leave in any order.
 *
 * An error from `compare` passes through any call and leaves the heap as it was. A `compare` that returns a
 * non-number, or changes or lists the heap, gets `ERR_INVALID_ARGUMENT`. Do not change what it reads while
 * an item is inside. Without `compare`, a Date is ordered by its time at the push, and comes back as a new Date if it
 * has been edited since.
 *
 * @example
 * ```ts
 * import { Heap } from "@heapworks/heap-core";
 *
 * const words = Heap.from(["pear", "fig", "banana"], {
 *   compare: (a, b) => a.length - b.length,
 * });
 * console.log(words.pop()); // fig
 * ```
 */
export class Heap<T> extends OrderedCollection<T> {
  /**
   * A binary heap: the children of position p are 2p + 1 and 2p + 2. Cells from `count` on hold 0, which lets an engine
   * keep an array of numbers unboxed.
   */
  private items: T[] = [];
  private count = 0;
  private readonly compare: Compare<T>;
  private readonly natural: boolean;
  private readonly order: Order | undefined;
  /** The kind of the items, in natural order. A Date may be edited, so it is held as a `StampedDate`. */
  private kind: Kind | undefined = undefined;
  /** Whether `compare` may be running. Every change writes a field first, most this one, so a frozen heap throws in time. */
  private busy = false;

  /**
   * Makes an empty heap. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  constructor(options?: HeapOptions<T>);
  constructor(options: HeapOptions<T> = NO_OPTIONS, stray?: unknown) {
    super();
    checkNoStrayCompare("Heap", stray);
    checkOptions("Heap", options, HEAP_OPTIONS);
    this.order = options.order;
    this.compare = leastFirst("Heap", signOf("Heap", options.order), options.compare);
    this.natural = options.compare === undefined;
  }

  /**
   * Builds a heap from any iterable, which it leaves unchanged. O(n).
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(items: Iterable<T>, options?: HeapOptions<T>): Heap<T> {
    const heap = new (classOf(this, Heap))<T>(options);
    checkIterable("from", "items", items);
    for (const item of items) {
      heap.items[heap.count] = heap.admit("from", item);
      heap.count++;
    }
    for (let position = (heap.size - 2) >> 1; position >= 0; position--) {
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
    if (this.natural || this.count === MAX_SIZE) item = this.admit("push", item);
    const { items, compare } = this;
    let hole = this.count;
    this.enter();
    try {
      while (hole > 0) {
        const parent = (hole - 1) >> 1;
        const above = items[parent];
        const result = compare(item, above);
        if (typeof result !== "number") refuseResult(result);
        if (!(result < 0)) break;
        items[hole] = above;
        hole = parent;
      }
    } catch (error) {
      this.undoRise(hole);
      this.busy = false;
      throw error;
    }
    this.busy = false;
    items[hole] = item;
    this.count++;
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
    return this.natural ? this.given(top) : top;
  }

  /** Returns the first item, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.count === 0 ? undefined : this.given(this.items[0]);
  }

  /**
   * Pushes, then pops, in one sift. Returns `item` itself unless another is strictly ahead of it. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for an item that needs `compare`.
   */
  pushPop(item: T): T {
    const held = this.natural ? this.held("pushPop", item) : item;
    this.enter();
    try {
      const { compare } = this;
      const result = this.count === 0 ? 0 : compare(this.items[0], held);
      if (typeof result !== "number") refuseResult(result);
      if (!(result < 0)) return item;
    } finally {
      this.busy = false;
    }
    return this.replace(item) as T;
  }

  /**
   * Pops, then pushes, in one sift. Returns the popped item, or `undefined` if the heap was empty. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for an item that needs `compare`.
   */
  replace(item: T): T | undefined {
    const held = this.natural ? this.held("replace", item) : item;
    const top = this.peek();
    this.sink(0, held, this.count);
    this.count ||= 1;
    return top;
  }

  /** Removes every item and keeps the memory. O(n). */
  clear(): void {
    this.checkIdle();
    const { count } = this;
    this.count = 0;
    this.items.fill(0 as T, 0, count);
  }

  /** Gives back the memory that the present items do not need. O(n). */
  trim(): void {
    this.checkIdle();
    this.items = this.items.slice(0, this.count);
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    this.checkIdle();
    return this.items.slice(0, this.count).map((item) => this.given(item));
  }

  /** Pops an item at each step until the heap is empty, items pushed meanwhile included. O(log n) a step. */
  *drain(): IterableIterator<T> {
    while (this.count > 0) yield this.pop() as T;
  }

  /**
   * Returns a copy with the same options and the same items, which are not themselves copied. From then on it does
   * exactly what this one would, ties included. O(n), with no comparison.
   */
  clone(): this {
    this.checkIdle();
    const clone = twinOf(this, Heap<T>, this.natural ? { order: this.order } : { compare: this.compare });
    clone.items = this.items.slice(0, this.count);
    clone.count = this.count;
    clone.kind = this.kind;
    return clone;
  }

  protected first(count: number): T[] {
    this.checkIdle();
    // A frozen heap cannot be changed by `compare`, nor be marked.
    if (Object.isFrozen(this)) return this.list(count);
    this.busy = true;
    try {
      return this.list(count);
    } finally {
      this.busy = false;
    }
  }

  private list(count: number): T[] {
    const { items, compare } = this;
    if (isFew(count, this.count)) {
      const positions = leadingPositions(count, this.count, 2, (a, b) => compare(items[a], items[b]) < 0);
      return positions.map((position) => this.given(items[position]));
    }
    const copy = new Heap({ compare });
    copy.items = items.slice(0, this.count);
    copy.count = this.count;
    return popItems(copy, count).map((item) => this.given(item));
  }

  /** Keeps `compare` from changing or listing its own heap. */
  private checkIdle(): void {
    if (this.busy) refuseReentry();
  }

  /** The caller sets `busy` back, whatever happens. */
  private enter(): void {
    if (this.busy) refuseReentry();
    this.busy = true;
  }

  /** Checks that there is room for an item, and returns it as the heap holds it. */
  private admit(call: string, item: T): T {
    if (this.count === MAX_SIZE) checkCount(call, "size", MAX_SIZE + 1);
    return this.natural ? this.held(call, item) : item;
  }

  /** Checks an item for natural order, and returns it as the heap holds it. */
  private held(call: string, item: T): T {
    this.kind = checkKind(call, item, this.count > 0 ? this.kind : undefined);
    return this.kind === "Date" ? (new StampedDate(item) as T) : item;
  }

  private given(held: T): T {
    return this.kind === "Date" ? dateAt((held as StampedDate).date as T, +held) : held;
  }

  /**
   * Replaces the item at `start` with `item`, and settles that among the first `size`. O(log n).
   *
   * The hole runs to a leaf before `item` is looked at, and the item then climbs (Wegener's bottom-up sift), which
   * takes half the usual comparisons. If one throws, the hole climbs all the way back, which undoes every move.
   */
  private sink(start: number, item: T, size: number): void {
    const { items, compare } = this;
    const displaced = items[start];
    let hole = start;
    this.enter();
    try {
      let right = (2 * hole + 2) | 0;
      // In a large heap even the top levels are often out of the cache, so there it always branches.
      for (const cached = size <= CACHED_ENTRIES ? size : 0; right < cached; right = (2 * hole + 2) | 0) {
        const result = compare(items[right], items[(right - 1) | 0]);
        if (typeof result !== "number") refuseResult(result);
        const child = (right - 1 + +(result < 0)) | 0;
        items[hole] = items[child];
        hole = child;
      }
      for (; right < size; right = (2 * hole + 2) | 0) {
        const inLeft = items[(right - 1) | 0];
        const inRight = items[right];
        const result = compare(inRight, inLeft);
        if (typeof result !== "number") refuseResult(result);
        if (result < 0) {
          items[hole] = inRight;
          hole = right;
        } else {
          items[hole] = inLeft;
          hole = (right - 1) | 0;
        }
      }
      if (right === size) {
        items[hole] = items[right - 1];
        hole = right - 1;
      }
      while (hole > start) {
        const parent = (hole - 1) >> 1;
        const above = items[parent];
        const result = compare(item, above);
        if (typeof result !== "number") refuseResult(result);
        if (!(result < 0)) break;
        items[hole] = above;
        hole = parent;
      }
    } catch (error) {
      this.put(hole, start, displaced);
      this.busy = false;
      throw error;
    }
    this.busy = false;
    items[hole] = item;
  }

  /** Moves back up the items that made way for a new one, whose hole has climbed from the end to `hole`. */
  private undoRise(hole: number): void {
    const { items } = this;
    let carried = 0 as T;
    for (let position = this.count; position >= hole; position = (position - 1) >> 1) {
      [items[position], carried] = [carried, items[position]];
    }
  }

  /** Moves the items above `hole` down a step each, as far as `target`, and puts `item` there. */
  private put(hole: number, target: number, item: T): void {
    const { items } = this;
    for (; hole > target; hole = (hole - 1) >> 1) items[hole] = items[(hole - 1) >> 1];
    items[hole] = item;
  }
}

/** A Date with the time that it showed when it was pushed, by which `<` and `>` order it. */
class StampedDate {
  readonly date: unknown;
  private readonly time: number;

  constructor(date: unknown) {
    this.date = date;
    this.time = timeOf(date);
  }

  valueOf(): number {
    return this.time;
  }
}

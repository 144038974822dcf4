/*
 * An interval heap (van Leeuwen and Wood, 1993). Cells 2i and 2i + 1 are the low and the high end of node i, whose
 * interval contains those of its children, nodes 2i + 1 and 2i + 2. So the even cells are a min heap, and the odd ones a
 * max heap. The last node may have one entry, which is both its ends.
 *
 * A sift down reads its key from the first cell of the padding, since passing a float to a call may allocate.
 */
import { checkMaxSize, checkPriority, classOf, forEachEntry, NO_OPTIONS, twinOf } from "@heapworks/checks";
import { ArrayHeap, type NumericHeapOptions } from "./array-heap.js";
import { isFew, Rehearsal } from "./leading.js";
import { popItems } from "./pop-all.js";
import { growthOf, newLongItems, newLongKeys } from "./storage.js";

/** Options of {@link MinMaxHeap}. */
export interface MinMaxHeapOptions extends NumericHeapOptions {
  /** The most entries to keep. A push to a full heap drops the entry that would leave last. Default `Infinity`. */
  maxSize?: number | undefined;
}

/**
 * A double-ended heap of any items by numeric priority: it gives the entry that would leave last as cheaply as the
 * first. With `maxSize`, it keeps only the best, as a beam search needs. Ties leave in any order.
 *
 * @example
 * ```ts
 * import { MinMaxHeap } from "@heapworks/heap-core";
 *
 * const laps = new MinMaxHeap<string>({ maxSize: 2 });
 * laps.push("first", 61.2);
 * laps.push("second", 59.8);
 * console.log(laps.push("third", 60.4)); // first
 * console.log(laps.peek(), laps.peekLast()); // second third
 * ```
 */
export class MinMaxHeap<T> extends ArrayHeap<T> {
  /** @internal */
  keys: number[] = newLongKeys();
  /** @internal */
  items: T[] = newLongItems();
  protected count = 0;
  protected sign = 1;
  /** The `maxSize`, or -1 for none, which keeps the field an integer. */
  private bound = -1;

  /**
   * Makes an empty heap. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options: MinMaxHeapOptions = NO_OPTIONS) {
    super();
    if (options === NO_OPTIONS) return;
    this.configure("MinMaxHeap", options, ["capacity", "maxSize", "order"]);
    const maxSize = checkMaxSize("MinMaxHeap", options.maxSize);
    if (maxSize < Infinity) this.bound = maxSize;
  }

  /** Builds a heap from the entries of another heap or queue, at the cost of listing them. */
  static from<T>(other: Iterable<T> & { toJSON(): [T, number][] }, options?: MinMaxHeapOptions): MinMaxHeap<T>;
  /**
   * Builds a heap from `[item, priority]` pairs, by pushing each. O(n log n), and O(n) if they come in random order.
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(entries: Iterable<readonly [T, number]>, options?: MinMaxHeapOptions): MinMaxHeap<T>;
  static from<T>(entries: Iterable<unknown>, options?: MinMaxHeapOptions): MinMaxHeap<T> {
    const heap = new (classOf(this, MinMaxHeap))<T>(options);
    forEachEntry("from", entries as Iterable<[T, number]>, (item, priority) => heap.push(item, priority));
    return heap;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "MinMaxHeap";
  }

  get size(): number {
    return this.count;
  }

  /**
   * Adds an item, and returns `undefined`. At `maxSize`, it drops the entry that would then leave last, and returns that
   * entry's item, which is the new one if they tie. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number, `ERR_TOO_LARGE` past 2^24 entries.
   */
  push(item: T, priority: number): T | undefined {
    checkPriority("push", priority);
    const { count } = this;
    const key = priority * this.sign;
    if (count === this.bound) {
      if (key >= this.keys[+(count > 1)]) return item;
      this.count = count;
      this.keys[count] = key;
      return this.replaceLast(item);
    }
    if (count === this.items.length) this.grow(growthOf("push", count));
    this.count = count + 1;
    this.keys[count] = key;
    this.rise(count, item);
    return undefined;
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(log n). */
  pop(): T | undefined {
    if (this.count === 0) return undefined;
    const top = this.items[0];
    const item = this.detachLastCell();
    if (this.count > 0) this.sinkLow(item);
    else this.keys[0] = Infinity;
    return top;
  }

  /** Removes and returns the item that would leave last, or `undefined` if there is none. O(log n). */
  popLast(): T | undefined {
    if (this.count === 0) return undefined;
    const item = this.detachLastCell();
    if (this.count > 1) return this.replaceLast(item);
    this.keys[this.count] = Infinity;
    return item;
  }

  /** Returns the first item, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.items[0];
  }

  /** Returns the priority of the first item, or `undefined` if there is none. O(1). */
  peekPriority(): number | undefined {
    return this.count === 0 ? undefined : this.keys[0] * this.sign;
  }

  /** Returns the item that would leave last, or `undefined` if there is none. O(1). */
  peekLast(): T | undefined {
    return this.items[+(this.count > 1)];
  }

  /** Returns the priority of the item that would leave last, or `undefined` if there is none. O(1). */
  peekLastPriority(): number | undefined {
    return this.count === 0 ? undefined : this.keys[+(this.count > 1)] * this.sign;
  }

  /**
   * Returns a copy with the same options and the same items, which are not themselves copied. From then on it does
   * exactly what this one would, ties included. O(n).
   */
  clone(): this {
    const clone = this.copy(twinOf(this, MinMaxHeap));
    clone.bound = this.bound;
    return clone;
  }

  protected first(count: number): T[] {
    if (!isFew(count, this.count)) return popItems(this.copy(), count);
    return leadingCells(count, this.count, this.keys).map((cell) => this.items[cell]);
  }

  protected blank(): MinMaxHeap<T> {
    return new MinMaxHeap();
  }

  /** Returns the item of the last cell, whose key stays behind as the first of the padding. */
  private detachLastCell(): T {
    const last = --this.count;
    const item = this.items[last];
    this.items[last] = undefined as T;
    return item;
  }

  /** Puts `item`, whose key is in the last cell, there or above it, on the side where it belongs. */
  private rise(hole: number, item: T): void {
    const { keys, items } = this;
    const key = keys[hole];
    // The low end of its own node, if it has a partner there, and otherwise that of its parent.
    let above = hole & 1 ? hole - 1 : lowOfParent(hole);
    if (hole > 0 && key < keys[above]) {
      do {
        keys[hole] = keys[above];
        items[hole] = items[above];
        hole = above;
        above = lowOfParent(hole);
      } while (hole > 0 && key < keys[above]);
    } else {
      for (above = lowOfParent(hole) + 1; hole > 1 && key > keys[above]; above = lowOfParent(hole) + 1) {
        keys[hole] = keys[above];
        items[hole] = items[above];
        hole = above;
      }
    }
    keys[hole] = key;
    items[hole] = item;
  }

  /** Puts `item`, whose key is in the padding, in the place of the first entry, or below it. */
  private sinkLow(item: T): void {
    const { keys, items, count } = this;
    let key = keys[count];
    keys[count] = Infinity;
    let hole = 0;
    for (;;) {
      const high = hole + 1;
      if (key > keys[high]) {
        const highKey = keys[high];
        const highItem = items[high];
        keys[high] = key;
        items[high] = item;
        key = highKey;
        item = highItem;
      }
      const left = 2 * hole + 2;
      if (left >= count) break;
      const child = left + 2 * +(keys[left + 2] < keys[left]);
      if (keys[child] >= key) break;
      keys[hole] = keys[child];
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    items[hole] = item;
  }

  /** The same for the entry that would leave last, whose item it returns. */
  private replaceLast(item: T): T {
    const { keys, items, count } = this;
    let key = keys[count];
    keys[count] = Infinity;
    let hole = +(count > 1);
    const replaced = items[hole];
    // An even cell is the one entry of the last node.
    while (hole & 1) {
      const low = hole - 1;
      if (key < keys[low]) {
        const lowKey = keys[low];
        const lowItem = items[low];
        keys[low] = key;
        items[low] = item;
        key = lowKey;
        item = lowItem;
      }
      if (2 * hole >= count) break;
      const left = Math.min(2 * hole + 1, count - 1);
      const right = Math.min(2 * hole + 3, count - 1);
      const child = left + (right - left) * +(keys[right] > keys[left]);
      if (keys[child] <= key) break;
      keys[hole] = keys[child];
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    items[hole] = item;
    return replaced;
  }
}

function lowOfParent(cell: number): number {
  return ((cell >> 1) - 1) & ~1;
}

/** Returns the cells of the first `count` of `size` entries, which are more, by rehearsing `sinkLow`. */
function leadingCells(count: number, size: number, keys: readonly number[]): number[] {
  const heap = new Rehearsal();
  const keyAt = (cell: number): number => (cell < size ? keys[heap.at(cell)] : Infinity);
  const leading: number[] = [];
  while (leading.length < count) {
    leading.push(heap.at(0));
    let sinking = heap.at(--size);
    let hole = 0;
    for (;;) {
      if (keys[sinking] > keyAt(hole + 1)) {
        const high = heap.at(hole + 1);
        heap.put(hole + 1, sinking);
        sinking = high;
      }
      const child = 2 * hole + (keyAt(2 * hole + 4) < keyAt(2 * hole + 2) ? 4 : 2);
      if (keyAt(child) >= keys[sinking]) break;
      heap.put(hole, heap.at(child));
      hole = child;
    }
    heap.put(hole, sinking);
  }
  return leading;
}

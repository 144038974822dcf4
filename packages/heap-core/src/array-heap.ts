import { checkCount, checkOptions, OrderedCollection, signOf } from "@heapworks/checks";
import { PADDING } from "./least-child.js";
import type { Order } from "./order.js";
import { popEntries } from "./pop-all.js";
import { grownItems, grownKeys, trimmed } from "./storage.js";

/** Options of the heaps with numeric priorities. */
export interface NumericHeapOptions {
  /** Entries to make room for at once; the heap still grows past it. */
  capacity?: number | undefined;
  /** Which end leaves first. Default `"min"`. */
  order?: Order | undefined;
}

/**
 * What is not hot in a heap that is an array of keys beside one of items. A key is a priority times `sign`, and `PADDING`
 * cells of Infinity follow the last. Each subclass makes the fields itself, so that its constructor sees one shape.
 */
export abstract class ArrayHeap<T> extends OrderedCollection<T, [T, number]> {
  /** @internal */
  abstract keys: number[];
  /** @internal */
  abstract items: T[];
  protected abstract count: number;
  protected abstract sign: number;

  abstract pop(): T | undefined;
  abstract peekPriority(): number | undefined;

  /** Removes every item and keeps the memory. O(n). */
  clear(): void {
    const { keys, items, count } = this;
    this.count = 0;
    for (let position = 0; position < count; position++) {
      keys[position] = Infinity;
      items[position] = undefined as T;
    }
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

  /** @internal Gives `target` the same entries in the same layout. */
  copy<H extends ArrayHeap<T>>(target: H = this.blank() as H): H {
    target.keys = trimmed(this.keys, this.count, PADDING);
    target.items = trimmed(this.items, this.count);
    target.count = this.count;
    target.sign = this.sign;
    return target;
  }

  /** Returns an empty heap of the same kind, and of no subclass of the user's. */
  protected abstract blank(): ArrayHeap<T>;

  protected configure(call: string, options: NumericHeapOptions, known: readonly string[]): void {
    checkOptions(call, options, known);
    const { capacity = 0, order } = options;
    this.sign = signOf(call, order);
    this.grow(checkCount(call, "capacity", capacity) - this.items.length);
  }

  protected grow(cells: number): void {
    this.keys = grownKeys(this.keys, cells);
    this.items = grownItems(this.items, cells);
  }
}

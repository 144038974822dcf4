import { Collection } from "@heapworks/checks";

/** The reading methods of a heap, written once in terms of `pop` and `copy`. */
export abstract class Poppable<T> extends Collection<T> {
  /** Removes and returns the first item, or `undefined` if there is none. */
  abstract pop(): T | undefined;

  /** Returns a heap of the same layout, which therefore pops ties in the same order. O(n). */
  protected abstract copy(): Poppable<T>;

  /** Pops an item at each step until the heap is empty, items pushed meanwhile included. One `pop` a step. */
  *drain(): IterableIterator<T> {
    while (this.size) yield this.pop() as T;
  }

  protected first(count: number): T[] {
    const copy = this.copy();
    return Array.from({ length: Math.min(count, this.size) }, () => copy.pop() as T);
  }
}

/** A heap whose items each have a numeric priority. */
export abstract class NumericHeap<T> extends Poppable<T> {
  /** Returns the priority of the first item, or `undefined` if there is none. */
  abstract peekPriority(): number | undefined;

  protected abstract override copy(): NumericHeap<T>;

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, number]> {
    const copy = this.copy();
    return Array.from({ length: this.size }, (): [T, number] => {
      const priority = copy.peekPriority() as number;
      return [copy.pop() as T, priority];
    }).values();
  }
}

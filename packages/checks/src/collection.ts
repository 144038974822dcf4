/** What every collection shares: reading without consuming, and a short form for `console.log`. */
export abstract class Collection<T> implements Iterable<T> {
  /** The number of items. O(1). */
  abstract get size(): number;

  /** The name of the class. O(1). */
  abstract get [Symbol.toStringTag](): string;

  /** Returns the first `count` items, or all if there are fewer, and changes nothing. */
  protected abstract first(count: number): T[];

  /**
   * Returns the items as a new array, and removes none. A heap or a queue gives them in the order they would leave.
   * O(n log n) where that takes sorting, else O(n).
   */
  toArray(): T[] {
    return this.first(Infinity);
  }

  /** Iterates over {@link toArray}'s snapshot, at the same cost, so the loop may change the collection. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.toArray().values();
  }

  /** @hidden */
  [Symbol.for("nodejs.util.inspect.custom")](depth: number, options: object, inspect: Inspect): string {
    const items = depth < 0 ? [] : this.first(8);
    items.length = this.size;
    // A depth that falls with each level ends the output for an item that refers back to its collection.
    const shown = inspect(items, { ...options, depth: depth ?? 2, maxArrayLength: 8 });
    return `${this[Symbol.toStringTag]}(${this.size}) ${shown}`;
  }
}

type Inspect = (value: unknown, options: object) => string;

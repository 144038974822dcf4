import { checkLimit, ENTRIES } from "./arguments.js";

/** What every collection shares: reading without consuming, and a short form for `console.log`. JSON has `J`s. */
export abstract class Collection<T, J = T> implements Iterable<T> {
  /** The number of items. O(1). */
  abstract get size(): number;

  /** The name of the class. O(1). */
  abstract get [Symbol.toStringTag](): string;

  /** Returns the first `count` items, or all if there are fewer, and changes nothing. A few cost little. */
  protected abstract first(count: number): T[];

  /**
   * Returns the contents as a new array, and removes nothing. A heap or a queue lists its items in the order they would
   * leave. O(n), plus a sort if they leave by priority or by time.
   */
  toArray(): T[] {
    return this.first(Infinity);
  }

  /** Iterates over {@link toArray}'s snapshot, at the same cost, so the loop may change the collection. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.toArray().values();
  }

  /** Returns what `JSON.stringify` writes: the items of {@link toArray}, at the same cost. */
  toJSON(): J[] {
    return this.toArray() as never;
  }

  /** @internal */
  [ENTRIES](): Iterable<unknown> {
    return (this as { entries?(): Iterable<unknown> }).entries?.() ?? this;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](depth: number, options: object, inspect: Inspect): string {
    const { size } = this;
    const items = depth < 0 ? [] : this.first(8);
    // One hole stands for the rest, and its note is corrected below.
    items.length = Math.min(size, 9);
    // A depth that falls with each level ends the output for an item that refers back to its collection.
    const shown = inspect(items, { ...options, depth: depth ?? 2, maxArrayLength: 8 });
    return `${this[Symbol.toStringTag]}(${size}) ${size > 9 ? shown.replace(/1 more item(?=\s*]$)/, `${size - 8} more items`) : shown}`;
  }
}

/** A heap or a priority queue of one thread. */
export abstract class OrderedCollection<T, J = T> extends Collection<T, J> {
  /**
   * Returns the first `count` items in order, or all if there are fewer, and removes nothing. It does not sort the rest:
   * O(count log n), plus a copy in O(n) if `count` is more than a small share of the items.
   * @throws `ERR_INVALID_ARGUMENT` unless `count` is an integer from 0, or `Infinity`.
   */
  peekMany(count: number): T[] {
    return this.first(checkLimit("peekMany", "count", count, 0));
  }
}

type Inspect = (value: unknown, options: object) => string;

/** Returns the first `count` items of a collection, which need not be one of ours. */
export function firstOf<T>(collection: { toArray(): T[] }, count: number): T[] {
  const ours = collection as { first?(count: number): T[] };
  return collection instanceof Collection && ours.first ? ours.first(count) : collection.toArray().slice(0, count);
}

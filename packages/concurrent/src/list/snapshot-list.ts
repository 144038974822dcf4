import { Collection, checkCount, checkIterable, selfGetter } from "@heapworks/checks";
import { indexOfItem, itemsKept } from "./list-search.js";

/** One version of the list, and how many loops and snapshots are reading it. */
interface Version<T> {
  readonly items: T[];
  readers: number;
}

/**
 * A list for one thread that may be changed inside its own loop, or while a loop is paused at an `await`: the loop
 * goes on over the items it started with. A change copies the list only if a loop or a snapshot still has it.
 *
 * @example
 * ```ts
 * import { SnapshotList } from "@heapworks/concurrent";
 *
 * const listeners = new SnapshotList(["a", "b"]);
 * for (const listener of listeners) listeners.remove(listener);
 * console.log(listeners.size); // 0
 * ```
 */
export class SnapshotList<T> extends Collection<T> {
  private version: Version<T>;
  private readonly raw: () => this = selfGetter(this);

  /**
   * Makes a list, empty or of a copy of `items`. O(n).
   * @throws `ERR_INVALID_ARGUMENT` if `items` is not iterable.
   */
  constructor(items: Iterable<T> = []) {
    super();
    checkIterable("SnapshotList", "items", items);
    this.version = { items: [], readers: 0 };
    for (const item of items) this.push(item);
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "SnapshotList";
  }

  get size(): number {
    return this.version.items.length;
  }

  /** Returns the item at `index`, counted from the end if negative, or `undefined`. O(1). */
  at(index: number): T | undefined {
    return this.raw().version.items.at(index);
  }

  /** Whether the list has `item`. O(n). */
  has(item: T): boolean {
    return this.raw().version.items.includes(item);
  }

  /**
   * Adds an item at the end. O(1), or O(n) if it must copy.
   * @throws `ERR_TOO_LARGE` past 2^24 items.
   */
  push(item: T): void {
    checkCount("push", "size", this.size + 1);
    this.writable().push(item);
  }

  /** Removes the first copy of `item`, and returns whether there was one. O(n). */
  remove(item: T): boolean {
    const index = indexOfItem(this.raw().version.items, item);
    if (index >= 0) this.writable().splice(index, 1);
    return index >= 0;
  }

  /**
   * Removes the items that `predicate` accepts, and returns how many. It asks about all before it removes any. O(n).
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, or returns a promise.
   */
  removeWhere(predicate: (item: T) => boolean): number {
    const items = itemsKept(() => this.toArray(), predicate);
    const removed = this.size - items.length;
    if (removed > 0) this.version = { items, readers: 0 };
    return removed;
  }

  /** Removes every item. O(1). */
  clear(): void {
    this.version = { items: [], readers: 0 };
  }

  /** Returns the items as a frozen array: the same one each time until the list changes. O(1). */
  snapshot(): readonly T[] {
    this.version.readers = Infinity;
    return Object.freeze(this.raw().version.items);
  }

  /** Iterates over the items as they are now, with no copy. O(1) a step. */
  override [Symbol.iterator](): IterableIterator<T> {
    return new Reader(this.raw().version);
  }

  protected first(count: number): T[] {
    return this.raw().version.items.slice(0, count);
  }

  private writable(): T[] {
    if (this.version.readers > 0) this.version = { items: [...this.raw().version.items], readers: 0 };
    return this.raw().version.items;
  }
}

class Reader<T> implements IterableIterator<T> {
  private version: Version<T> | undefined;
  private index = 0;

  constructor(version: Version<T>) {
    version.readers++;
    this.version = version;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<T> {
    const items = this.version?.items;
    return items && this.index < items.length ? { done: false, value: items[this.index++] } : this.return();
  }

  return(): IteratorResult<T> {
    if (this.version) this.version.readers--;
    this.version = undefined;
    return { done: true, value: undefined };
  }

  /** `yield*` needs it, to pass an error on. */
  throw(error: unknown): never {
    this.return();
    throw error;
  }
}

import { grownItems, growthOf, itemsWithRoom, trimmed } from "../storage.js";

/** About this many items stay in the cache by themselves. */
const CACHED_ITEMS = 4096;

/**
 * Stands an int32 handle in for each item, so that sorting moves plain numbers and pays no write barrier.
 * A positive integer below 2^30 is its own handle. Any other item stays in a cell here, and its handle is the cell's complement.
 */
export class ItemTable<T> {
  /** A vacant cell below `used` holds the handle of the next vacant one, or 0. */
  private cells: (T | number)[];
  private used = 0;
  private vacant = 0;
  /** Without a result, the engine would drop the reads of `prefetch`. */
  keepsReads = 0;

  constructor(capacity: number) {
    this.cells = itemsWithRoom([], capacity);
  }

  /** Stores an item, and returns its handle. */
  add(item: T): number {
    if (typeof item === "number" && (item & 0x3fff_ffff) === item && item > 0) return item;
    const handle = this.vacant;
    if (handle === 0) return this.append(item);
    this.vacant = this.cells[~handle] as number;
    this.cells[~handle] = item;
    return handle;
  }

  get(handle: number): T {
    return (handle > 0 ? handle : this.cells[~handle]) as T;
  }

  /** Returns an item, and lets go of it. */
  take(handle: number): T {
    if (handle > 0) return handle as T;
    const item = this.cells[~handle] as T;
    this.cells[~handle] = this.vacant;
    this.vacant = handle;
    return item;
  }

  /**
   * Reads the items of a run, which are about to leave, into the cache. Here their misses overlap, where each `pop`
   * would wait for its own.
   */
  prefetch(handles: readonly number[], size: number): void {
    if (this.used < CACHED_ITEMS) return;
    const { cells } = this;
    let strings = 0;
    for (let i = size; i > 0; i--) if (handles[i] < 0) strings += +(typeof cells[~handles[i]] === "string");
    this.keepsReads = strings;
  }

  copy(): ItemTable<T> {
    const copy = new ItemTable<T>(0);
    copy.cells = trimmed(this.cells, this.used);
    copy.used = this.used;
    copy.vacant = this.vacant;
    return copy;
  }

  clear(): void {
    this.cells.fill(0, 0, this.used);
    this.used = 0;
    this.vacant = 0;
  }

  private append(item: T): number {
    const { used } = this;
    if (used === this.cells.length) this.cells = grownItems(this.cells, growthOf("push", used));
    this.cells[this.used++] = item;
    return ~used;
  }
}

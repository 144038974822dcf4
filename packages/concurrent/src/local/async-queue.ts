import { checkLimit, checkMaxSize, checkOptions } from "@heapworks/checks";
import type { WaitOptions } from "@heapworks/concurrent-core";
import { type Blocked, NOT_YET } from "@heapworks/concurrent-core";
import { Fifo } from "@heapworks/priority-queue/internal";
import { indexOfItem, itemsKept } from "../list/list-search.js";
import type { Taken } from "../taken.js";
import { LocalQueue } from "./local-queue.js";

/** Options of {@link AsyncQueue}. */
export interface AsyncQueueOptions {
  /** The most items that the queue holds before enqueues wait. Default `Infinity`. */
  maxSize?: number | undefined;
}

/**
 * A first-in-first-out queue between the tasks of one thread: consumers wait for items, and producers for room.
 * Calls are served in the order they were made, awaited or not.
 *
 * @example
 * ```ts
 * import { AsyncQueue } from "@heapworks/concurrent";
 *
 * const lines = new AsyncQueue<string>({ maxSize: 100 });
 * await lines.enqueue("hello");
 * lines.close();
 * for await (const line of lines) console.log(line); // hello
 * ```
 */
export class AsyncQueue<T> extends LocalQueue<T> {
  private items: Fifo<T> = new Fifo();

  /**
   * Makes an empty queue. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options: AsyncQueueOptions = {}) {
    checkOptions("AsyncQueue", options, ["maxSize"]);
    super(checkMaxSize("AsyncQueue", options.maxSize));
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "AsyncQueue";
  }

  get size(): number {
    return this.items.size;
  }

  /**
   * Adds an item if there is room, and returns whether it did. O(1).
   * @throws `ERR_CLOSED`, `ERR_TOO_LARGE` past 2^24 items.
   */
  tryEnqueue(item: T): boolean {
    // There are waiting producers only while there is no room, so this passes none.
    if (this.put("tryEnqueue", item) !== undefined) return false;
    if (this.consumers.size > 0) this.consumers.serve();
    return true;
  }

  /**
   * Waits for room, then adds an item. O(1).
   * @throws `ERR_CLOSED`, `ERR_TIMEOUT`, the reason of `signal`, `ERR_TOO_LARGE` past 2^24 items.
   */
  enqueue(item: T, options?: WaitOptions): Promise<void> {
    return this.wait("enqueue", this.producers, () => this.put("enqueue", item), options);
  }

  /**
   * Removes and returns up to `max` items, which may be `Infinity`; none if the queue is empty. O(that many).
   * @throws `ERR_INVALID_ARGUMENT` unless `max` is an integer from 0.
   */
  tryDequeueMany(max: number): T[] {
    checkLimit("tryDequeueMany", "max", max, 0);
    return this.takeNow(() => this.takeMany(max)) ?? [];
  }

  /**
   * Waits for at least one item, then removes and returns up to `max`, which may be `Infinity`. O(that many).
   * @throws `ERR_INVALID_ARGUMENT` unless `max` is an integer from 1, or what {@link dequeue} throws.
   */
  async dequeueMany(max: number, options?: WaitOptions): Promise<T[]> {
    checkLimit("dequeueMany", "max", max);
    const attempt = (): T[] | Blocked =>
      this.size === 0 ? this.unlessEnded<never>("dequeueMany", this.nothing()) : this.takeMany(max);
    return this.wait("dequeueMany", this.consumers, attempt, options);
  }

  /** Returns the first item, or `undefined` if there is none. O(1). */
  tryPeek(): T | undefined {
    return this.items.peek();
  }

  /** Whether `item` is queued. Items match as `Map` keys do. One whose `enqueue` is still waiting is not queued. O(n). */
  has(item: T): boolean {
    return this.toArray().includes(item);
  }

  /** Removes the oldest copy of `item`, and returns whether there was one. O(n). */
  tryRemove(item: T): boolean {
    const items = this.toArray();
    const index = indexOfItem(items, item);
    if (index < 0) return false;
    items.splice(index, 1);
    this.replace(items);
    return true;
  }

  /**
   * Removes the items that `predicate` accepts, and returns how many. It asks about all before it removes any. O(n).
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, or returns a promise.
   */
  removeWhere(predicate: (item: T) => boolean): number {
    const kept = itemsKept(() => this.toArray(), predicate);
    const removed = this.size - kept.length;
    this.replace(kept);
    return removed;
  }

  clear(): void {
    this.replace([]);
  }

  protected first(count: number): T[] {
    return this.items.toArray(count);
  }

  protected take(): Taken<T> {
    return this.items.size > 0 ? this.items.shift() : this.nothing();
  }

  private takeMany(max: number): T[] {
    return Array.from({ length: Math.min(max, this.size) }, () => this.items.shift());
  }

  private put(call: string, item: T): undefined | typeof NOT_YET {
    this.checkOpen(call);
    if (!this.hasRoom(call)) return NOT_YET;
    this.items.push(item);
    return undefined;
  }

  private replace(items: T[]): void {
    this.items = new Fifo();
    for (const item of items) this.items.push(item);
    this.changed();
  }
}

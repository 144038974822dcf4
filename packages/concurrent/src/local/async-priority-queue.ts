import {
  checkMaxSize,
  checkNoStrayCompare,
  checkOptions,
  firstOf,
  NO_OPTIONS,
  refuse,
  refuseNoPriority,
  refusePriority,
} from "@heapworks/checks";
import type { WaitOptions } from "@heapworks/concurrent-core";
import { checkWaitOptions, NOT_YET } from "@heapworks/concurrent-core";
import type { Compare } from "@heapworks/heap-core";
import { dateAt, isPlainDate, timeOf } from "@heapworks/heap-core/internal";
import { type PriorityQueue, SimplePriorityQueue, type SimplePriorityQueueOptions } from "@heapworks/priority-queue";
import type { Taken } from "../taken.js";
import {
  checkUnique,
  ENQUEUE_OPTIONS,
  type EnqueueOptions,
  TRY_ENQUEUE_OPTIONS,
  type Unique,
  type UniqueOptions,
} from "../unique.js";
import type { AsyncQueueOptions } from "./async-queue.js";
import { LocalQueue } from "./local-queue.js";
import { PriorityCounts } from "./priority-counts.js";

/** Options of {@link AsyncPriorityQueue}. */
export interface AsyncPriorityQueueOptions<T, P = number> extends SimplePriorityQueueOptions<T, P>, AsyncQueueOptions {}

/**
 * A priority queue between the tasks of one thread: consumers wait for items, and producers for room. Ties leave
 * first in, first out. Items and priorities follow the rules of `SimplePriorityQueue`.
 *
 * @example
 * ```ts
 * import { AsyncPriorityQueue } from "@heapworks/concurrent";
 *
 * const downloads = new AsyncPriorityQueue<string>({ maxSize: 100 });
 * await downloads.enqueue("video.mp4", 9);
 * await downloads.enqueue("index.html", 1, { unique: "item" });
 * console.log(await downloads.dequeue()); // index.html
 * ```
 */
export class AsyncPriorityQueue<T, P = number> extends LocalQueue<T, [T, P]> {
  private queue: PriorityQueue<T, P>;
  private readonly compare: Compare<P> | undefined;
  /**
   * Made by the first `unique: "priority"`, and dropped by a change in bulk. One that the user's `key` or `compare`
   * makes in the middle of a change may have missed it, and is dropped too.
   */
  private counts: PriorityCounts<P> | undefined = undefined;

  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options?: AsyncPriorityQueueOptions<T, P>);
  constructor(options: AsyncPriorityQueueOptions<T, P> = NO_OPTIONS, stray?: unknown) {
    checkNoStrayCompare("AsyncPriorityQueue", stray);
    checkOptions("AsyncPriorityQueue", options, ["capacity", "compare", "key", "maxSize", "order"]);
    const { capacity, compare, key, maxSize, order } = options;
    super(checkMaxSize("AsyncPriorityQueue", maxSize));
    this.queue = new SimplePriorityQueue(options === NO_OPTIONS ? undefined : { capacity, compare, key, order });
    this.compare = compare;
  }

  /**
   * Adds waiting to any `PriorityQueue`, which keeps its items, its order and its own `maxSize` if that is lower.
   * From then on, change it only through the wrapper. `unique: "priority"` does not know its `compare`, and matches
   * objects other than Dates by identity. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad queue or option.
   */
  static wrap<T, P>(queue: PriorityQueue<T, P>, options: AsyncQueueOptions = {}): AsyncPriorityQueue<T, P> {
    if (!queue?.tryUpdatePriority) refuse("wrap", "queue", "a PriorityQueue", queue);
    checkOptions("wrap", options, ["maxSize"]);
    const own = (queue as AsyncQueueOptions).maxSize ?? Infinity;
    const wrapper = new AsyncPriorityQueue<T, P>({ maxSize: Math.min(checkMaxSize("wrap", options.maxSize), own) });
    wrapper.queue = queue;
    return wrapper;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "AsyncPriorityQueue";
  }

  get size(): number {
    return this.queue.size;
  }

  /**
   * Adds an item if there is room and `unique` allows, and returns whether it did. O(log n); O(n) for
   * `unique: "priority"` with a `compare`.
   * @throws `ERR_CLOSED`, `ERR_INVALID_PRIORITY`, `ERR_TOO_LARGE` past 2^24 items.
   */
  tryEnqueue(item: T, priority: P, options?: UniqueOptions): boolean {
    if (arguments.length < 2) refuseNoPriority("tryEnqueue");
    checkWaitOptions("tryEnqueue", options as WaitOptions, TRY_ENQUEUE_OPTIONS);
    // There are waiting producers only while there is no room, so this passes none.
    if (this.put("tryEnqueue", item, priority, options?.unique) !== true) return false;
    this.changed();
    return true;
  }

  /**
   * Waits for room, then adds an item. Resolves to `false` only if `unique` forbids it. O(log n); O(n) for
   * `unique: "priority"` with a `compare`.
   * @throws What {@link tryEnqueue} throws, `ERR_TIMEOUT`, or the reason of `signal`.
   */
  enqueue(item: T, priority: P, options?: EnqueueOptions): Promise<boolean> {
    // The call may wait, and the caller may edit a Date or the options meanwhile.
    const unique = options?.unique;
    const time = typeof priority === "object" && (!this.compare || isPlainDate(priority)) ? timeOf(priority) : NaN;
    const hasPriority = arguments.length > 1;
    const put = (): boolean | typeof NOT_YET =>
      hasPriority
        ? this.put("enqueue", item, time === time ? dateAt(priority, time) : priority, unique)
        : refuseNoPriority("enqueue");
    return this.wait("enqueue", this.producers, put, options, ENQUEUE_OPTIONS);
  }

  /** Removes the first item and returns `[item, priority]`, or `undefined` if there is none. O(log n). */
  tryDequeueEntry(): [T, P] | undefined {
    return this.takeNow(() => this.takeEntry());
  }

  /**
   * Waits for an item, then removes it and returns `[item, priority]`. O(log n).
   * @throws What {@link dequeue} throws.
   */
  dequeueEntry(options?: WaitOptions): Promise<[T, P]> {
    return this.wait("dequeueEntry", this.consumers, () => this.unlessEnded("dequeueEntry", this.takeEntry()), options);
  }

  /** Returns the first item, or `undefined` if there is none. O(1). */
  tryPeek(): T | undefined {
    return this.queue.tryPeek();
  }

  /** Returns the first `[item, priority]`, or `undefined` if there is none. O(1). */
  tryPeekEntry(): [T, P] | undefined {
    return this.queue.tryPeekEntry();
  }

  /** Whether `item` is queued. One whose `enqueue` is still waiting is not. O(1). */
  has(item: T): boolean {
    return this.queue.has(item);
  }

  /**
   * Returns the oldest queued item whose key is `key`, or `undefined`. Without the `key` option, an item is its own key.
   * To cancel by id, pass the result to {@link tryRemove}. O(1).
   */
  getByKey(key: unknown): T | undefined {
    const queue = this.queue as PriorityQueue<T, P> & { getByKey?(key: unknown): T | undefined };
    if (queue.getByKey) return queue.getByKey(key);
    return queue.has(key as T) ? (key as T) : undefined;
  }

  /** Returns the priority of the oldest copy of `item`, or `undefined` if there is none. O(1). */
  tryGetPriority(item: T): P | undefined {
    return this.queue.tryGetPriority(item);
  }

  /**
   * Moves the oldest copy of `item` to a new priority, and returns whether there was one. O(log n).
   * @throws `ERR_INVALID_PRIORITY`
   */
  tryUpdatePriority(item: T, priority: P): boolean {
    const { counts } = this;
    const old = counts && this.queue.tryGetPriority(item);
    if (!this.queue.tryUpdatePriority(item, priority)) return false;
    this.recount(counts, old as P, -1);
    counts?.add(priority, 1);
    this.changed();
    return true;
  }

  /** Removes the oldest copy of `item`, and returns whether there was one. O(log n). */
  tryRemove(item: T): boolean {
    const { counts } = this;
    const old = counts && this.queue.tryGetPriority(item);
    if (!this.queue.tryRemove(item)) return false;
    this.recount(counts, old as P, -1);
    this.changed();
    return true;
  }

  /**
   * Removes the items that `predicate` accepts, and returns how many. It asks about all before it removes any. O(n).
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, or returns a promise.
   */
  removeWhere(predicate: (item: T, priority: P) => boolean): number {
    const removed = this.queue.removeWhere(predicate);
    this.counts = undefined;
    this.changed();
    return removed;
  }

  clear(): void {
    this.queue.clear();
    this.counts = undefined;
    this.changed();
  }

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, P]> {
    return this.queue.entries();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [T, P][] {
    return [...this.entries()];
  }

  protected first(count: number): T[] {
    return firstOf(this.queue, count);
  }

  protected take(): Taken<T> {
    if (this.queue.size === 0) return this.nothing();
    if (this.counts) return (this.takeEntry() as [T, P])[0];
    const item = this.queue.dequeue();
    this.counts = undefined;
    return item;
  }

  private takeEntry(): Taken<[T, P]> {
    const { counts } = this;
    const entry = this.queue.tryDequeueEntry();
    if (entry) this.recount(counts, entry[1], -1);
    return entry ?? this.nothing();
  }

  private put(call: string, item: T, priority: P, unique: Unique): boolean | typeof NOT_YET {
    checkUnique(call, unique);
    if (priority !== priority) refusePriority(call, priority);
    this.checkOpen(call);
    if (unique && (unique === "item" ? this.queue.has(item) : this.hasPriority(priority))) return false;
    const { counts } = this;
    if (!this.addTo(call, this.queue, item, priority)) return NOT_YET;
    this.recount(counts, priority, 1);
    return true;
  }

  /** Counts a change, given the counts as they were before the change began. */
  private recount(counts: PriorityCounts<P> | undefined, priority: P, change: 1 | -1): void {
    if (this.counts === counts) counts?.add(priority, change);
    else this.counts = undefined;
  }

  private hasPriority(priority: P): boolean {
    const { compare } = this;
    // Equality under a `compare` cannot be hashed. As in the queue itself, a `NaN` from it is a tie.
    if (compare) return this.priorities().some((other) => !compare(priority, other));
    if (!this.counts) {
      this.counts = new PriorityCounts();
      for (const other of this.priorities()) this.counts.add(other, 1);
    }
    return this.counts.has(priority);
  }

  /** A wrapped queue may have to sort them, but it is asked only when the counts are made. */
  private priorities(): P[] {
    const queue = this.queue as PriorityQueue<T, P> & { allPriorities?(): P[] };
    return queue.allPriorities?.() ?? Array.from(queue.entries(), ([, priority]) => priority);
  }
}

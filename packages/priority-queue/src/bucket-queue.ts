import {
  checkCount,
  checkOptions,
  checkPriority,
  MAX_SIZE,
  NO_OPTIONS,
  OrderedCollection,
  signOf,
  twinOf,
} from "@heapworks/checks";
import type { Order } from "@heapworks/heap-core";
import { KeyMap } from "@heapworks/heap-core/internal";
import { FastPriorityQueue, PriorityQueueNode } from "@heapworks/intrusive-queue";
import { type BasicPriorityQueue, refuseEmpty } from "@heapworks/intrusive-queue/internal";
import { Fifo } from "./fifo.js";

/** A power of two. */
const RECENT = 32;

/** Options of {@link BucketQueue}. */
export interface BucketQueueOptions {
  /** Which end leaves first. Default `"min"`. */
  order?: Order | undefined;
}

/** The items of one priority. A level exists only while it has any. */
class Level<T> extends PriorityQueueNode {
  readonly items: Fifo<T> = new Fifo();
  /** 0 and -0 share a level, which alone must remember each item's priority to give it back as given. */
  zeros: Fifo<number> | undefined;

  entries(): [T, number][] {
    const zeros = this.zeros?.toArray();
    return this.items.toArray().map((item, index) => [item, zeros ? zeros[index] : this.priority]);
  }
}

/**
 * A queue for a few distinct numeric priorities, such as "urgent, normal, idle". Ties leave first in, first out.
 * Enqueuing and dequeuing are O(1), or O(log levels) when they add or empty a level. It cannot find or move an item.
 *
 * @example
 * ```ts
 * import { BucketQueue } from "@heapworks/priority-queue";
 *
 * const mail = new BucketQueue<string>();
 * mail.enqueue("newsletter", 2);
 * mail.enqueue("password reset", 0);
 * console.log(mail.dequeue()); // password reset
 * ```
 */
export class BucketQueue<T> extends OrderedCollection<T, [T, number]> implements BasicPriorityQueue<T> {
  private byPriority = new KeyMap<number, Level<T>>();
  private readonly queue: FastPriorityQueue<Level<T>>;
  /** The last level used for each of a few small integers, since a `Map` is slow to look up a float. */
  private readonly recent: (Level<T> | undefined)[] = new Array(RECENT);
  /** The first of `queue`. */
  private top: Level<T> | undefined;
  private count = 0;
  private readonly order: Order | undefined;

  /**
   * Makes an empty queue. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  constructor(options: BucketQueueOptions = NO_OPTIONS) {
    super();
    if (options !== NO_OPTIONS) checkOptions("BucketQueue", options, ["order"]);
    signOf("BucketQueue", options.order);
    this.order = options.order;
    this.queue = new FastPriorityQueue(options);
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "BucketQueue";
  }

  get size(): number {
    return this.count;
  }

  /**
   * Adds an item. O(1) if its level exists, else O(log levels).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number, `ERR_TOO_LARGE` past 2^24 entries.
   */
  enqueue(item: T, priority: number): void {
    if (this.count === MAX_SIZE) checkCount("enqueue", "size", MAX_SIZE + 1);
    const known = this.level("enqueue", priority);
    // Every change writes the count first, so that a frozen queue throws before anything has moved.
    this.count++;
    const level = known ?? this.addLevel(priority);
    level.items.push(item);
    level.zeros?.push(priority);
  }

  /**
   * Removes and returns the first item. O(1), or O(log levels) if that empties its level.
   * @throws `ERR_EMPTY`
   */
  dequeue(): T {
    const level = this.top ?? refuseEmpty("dequeue");
    this.count--;
    const item = level.items.shift();
    level.zeros?.shift();
    if (level.items.size === 0) this.dropLevel(level);
    return item;
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(1), or O(log levels) if a level empties. */
  tryDequeue(): T | undefined {
    return this.top ? this.dequeue() : undefined;
  }

  /**
   * Removes the first item and returns `[item, priority]`. O(1), or O(log levels) if a level empties.
   * @throws `ERR_EMPTY`
   */
  dequeueEntry(): [T, number] {
    return this.tryDequeueEntry() ?? refuseEmpty("dequeueEntry");
  }

  /** Removes the first item and returns `[item, priority]`, or `undefined`. O(1), or O(log levels) if a level empties. */
  tryDequeueEntry(): [T, number] | undefined {
    const entry = this.tryPeekEntry();
    if (entry) this.dequeue();
    return entry;
  }

  peek(): T {
    return (this.top ?? refuseEmpty("peek")).items.peek();
  }

  tryPeek(): T | undefined {
    return this.top?.items.peek();
  }

  peekEntry(): [T, number] {
    return this.tryPeekEntry() ?? refuseEmpty("peekEntry");
  }

  tryPeekEntry(): [T, number] | undefined {
    const level = this.top;
    return level && [level.items.peek(), level.zeros ? level.zeros.peek() : level.priority];
  }

  /** Returns the priorities that have items, in the order they would leave. O(levels log levels). */
  levels(): number[] {
    return this.queue.toArray().map((level) => level.priority);
  }

  /**
   * Returns the items at `priority` as a new array, oldest first. O(their number).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  itemsAt(priority: number): T[] {
    checkPriority("itemsAt", priority);
    return this.byPriority.get(priority)?.items.toArray() ?? [];
  }

  /**
   * Removes the items at `priority` and returns them, oldest first. O(their number + log levels).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  removeLevel(priority: number): T[] {
    const level = this.level("removeLevel", priority);
    if (!level) return [];
    this.dropLevel(level);
    return level.items.toArray();
  }

  /** Removes every item. O(levels). */
  clear(): void {
    this.byPriority = new KeyMap();
    this.recent.fill(undefined);
    this.queue.clear();
    this.top = undefined;
    this.count = 0;
  }

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n), and the levels are sorted. */
  entries(): IterableIterator<[T, number]> {
    return this.queue
      .toArray()
      .flatMap((level) => level.entries())
      .values();
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    return this.queue.unordered().flatMap((level) => level.items.toArray());
  }

  /** Dequeues an item at each step until the queue is empty, items added meanwhile included. O(1) a step, or O(log levels). */
  *drain(): IterableIterator<T> {
    while (this.top) yield this.dequeue();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n + levels log levels). */
  override toJSON(): [T, number][] {
    return [...this.entries()];
  }

  /**
   * Returns a copy with the same options and the same items, which are not themselves copied. From then on it does
   * exactly what this one would, ties included. O(n).
   */
  clone(): this {
    const clone = twinOf(this, BucketQueue, { order: this.order });
    for (const level of this.queue.unordered()) {
      const twin = clone.addLevel(level.priority);
      for (const item of level.items.toArray()) twin.items.push(item);
      for (const zero of level.zeros?.toArray() ?? []) twin.zeros?.push(zero);
    }
    clone.count = this.count;
    return clone;
  }

  protected first(count: number): T[] {
    const first: T[] = [];
    for (const level of this.queue.peekMany(count)) {
      for (const item of level.items.toArray(count - first.length)) first.push(item);
    }
    return first;
  }

  private level(call: string, priority: number): Level<T> | undefined {
    checkPriority(call, priority);
    const index = priority & (RECENT - 1);
    const level = this.recent[index];
    if (level !== undefined && level.priority === priority) return level;
    this.recent[index] = this.byPriority.get(priority);
    return this.recent[index];
  }

  private addLevel(priority: number): Level<T> {
    const level = new Level<T>();
    if (priority === 0) level.zeros = new Fifo();
    this.queue.enqueue(level, priority);
    this.byPriority.set(priority, level);
    this.top = this.queue.peek();
    return level;
  }

  private dropLevel(level: Level<T>): void {
    this.count -= level.items.size;
    this.byPriority.delete(level.priority);
    this.recent[level.priority & (RECENT - 1)] = undefined;
    this.queue.remove(level);
    this.top = this.queue.tryPeek();
  }
}

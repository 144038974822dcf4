import type { Compare, Order } from "@heapworks/heap-core";
import {
  checkCount,
  checkFunction,
  checkOptions,
  forEachEntry,
  grownCapacity,
  type IdHeap,
  refuse,
  resizedItems,
} from "@heapworks/heap-core/internal";
import { AddressableQueue } from "@heapworks/intrusive-queue/internal";
import { ItemIndex } from "./item-index.js";
import { kindHeldBy, Ordering } from "./ordering.js";

/** Options of {@link SimplePriorityQueue}. */
export interface SimplePriorityQueueOptions<T, P = number> {
  /** Items to make room for at once; the queue still grows past it. */
  capacity?: number;
  /** Orders the priorities. Without it they must be all numbers, all strings, all bigints or all Dates. */
  compare?: Compare<P>;
  /** Items with the same key, as `Map` keys go, count as the same item. An item keeps the key it was added with. */
  key?: (item: T) => unknown;
  /** Which end leaves first. Default `"min"`. */
  order?: Order;
}

/** The argument of {@link SimplePriorityQueue.reorder}. */
export interface ReorderOptions<P = number> {
  /** Which end leaves first; `"fifo"` goes by arrival alone. */
  order: Order | "fifo";
  /** Replaces the queue's `compare`. Left out, the present one stays. */
  compare?: Compare<P>;
}

/**
 * The queue to start with: any items, any type of priority, and ties leave first in, first out.
 *
 * Items match as `Map` keys do, or by `key`. An item may be queued several times, and a call that names it acts on
 * its oldest copy. The first such call builds the index that finds items, in O(n), or O(n log n) if there are
 * copies; a queue that is only filled and emptied never pays for one.
 *
 * An error from `compare` or `key` passes through any call and leaves the queue as it was. A `compare` that returns
 * a non-number, or changes or lists the queue, gets `ERR_INVALID_ARGUMENT`.
 *
 * @example
 * ```ts
 * import { SimplePriorityQueue } from "@heapworks/priority-queue";
 *
 * const chores = new SimplePriorityQueue<string>();
 * chores.enqueue("dishes", 2);
 * chores.enqueue("taxes", 5);
 * chores.updatePriority("taxes", 1);
 * console.log(chores.dequeue()); // taxes
 * ```
 */
export class SimplePriorityQueue<T, P = number> extends AddressableQueue<T, P> {
  private ordering: Ordering<P>;
  private readonly key: ((item: T) => unknown) | undefined;
  /** The key in each slot, if there is a `key` option. */
  private keys: unknown[] | undefined;
  private index: ItemIndex | undefined;

  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options: SimplePriorityQueueOptions<T, P> = {}) {
    const call = "SimplePriorityQueue";
    checkOptions(call, options, ["capacity", "compare", "key", "order"]);
    const { capacity = 0, compare, key, order } = options;
    if (key !== undefined) checkFunction(call, "key", key);
    const ordering = new Ordering(call, order, compare);
    super(ordering.blank(checkCount(call, "capacity", capacity)));
    this.ordering = ordering;
    this.key = key;
    this.keys = key && resizedItems([], 0, capacity);
  }

  /**
   * Builds a queue from `[item, priority]` pairs, which arrive in the order given. O(n).
   * @throws What the constructor and {@link enqueue} throw.
   */
  static from<T, P = number>(
    entries: Iterable<readonly [T, P]>,
    options?: SimplePriorityQueueOptions<T, P>,
  ): SimplePriorityQueue<T, P> {
    const queue = new SimplePriorityQueue(options);
    const items: T[] = [];
    const priorities: P[] = [];
    forEachEntry("from", entries, (item, priority) => {
      if (!queue.heap.accepts(priority))
        queue.heap = queue.ordering.heapFor("from", priority, queue.heap, items.length);
      checkCount("from", "size", items.push(item));
      priorities.push(priority);
    });
    queue.grow(Math.max(items.length, queue.items.length));
    items.forEach((item, slot) => {
      queue.store(slot, item, queue.keyOf(item));
    });
    queue.heap.load(priorities, items.length);
    return queue;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "SimplePriorityQueue";
  }

  /**
   * Adds an item, also if it is queued already. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for a priority that the queue cannot order, `ERR_TOO_LARGE` past 2^24 entries.
   */
  enqueue(item: T, priority: P): void {
    const key = this.keyOf(item);
    if (this.heap.size === this.items.length || !this.heap.accepts(priority)) this.prepare(priority);
    const { heap } = this;
    const slot = heap.ids[heap.size];
    heap.insert(slot, priority);
    this.store(slot, item, key);
  }

  /**
   * Adds an item unless it is queued already, and returns whether it did. O(log n).
   * @throws What {@link enqueue} throws.
   */
  enqueueIfAbsent(item: T, priority: P): boolean {
    if (!this.heap.accepts(priority)) this.heapFor("enqueueIfAbsent", priority);
    if (this.has(item)) return false;
    this.enqueue(item, priority);
    return true;
  }

  /**
   * Changes the order of the queue. Every item keeps its priority and its rank of arrival. O(n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  reorder(options: ReorderOptions<P>): void {
    checkOptions("reorder", options, ["order", "compare"]);
    const { order, compare = this.ordering.compare } = options;
    if (!["min", "max", "fifo"].includes(order)) refuse("reorder", "order", '"min", "max" or "fifo"', order);
    const ordering = new Ordering("reorder", order === "max" ? order : "min", compare, order === "fifo");
    // The present heap is asked first, since it refuses a call from inside its `compare`.
    this.moveTo(ordering.blank(this.items.length, kindHeldBy(this.heap.blank(0))));
    this.ordering = ordering;
  }

  /** Gives back the memory that the present items do not need, that of the index too. O(n). */
  trim(): void {
    this.moveTo(this.heap.blank(this.size));
  }

  protected find(item: T): number {
    const key = this.keyOf(item);
    return (this.index ?? this.buildIndex()).find(key);
  }

  protected left(item: T, slot: number): void {
    const keys = this.keys;
    this.index?.delete(keys ? keys[slot] : item, slot);
    if (keys) keys[slot] = undefined;
  }

  protected identity(slot: number): number {
    return this.heap.arrivals[slot];
  }

  protected override heapFor(call: string, priority: P): IdHeap<P> {
    return this.ordering.heapFor(call, priority, this.heap);
  }

  protected override grow(capacity: number): void {
    super.grow(capacity);
    if (this.keys) this.keys = resizedItems(this.keys, this.size, capacity);
    this.index?.grow(capacity);
  }

  private keyOf(item: T): unknown {
    const key = this.key;
    return key ? key(item) : item;
  }

  private store(slot: number, item: T, key: unknown): void {
    this.items[slot] = item;
    if (this.keys) this.keys[slot] = key;
    this.index?.add(key, slot);
  }

  /** The rare part of `enqueue`: refuses the call, or makes the queue ready for it. */
  private prepare(priority: P): void {
    if (!this.heap.accepts(priority)) this.heap = this.heapFor("enqueue", priority);
    if (this.size === this.items.length) this.grow(grownCapacity("enqueue", this.size + 1));
  }

  private moveTo(heap: IdHeap<P>): void {
    const keys = this.keys;
    const slots = this.rebuild(heap);
    this.keys =
      keys &&
      resizedItems(
        slots.map((slot) => keys[slot]),
        slots.length,
        this.items.length,
      );
    this.index = undefined;
  }

  private buildIndex(): ItemIndex {
    const keys = this.keys ?? this.items;
    const index = new ItemIndex(keys, this.heap.members());
    // Only copies of one item need to go in by age.
    this.index = index.keyCount === this.size ? index : new ItemIndex(keys, this.heap.byArrival());
    return this.index;
  }
}

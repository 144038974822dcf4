import {
  checkCount,
  checkFunction,
  checkNoStrayCompare,
  checkOptions,
  classOf,
  forEachEntry,
  NO_OPTIONS,
  OrderedCollection,
  refuse,
  refuseNoPriority,
  signOf,
  twinOf,
} from "@heapworks/checks";
import type { Compare, Order } from "@heapworks/heap-core";
import { CELLS, type IdHeap, newItems, StableHeap } from "@heapworks/heap-core/internal";
import type { PriorityQueue } from "@heapworks/intrusive-queue";
import { refuseEmpty, refuseMissing } from "@heapworks/intrusive-queue/internal";
import { Ordering } from "./ordering.js";
import { SlotQueue } from "./slot-queue.js";

/** What the two stores of a queue's entries have in common. */
type Store<T, P> = Pick<SlotQueue<T, P>, keyof SlotQueue<T, P> & Exclude<keyof StableHeap<T>, "canHold" | "clone">> & {
  clone(): Store<T, P>;
  canHold(priority: P): boolean;
};

/** Options of {@link SimplePriorityQueue}. */
export interface SimplePriorityQueueOptions<T, P = number> {
  /** Items to make room for at once; the queue still grows past it. */
  capacity?: number | undefined;
  /** Orders the priorities. Without it they must be all numbers, all strings, all bigints or all Dates. */
  compare?: Compare<P> | undefined;
  /** Items with the same key, as `Map` keys go, count as the same item. An item keeps the key it was added with. */
  key?: ((item: T) => unknown) | undefined;
  /** Which end leaves first. Default `"min"`. */
  order?: Order | undefined;
}

/** The argument of {@link SimplePriorityQueue.reorder}. */
export interface ReorderOptions<P = number> {
  /** Which end leaves first; `"fifo"` goes by arrival alone. */
  order: Order | "fifo";
  /** Replaces the queue's `compare`. Left out, the present one stays. */
  compare?: Compare<P> | undefined;
}

/**
 * The queue to start with: any items, any type of priority, and ties leave first in, first out.
 *
 * Items match as `Map` keys do, or by `key`. An item may be queued several times, and a call that names it acts on
 * its oldest copy. The first such call builds the index that finds items, in O(n), or O(n log n) if there are
 * copies; a queue that is only filled and emptied never pays for one.
 *
 * A Date is ordered by its time at the call. It is read back as the same object while it still shows that time, and
 * otherwise as a new Date. With `compare`, that holds for plain Dates; do not
 * edit any other priority while it is queued.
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
export class SimplePriorityQueue<T, P = number> extends OrderedCollection<T, [T, P]> implements PriorityQueue<T, P> {
  /**
   * A `StableHeap` while the queue is only filled with numeric priorities and emptied, and then a `SlotQueue` for good.
   */
  private heap: Store<T, P>;

  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options?: SimplePriorityQueueOptions<T, P>);
  constructor(options: SimplePriorityQueueOptions<T, P> = NO_OPTIONS, stray?: unknown) {
    super();
    checkNoStrayCompare("SimplePriorityQueue", stray);
    this.heap = options === NO_OPTIONS ? plainStore(1) : storeWith(options);
  }

  /** Builds a queue from the entries of another heap or queue, at the cost of listing them. */
  static from<T, P = number>(
    other: Iterable<T> & { toJSON(): [T, P][] },
    options?: SimplePriorityQueueOptions<T, P>,
  ): SimplePriorityQueue<T, P>;
  /**
   * Builds a queue from `[item, priority]` pairs, which arrive in the order given. O(n).
   * @throws What the constructor and {@link enqueue} throw.
   */
  static from<T, P = number>(
    entries: Iterable<readonly [T, P]>,
    options?: SimplePriorityQueueOptions<T, P>,
  ): SimplePriorityQueue<T, P>;
  static from<T, P>(entries: Iterable<unknown>, options?: SimplePriorityQueueOptions<T, P>): SimplePriorityQueue<T, P> {
    const queue = new (classOf(this, SimplePriorityQueue))<T, P>(options);
    forEachEntry("from", entries as Iterable<[T, P]>, (item, priority) =>
      queue.storeFor(priority).addUnordered(item, priority),
    );
    queue.heap.heapify();
    return queue;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "SimplePriorityQueue";
  }

  get size(): number {
    return this.heap.size;
  }

  /**
   * Adds an item, also if it is queued already. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for a priority that the queue cannot order, `ERR_TOO_LARGE` past 2^24 entries.
   */
  enqueue(item: T, priority: P): void {
    if (arguments.length < 2) refuseNoPriority("enqueue");
    this.storeFor(priority).push(item, priority);
  }

  /**
   * Adds an item unless it is queued already, and returns whether it did. O(log n).
   * @throws What {@link enqueue} throws.
   */
  enqueueIfAbsent(item: T, priority: P): boolean {
    if (arguments.length < 2) refuseNoPriority("enqueueIfAbsent");
    this.slots().checkPriority("enqueueIfAbsent", priority);
    if (this.has(item)) return false;
    this.enqueue(item, priority);
    return true;
  }

  /**
   * Adds an item, or if one that matches is queued, puts it in the place of the oldest such, at the new priority and with
   * that one's rank of arrival. With the `key` option, the queue then serves as a map by key. O(log n).
   * @throws What {@link enqueue} throws.
   */
  set(item: T, priority: P): void {
    if (arguments.length < 2) refuseNoPriority("set");
    this.slots().set(item, priority);
  }

  dequeue(): T {
    const { heap } = this;
    return heap.size > 0 ? heap.pop() : refuseEmpty("dequeue");
  }

  tryDequeue(): T | undefined {
    return this.heap.size > 0 ? this.heap.pop() : undefined;
  }

  dequeueEntry(): [T, P] {
    return this.tryDequeueEntry() ?? refuseEmpty("dequeueEntry");
  }

  tryDequeueEntry(): [T, P] | undefined {
    if (this.heap.size === 0) return undefined;
    const priority = this.heap.peekPriority();
    return [this.dequeue(), priority];
  }

  peek(): T {
    return this.heap.size > 0 ? this.heap.peek() : refuseEmpty("peek");
  }

  tryPeek(): T | undefined {
    return this.heap.size > 0 ? this.peek() : undefined;
  }

  peekEntry(): [T, P] {
    return this.tryPeekEntry() ?? refuseEmpty("peekEntry");
  }

  tryPeekEntry(): [T, P] | undefined {
    return this.heap.size > 0 ? [this.peek(), this.heap.peekPriority()] : undefined;
  }

  has(item: T): boolean {
    return this.slotsToRead().find(item) >= 0;
  }

  /**
   * Returns the oldest queued item whose key is `key`, or `undefined`. Without the `key` option, an item is its own key.
   * O(1).
   */
  getByKey(key: unknown): T | undefined {
    const slots = this.slotsToRead();
    const slot = slots.findKey(key);
    return slot < 0 ? undefined : slots.itemAt(slot);
  }

  getPriority(item: T): P {
    const slots = this.slotsToRead();
    const slot = slots.find(item);
    return slot < 0 ? refuseMissing("getPriority", item) : slots.heap.priorityOf(slot);
  }

  tryGetPriority(item: T): P | undefined {
    const slots = this.slotsToRead();
    const slot = slots.find(item);
    return slot < 0 ? undefined : slots.heap.priorityOf(slot);
  }

  updatePriority(item: T, priority: P): void {
    if (!this.move("updatePriority", item, priority)) refuseMissing("updatePriority", item);
  }

  tryUpdatePriority(item: T, priority: P): boolean {
    return this.move("tryUpdatePriority", item, priority);
  }

  remove(item: T): void {
    if (!this.tryRemove(item)) refuseMissing("remove", item);
  }

  tryRemove(item: T): boolean {
    const slots = this.slots();
    const slot = slots.find(item);
    if (slot >= 0) slots.remove(slot);
    return slot >= 0;
  }

  /** Removes the item that {@link getByKey} would return, and returns it, or `undefined` if there is none. O(log n). */
  removeByKey(key: unknown): T | undefined {
    const slots = this.slots();
    const slot = slots.findKey(key);
    if (slot < 0) return undefined;
    const item = slots.itemAt(slot);
    slots.remove(slot);
    return item;
  }

  removeWhere(predicate: (item: T, priority: P) => boolean): number {
    return this.slots().removeWhere(predicate);
  }

  clear(): void {
    this.heap.clear();
  }

  /**
   * Changes the order of the queue. Every item keeps its priority and its rank of arrival. O(n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  reorder(options: ReorderOptions<P>): void {
    checkOptions("reorder", options, ["order", "compare"]);
    const slots = this.slots();
    const { order, compare = slots.ordering.compare } = options;
    if (!["min", "max", "fifo"].includes(order)) refuse("reorder", "order", '"min", "max" or "fifo"', order);
    slots.reorder(new Ordering("reorder", order === "max" ? -1 : 1, compare, order === "fifo", slots.ordering));
  }

  /** Gives back the memory that the present items do not need, that of the index too. O(n). */
  trim(): void {
    this.heap.trim();
  }

  isValid(): boolean {
    return this.heap.isValid();
  }

  entries(): IterableIterator<[T, P]> {
    return this.heap.entries();
  }

  /**
   * Iterates over a snapshot of the `[item, priority]` pairs, oldest first. A queue that is filled from them behaves as this
   * one does, after later changes of priority too, so this is how to save a simulation. O(n log n).
   */
  entriesByArrival(): IterableIterator<[T, P]> {
    return this.heap.entriesByArrival().values();
  }

  /**
   * Returns a copy with the same options and the same items, which are not themselves copied. From then on it does
   * exactly what this one would, ties included. O(n), with no comparison.
   */
  clone(): this {
    const clone = twinOf(this, SimplePriorityQueue);
    clone.heap = this.heap.clone();
    return clone;
  }

  unordered(): T[] {
    return this.heap.unordered();
  }

  *drain(): IterableIterator<T> {
    while (this.heap.size > 0) yield this.dequeue();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [T, P][] {
    return [...this.entries()];
  }

  /** @internal Returns the priorities, in no particular order. O(n). */
  allPriorities(): P[] {
    return this.heap.allPriorities();
  }

  protected first(count: number): T[] {
    return this.heap.first(count);
  }

  private move(call: string, item: T, priority: P): boolean {
    const slots = this.slots();
    const slot = slots.find(item);
    slots.checkPriority(call, priority);
    if (slot >= 0) slots.heap.place(slot, priority);
    return slot >= 0;
  }

  private storeFor(priority: P): Store<T, P> {
    const { heap } = this;
    return heap.canHold(priority) ? heap : this.slots();
  }

  /** Returns the store that can find an item. The first call moves the entries there, in O(capacity). */
  private slots(): SlotQueue<T, P> {
    if (!(this.heap instanceof SlotQueue)) this.heap = slotsFrom(this.heap);
    return this.heap as SlotQueue<T, P>;
  }

  /** The same for a call that only reads. A frozen queue cannot keep the new store, and makes one each time. */
  private slotsToRead(): SlotQueue<T, P> {
    if (this.heap instanceof SlotQueue) return this.heap;
    return Object.isFrozen(this) ? slotsFrom(this.heap.clone()) : this.slots();
  }
}

/** It takes over the arrays of a plain store. */
function slotsFrom<T, P>(store: Store<T, P>): SlotQueue<T, P> {
  const plain = store as unknown as StableHeap<T>;
  const [heap, items] = plain.toIdHeap();
  const ordering = new Ordering<P>("SimplePriorityQueue", plain.sign, undefined);
  return new SlotQueue(ordering, heap as IdHeap<number> as IdHeap<P>, items);
}

/** It holds only numbers, whatever `P` is, and says so through `canHold`. */
function plainStore<T, P>(sign: number): Store<T, P> {
  return new StableHeap<T>(sign) as Store<T, number> as Store<T, P>;
}

function storeWith<T, P>(options: SimplePriorityQueueOptions<T, P>): Store<T, P> {
  const call = "SimplePriorityQueue";
  checkOptions(call, options, ["capacity", "compare", "key", "order"]);
  const { capacity = 0, compare, key, order } = options;
  if (key !== undefined) checkFunction(call, "key", key);
  const sign = signOf(call, order);
  const ordering = compare === undefined && !key ? undefined : new Ordering(call, sign, compare);
  const store = ordering ? new SlotQueue(ordering, ordering.blank(), newItems<T>(), key) : plainStore<T, P>(sign);
  store.grow(checkCount(call, "capacity", capacity) - CELLS);
  return store;
}

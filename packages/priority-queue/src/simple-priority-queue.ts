import { Collection, checkCount, checkFunction, checkOptions, forEachEntry, refuse } from "@heapworks/checks";
import type { Compare, Order } from "@heapworks/heap-core";
import { dateAt, grownCapacity, type IdHeap, isPlainDate, resizedItems, timeOf } from "@heapworks/heap-core/internal";
import type { PriorityQueue } from "@heapworks/intrusive-queue";
import { entriesOf, itemsOf, refuseEmpty, refuseMissing, slotsWhere } from "@heapworks/intrusive-queue/internal";
import { ItemIndex } from "./item-index.js";
import { kindHeldBy, Ordering } from "./ordering.js";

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
 * @fact listing the items in the order they would leave. O(n log n).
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
export class SimplePriorityQueue<T, P = number> extends Collection<T, [T, P]> implements PriorityQueue<T, P> {
  /** Orders the slots. Every method changes it first, since only that can throw, and the slots after. */
  private heap: IdHeap<P>;
  /** The item in each slot, and `undefined` in a free one. Its length is the capacity. */
  private items: T[];
  private ordering: Ordering<P>;
  private readonly key: ((item: T) => unknown) | undefined;
  /** The key in each slot, if there is a `key` option. */
  private keys: unknown[] | undefined;
  private index: ItemIndex | undefined;
  /** Returns the collection itself, also behind a deep proxy, which would hand out proxies of its items. */
  private readonly raw = (): this => this;

  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options: SimplePriorityQueueOptions<T, P> = {}) {
    super();
    const call = "SimplePriorityQueue";
    checkOptions(call, options, ["capacity", "compare", "key", "order"]);
    const { capacity = 0, compare, key, order } = options;
    if (key !== undefined) checkFunction(call, "key", key);
    this.ordering = new Ordering(call, order, compare);
    this.heap = this.ordering.blank(checkCount(call, "capacity", capacity));
    this.items = resizedItems([], 0, capacity);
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
    const times: number[] = [];
    forEachEntry("from", entries, (item, priority) => {
      if (!queue.heap.accepts(priority))
        queue.heap = queue.ordering.heapFor("from", priority, queue.heap, items.length);
      checkCount("from", "size", items.push(item));
      priorities.push(priority);
      // A generator may yield one Date again and again.
      if (typeof priority === "object" && (!queue.ordering.compare || isPlainDate(priority)))
        times[items.length - 1] = timeOf(priority);
    });
    queue.grow(Math.max(items.length, queue.items.length));
    items.forEach((item, slot) => {
      queue.store(slot, item, queue.keyOf(item));
    });
    times.forEach((time, slot) => {
      priorities[slot] = dateAt(priorities[slot], time);
    });
    queue.heap.load(priorities, items.length);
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
    const key = this.keyOf(item);
    if (this.heap.size === this.items.length || !this.heap.accepts(priority)) this.prepare(priority);
    const { heap } = this;
    const slot = heap.ids[heap.size];
    heap.place(slot, priority);
    this.store(slot, item, key);
  }

  /**
   * Adds an item unless it is queued already, and returns whether it did. O(log n).
   * @throws What {@link enqueue} throws.
   */
  enqueueIfAbsent(item: T, priority: P): boolean {
    if (!this.heap.accepts(priority)) this.ordering.heapFor("enqueueIfAbsent", priority, this.heap);
    if (this.has(item)) return false;
    this.enqueue(item, priority);
    return true;
  }

  dequeue(): T {
    const { heap } = this;
    const last = heap.size - 1;
    if (last < 0) refuseEmpty("dequeue");
    const slot = heap.ids[0];
    // Read before the sift, so that a cache miss on the slot is waited out during it.
    const item = this.raw().items[slot];
    heap.sink(0, last, last);
    heap.release(slot);
    this.vacate(slot);
    return item;
  }

  tryDequeue(): T | undefined {
    return this.heap.size > 0 ? this.dequeue() : undefined;
  }

  dequeueEntry(): [T, P] {
    return this.tryDequeueEntry() ?? refuseEmpty("dequeueEntry");
  }

  tryDequeueEntry(): [T, P] | undefined {
    if (this.heap.size === 0) return undefined;
    const priority = this.heap.priorityAt(0);
    return [this.dequeue(), priority];
  }

  peek(): T {
    return this.heap.size > 0 ? this.raw().items[this.heap.ids[0]] : refuseEmpty("peek");
  }

  tryPeek(): T | undefined {
    return this.heap.size > 0 ? this.peek() : undefined;
  }

  peekEntry(): [T, P] {
    return this.tryPeekEntry() ?? refuseEmpty("peekEntry");
  }

  tryPeekEntry(): [T, P] | undefined {
    return this.heap.size > 0 ? [this.peek(), this.heap.priorityAt(0)] : undefined;
  }

  has(item: T): boolean {
    return this.find(item) >= 0;
  }

  /**
   * Returns the oldest queued item whose key is `key`, or `undefined`. Without the `key` option, an item is its own key.
   * To cancel by id, pass the result to {@link tryRemove}. O(1).
   */
  getByKey(key: unknown): T | undefined {
    const slot = (this.index ?? this.buildIndex()).find(key);
    return slot < 0 ? undefined : this.raw().items[slot];
  }

  getPriority(item: T): P {
    const slot = this.find(item);
    return slot < 0 ? refuseMissing("getPriority", item) : this.heap.priorityOf(slot);
  }

  tryGetPriority(item: T): P | undefined {
    const slot = this.find(item);
    return slot < 0 ? undefined : this.heap.priorityOf(slot);
  }

  updatePriority(item: T, priority: P): void {
    const slot = this.find(item);
    if (!this.heap.accepts(priority)) this.ordering.heapFor("updatePriority", priority, this.heap);
    if (slot < 0) refuseMissing("updatePriority", item);
    this.heap.place(slot, priority);
  }

  tryUpdatePriority(item: T, priority: P): boolean {
    const slot = this.find(item);
    if (!this.heap.accepts(priority)) this.ordering.heapFor("tryUpdatePriority", priority, this.heap);
    if (slot >= 0) this.heap.place(slot, priority);
    return slot >= 0;
  }

  remove(item: T): void {
    if (!this.tryRemove(item)) refuseMissing("remove", item);
  }

  tryRemove(item: T): boolean {
    const slot = this.find(item);
    if (slot < 0) return false;
    this.heap.remove(slot);
    this.vacate(slot);
    return true;
  }

  removeWhere(predicate: (item: T, priority: P) => boolean): number {
    const [kept, accepted] = slotsWhere(predicate, () => [this.raw().items, this.heap, this.heap.arrivals]);
    if (accepted.length > 0) this.heap.retain(kept, accepted);
    for (const slot of accepted) this.vacate(slot);
    return accepted.length;
  }

  clear(): void {
    const { size, ids } = this.heap;
    this.heap.clear();
    for (let position = 0; position < size; position++) this.vacate(ids[position]);
  }

  /**
   * Changes the order of the queue. Every item keeps its priority and its rank of arrival. O(n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  reorder(options: ReorderOptions<P>): void {
    checkOptions("reorder", options, ["order", "compare"]);
    const { order, compare = this.ordering.compare } = options;
    if (!["min", "max", "fifo"].includes(order)) refuse("reorder", "order", '"min", "max" or "fifo"', order);
    const ordering = new Ordering("reorder", order === "max" ? order : "min", compare, order === "fifo", this.ordering);
    this.moveTo(ordering.blank(this.items.length, kindHeldBy(this.heap)));
    this.ordering = ordering;
  }

  /** Gives back the memory that the present items do not need, that of the index too. O(n). */
  trim(): void {
    this.moveTo(this.heap.blank(this.size));
  }

  isValid(): boolean {
    return this.heap.isValid();
  }

  entries(): IterableIterator<[T, P]> {
    return entriesOf(this.raw().items, this.heap, this.heap.first(Infinity)).values();
  }

  unordered(): T[] {
    return itemsOf(this.raw().items, this.heap.members());
  }

  *drain(): IterableIterator<T> {
    while (this.heap.size > 0) yield this.dequeue();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [T, P][] {
    return [...this.entries()];
  }

  protected first(count: number): T[] {
    return itemsOf(this.raw().items, this.heap.first(count));
  }

  /** Returns the slot of the oldest copy of `item`, or -1. */
  private find(item: T): number {
    const key = this.keyOf(item);
    return (this.index ?? this.buildIndex()).find(key);
  }

  private vacate(slot: number): void {
    const { items, keys, index } = this.raw();
    index?.delete((keys ?? items)[slot], slot);
    items[slot] = undefined as T;
    if (keys) keys[slot] = undefined;
  }

  private grow(capacity: number): void {
    this.heap.resize(capacity);
    const { items, keys } = this.raw();
    this.items = resizedItems(items, this.size, capacity);
    if (keys) this.keys = resizedItems(keys, this.size, capacity);
    this.index?.grow(capacity);
  }

  private keyOf(item: T): unknown {
    const key = this.key;
    return key ? key(item) : item;
  }

  private store(slot: number, item: T, key: unknown): void {
    const { items, keys, index } = this.raw();
    items[slot] = item;
    if (keys) keys[slot] = key;
    index?.add(key, slot);
  }

  /** The rare part of `enqueue`: refuses the call, or makes the queue ready for it. */
  private prepare(priority: P): void {
    if (!this.heap.accepts(priority)) this.heap = this.ordering.heapFor("enqueue", priority, this.heap);
    if (this.size === this.items.length) this.grow(grownCapacity("enqueue", this.size + 1));
  }

  /** Moves the entries to slots 0, 1, 2 and so on, in the empty `heap`. */
  private moveTo(heap: IdHeap<P>): void {
    const slots = this.heap.members();
    this.heap = this.heap.copy(slots, heap);
    const moved = <V>(cells: V[]): V[] => resizedItems(itemsOf(cells, slots), slots.length, heap.ids.length);
    this.items = moved(this.raw().items);
    this.keys &&= moved(this.raw().keys as unknown[]);
    this.index = undefined;
  }

  private buildIndex(): ItemIndex {
    const keys = this.raw().keys ?? this.raw().items;
    const index = new ItemIndex(keys, this.heap.members());
    // Only copies of one item need to go in by age.
    this.index = index.hasCopies ? new ItemIndex(keys, this.heap.byArrival()) : index;
    return this.index;
  }
}

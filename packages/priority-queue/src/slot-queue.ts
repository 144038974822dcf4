import { selfGetter } from "@heapworks/checks";
import { grownItems, growthOf, type IdHeap, itemsWithRoom } from "@heapworks/heap-core/internal";
import { entriesOf, itemsOf, slotsWhere } from "@heapworks/intrusive-queue/internal";
import { ItemIndex } from "./item-index.js";
import { kindHeldBy, type Ordering } from "./ordering.js";

/**
 * The entries of a `SimplePriorityQueue` that must find its items, or order more than numbers. Each item sits still
 * in a slot, and an id heap orders the slots. The owner takes only from a queue that is not empty.
 */
export class SlotQueue<T, P> {
  /** Every method changes it first, since only that can throw, and the slots after. */
  heap: IdHeap<P>;
  ordering: Ordering<P>;
  /** The item in each slot, and `undefined` in a free one. Its length is the capacity. */
  private items: T[];
  private readonly key: ((item: T) => unknown) | undefined;
  /** The key in each slot, if there is a `key` option. */
  private keys: unknown[] | undefined;
  private index: ItemIndex | undefined = undefined;
  private readonly raw: () => this = selfGetter(this);

  /** With a `key`, it must start empty. */
  constructor(ordering: Ordering<P>, heap: IdHeap<P>, items: T[], key?: (item: T) => unknown) {
    this.ordering = ordering;
    this.heap = heap;
    this.items = items;
    this.key = key;
    this.keys = key && itemsWithRoom([], items.length);
  }

  get size(): number {
    return this.heap.size;
  }

  /** No other store could do better, so this one takes any priority, and refuses what it cannot order. */
  canHold(): boolean {
    return true;
  }

  /** Throws unless the queue, as it is now, could order `priority`. */
  checkPriority(call: string, priority: P): void {
    if (!this.heap.accepts(priority)) this.ordering.heapFor(call, priority, this.heap);
  }

  push(item: T, priority: P, key: unknown = this.keyOf(item)): void {
    if (this.heap.size === this.items.length || !this.heap.accepts(priority)) this.prepare("enqueue", priority);
    const { heap } = this;
    const slot = heap.ids[heap.size];
    heap.place(slot, priority);
    this.store(slot, item, key);
  }

  /** Adds an item, or puts it in the slot of its oldest copy. */
  set(item: T, priority: P): void {
    const key = this.keyOf(item);
    const slot = this.findKey(key);
    this.checkPriority("set", priority);
    if (slot < 0) {
      this.push(item, priority, key);
      return;
    }
    this.heap.place(slot, priority);
    this.raw().items[slot] = item;
  }

  /** Adds an entry, and leaves the order to `heapify`. */
  addUnordered(item: T, priority: P): void {
    this.prepare("from", priority);
    this.store(this.heap.ids[this.size], item, this.keyOf(item));
    this.heap.addUnordered(priority);
  }

  heapify(): void {
    this.heap.heapify();
  }

  pop(): T {
    const { heap } = this;
    const last = heap.size - 1;
    const slot = heap.ids[0];
    // Read before the sift, so that a cache miss on the slot is waited out during it.
    const item = this.itemAt(slot);
    heap.sink(0, last, last);
    heap.release(slot);
    this.vacate(slot);
    return item;
  }

  peek(): T {
    return this.itemAt(this.heap.ids[0]);
  }

  peekPriority(): P {
    return this.heap.priorityAt(0);
  }

  itemAt(slot: number): T {
    return this.raw().items[slot];
  }

  /** Returns the slot of the oldest copy of `item`, or -1. */
  find(item: T): number {
    return this.findKey(this.keyOf(item));
  }

  findKey(key: unknown): number {
    return (this.index ?? this.buildIndex()).find(key);
  }

  remove(slot: number): void {
    this.heap.remove(slot);
    this.vacate(slot);
  }

  removeWhere(predicate: (item: T, priority: P) => boolean): number {
    // An item may have copies, so an entry's identity is its arrival number.
    const [kept, accepted] = slotsWhere(predicate, () => [
      this.raw().items,
      this.heap,
      (slot) => this.heap.arrivals[slot],
    ]);
    if (accepted.length > 0) this.heap.retain(kept, accepted);
    for (const slot of accepted) this.vacate(slot);
    return accepted.length;
  }

  clear(): void {
    const { size, ids } = this.heap;
    this.heap.clear();
    for (let position = 0; position < size; position++) this.vacate(ids[position]);
  }

  reorder(ordering: Ordering<P>): void {
    this.moveTo(ordering.blank(kindHeldBy(this.heap)).reserve(this.items.length));
    this.ordering = ordering;
  }

  /** Makes room for `cells` more entries. */
  grow(cells: number): void {
    const { items, keys } = this.raw();
    this.heap.grow(cells);
    this.items = grownItems(items, cells);
    if (keys) this.keys = grownItems(keys, cells);
  }

  /** It drops the index too. */
  trim(): void {
    this.moveTo(this.heap.blank());
  }

  /** The clone builds an index of its own when it needs one. */
  clone(): SlotQueue<T, P> {
    const { items, keys } = this.raw();
    const slots = this.heap.members();
    const ordering = this.ordering.clone();
    const heap = this.heap.copyUnordered(slots, ordering.blank(kindHeldBy(this.heap)));
    const clone = new SlotQueue(ordering, heap, renumbered(items, slots, heap), this.key);
    clone.keys = keys && renumbered(keys, slots, heap);
    return clone;
  }

  first(count: number): T[] {
    return itemsOf(this.raw().items, this.heap.first(count));
  }

  entries(): IterableIterator<[T, P]> {
    return entriesOf(this.raw().items, this.heap, this.heap.first(Infinity)).values();
  }

  entriesByArrival(): [T, P][] {
    this.ordering.guard.check();
    return entriesOf(this.raw().items, this.heap, this.heap.byArrival());
  }

  unordered(): T[] {
    return itemsOf(this.raw().items, this.heap.members());
  }

  allPriorities(): P[] {
    return this.heap.allPriorities();
  }

  isValid(): boolean {
    return this.heap.isValid();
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

  private vacate(slot: number): void {
    const { items, keys, index } = this.raw();
    index?.delete((keys ?? items)[slot], slot);
    items[slot] = undefined as T;
    if (keys) keys[slot] = undefined;
  }

  /** The rare part of adding: refuses the call, or makes the queue ready for it. */
  private prepare(call: string, priority: P): void {
    if (!this.heap.accepts(priority)) this.heap = this.ordering.heapFor(call, priority, this.heap);
    if (this.size === this.items.length) this.grow(growthOf(call, this.size));
  }

  /** Moves the entries to slots 0, 1, 2 and so on, in the empty `heap`. */
  private moveTo(heap: IdHeap<P>): void {
    const slots = this.heap.members();
    this.heap = this.heap.copy(slots, heap);
    this.items = renumbered(this.raw().items, slots, heap);
    this.keys &&= renumbered(this.raw().keys as unknown[], slots, heap);
    this.index = undefined;
  }

  private buildIndex(): ItemIndex {
    const keys = this.raw().keys ?? this.raw().items;
    let index = new ItemIndex(keys, this.heap.members());
    // Only copies of one item need to go in by age.
    if (index.hasCopies) index = new ItemIndex(keys, this.heap.byArrival());
    if (!Object.isFrozen(this)) this.index = index;
    return index;
  }
}

/** Moves what is in `slots` to slots 0, 1, 2 and so on, in as much room as `heap` has. */
function renumbered<V>(cells: V[], slots: number[], heap: IdHeap<unknown>): V[] {
  return itemsWithRoom(itemsOf(cells, slots), heap.ids.length);
}

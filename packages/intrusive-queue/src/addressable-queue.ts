import { checkFunction, codedError, type IdHeap, refusePriority, SlotTable, show } from "@heapworks/heap-core/internal";
import type { PriorityQueue } from "./priority-queue.js";
import { QueueFront } from "./queue-front.js";

/**
 * The queue interface over items in slots and a heap of their slot numbers. A subclass says how an item finds its
 * slot. Every method changes the heap first, since only that can throw, and the slots after.
 */
export abstract class AddressableQueue<T, P> extends QueueFront<T, P> implements PriorityQueue<T, P> {
  protected heap: IdHeap<P>;
  protected table: SlotTable<T>;

  protected constructor(heap: IdHeap<P>, capacity: number) {
    super();
    heap.resize(capacity);
    this.heap = heap;
    this.table = new SlotTable<T>([], capacity);
  }

  /** Returns the slot of `item`, or -1. */
  protected abstract find(item: T): number;
  /** Hears that `item` has left `slot`. */
  protected abstract left(item: T, slot: number): void;
  /** Tells the entry in `slot` from every other, also after slots are reused or renumbered. */
  protected abstract identity(slot: number): unknown;

  get size(): number {
    return this.heap.size;
  }

  has(item: T): boolean {
    return this.find(item) >= 0;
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
    if (!this.move("updatePriority", item, priority)) refuseMissing("updatePriority", item);
  }

  tryUpdatePriority(item: T, priority: P): boolean {
    return this.move("tryUpdatePriority", item, priority);
  }

  remove(item: T): void {
    if (!this.tryRemove(item)) refuseMissing("remove", item);
  }

  tryRemove(item: T): boolean {
    const slot = this.find(item);
    if (slot < 0) return false;
    this.heap.remove(slot);
    this.release(slot, this.heap.size);
    return true;
  }

  removeWhere(predicate: (item: T, priority: P) => boolean): number {
    checkFunction("removeWhere", "predicate", predicate);
    const before = this.heap.members();
    const identities = before.map((slot) => this.identity(slot));
    const verdicts = this.entriesOf(before).map(([item, priority]) => predicate(item, priority));

    // The predicate may have changed the queue. An entry that is not where it was is looked up by identity.
    let accepted: Set<unknown> | undefined;
    const kept: number[] = [];
    const doomed: number[] = [];
    this.heap.members().forEach((slot, position) => {
      const identity = this.identity(slot);
      const stayed = identity === identities[position];
      if (!stayed) accepted ??= new Set(identities.filter((_, index) => verdicts[index]));
      ((stayed ? verdicts[position] : accepted?.has(identity)) ? doomed : kept).push(slot);
    });
    if (doomed.length > 0) this.heap.adopt(this.heap, kept);
    for (let i = 0; i < doomed.length; i++) this.release(doomed[i], kept.length + i);
    return doomed.length;
  }

  clear(): void {
    const { heap } = this;
    if (heap.size > 0) heap.top();
    for (let position = 0; position < heap.size; position++) this.release(heap.ids[position], position);
    heap.clear();
  }

  isValid(): boolean {
    return this.heap.isValid();
  }

  entries(): IterableIterator<[T, P]> {
    return this.entriesOf(this.heap.first(Infinity)).values();
  }

  unordered(): T[] {
    return this.itemsOf(this.heap.members());
  }

  protected first(count: number): T[] {
    return this.itemsOf(this.heap.first(count));
  }

  protected topItem(): T {
    return this.table.items[this.heap.top()];
  }

  protected topPriority(): P {
    return this.heap.priorityOf(this.heap.top());
  }

  protected takeTop(): T {
    const { heap } = this;
    return this.release(heap.pop(), heap.size);
  }

  /** Returns a heap that accepts `priority`, which the present one does not, or throws. */
  protected heapFor(call: string, priority: P): IdHeap<P> {
    refusePriority(call, priority);
  }

  /** Adds an entry, for which there is room, and returns its slot. */
  protected insert(item: T, priority: P): number {
    const { heap, table } = this;
    const slot = table.free[heap.size];
    heap.insert(slot, priority);
    table.items[slot] = item;
    return slot;
  }

  protected move(call: string, item: T, priority: P): boolean {
    const slot = this.find(item);
    if (!this.heap.accepts(priority)) this.heapFor(call, priority);
    if (slot < 0) return false;
    this.heap.move(slot, priority);
    return true;
  }

  protected grow(capacity: number): void {
    this.table.grow(capacity);
    this.heap.resize(capacity);
  }

  /** Moves the entries to slots 0, 1, 2 and so on, in room for `capacity`. Returns the slots they had. */
  protected rebuild(capacity: number): number[] {
    const slots = this.heap.members();
    this.replaceHeap(this.heap.copy(slots, capacity));
    this.table = new SlotTable(this.itemsOf(slots), capacity);
    return slots;
  }

  protected replaceHeap(heap: IdHeap<P>): void {
    // If a `compare` made this call, the sift that it interrupted must see a change.
    this.heap.clear();
    this.heap = heap;
  }

  private release(slot: number, count: number): T {
    const item = this.table.release(slot, count);
    this.left(item, slot);
    return item;
  }

  private itemsOf(slots: number[]): T[] {
    return slots.map((slot) => this.table.items[slot]);
  }

  private entriesOf(slots: number[]): [T, P][] {
    return slots.map((slot) => [this.table.items[slot], this.heap.priorityOf(slot)]);
  }
}

function refuseMissing(call: string, item: unknown): never {
  throw codedError("ERR_NOT_FOUND", call, `${show(item)} is not in this queue; check has first, or use the try method`);
}

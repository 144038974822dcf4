import {
  checkFunction,
  codedError,
  type IdHeap,
  refusePriority,
  resizedItems,
  show,
} from "@heapworks/heap-core/internal";
import type { PriorityQueue } from "./priority-queue.js";
import { QueueFront } from "./queue-front.js";

/**
 * The queue interface over items in slots and a heap of their slot numbers. A subclass says how an item finds its
 * slot. Every method changes the heap first, since only that can throw, and the slots after.
 */
export abstract class AddressableQueue<T, P> extends QueueFront<T, P> implements PriorityQueue<T, P> {
  protected heap: IdHeap<P>;
  /** The item in each slot, and `undefined` in a free one. Its length is the capacity. */
  protected items: T[];

  protected constructor(heap: IdHeap<P>) {
    super();
    this.heap = heap;
    this.items = resizedItems([], 0, heap.ids.length);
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
    this.release(slot);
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
    if (doomed.length > 0) this.heap.retain(kept, doomed);
    for (const slot of doomed) this.release(slot);
    return doomed.length;
  }

  /** Removes every item. O(n). */
  clear(): void {
    const { size, ids } = this.heap;
    this.heap.clear();
    for (let position = 0; position < size; position++) this.release(ids[position]);
  }

  isValid(): boolean {
    return this.heap.isValid();
  }

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, P]> {
    return this.entriesOf(this.heap.first(Infinity)).values();
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    return this.itemsOf(this.heap.members());
  }

  protected first(count: number): T[] {
    return this.itemsOf(this.heap.first(count));
  }

  protected topItem(): T {
    return this.items[this.heap.ids[0]];
  }

  protected topPriority(): P {
    return this.heap.priorityAt(0);
  }

  protected takeTop(): T {
    const slot = this.heap.ids[0];
    // Read before the sift, so that a cache miss on the item is waited out during it.
    const item = this.items[slot];
    this.heap.pop();
    this.items[slot] = undefined as T;
    this.left(item, slot);
    return item;
  }

  /** Returns a heap that accepts `priority`, which the present one does not, or throws. */
  protected heapFor(call: string, priority: P): IdHeap<P> {
    refusePriority(call, priority);
  }

  protected move(call: string, item: T, priority: P): boolean {
    const slot = this.find(item);
    if (!this.heap.accepts(priority)) this.heapFor(call, priority);
    if (slot < 0) return false;
    this.heap.move(slot, priority);
    return true;
  }

  protected grow(capacity: number): void {
    this.heap.resize(capacity);
    this.items = resizedItems(this.items, this.items.length, capacity);
  }

  /** Moves the entries to slots 0, 1, 2 and so on, in the empty `heap`. Returns the slots they had. */
  protected rebuild(heap: IdHeap<P>): number[] {
    const previous = this.heap;
    const slots = previous.members();
    // The new heap is in place while it sorts, so that its guard meets a `compare` that calls back.
    this.heap = heap;
    try {
      previous.copy(slots, heap);
    } catch (error) {
      this.heap = previous;
      throw error;
    }
    this.items = resizedItems(this.itemsOf(slots), slots.length, heap.ids.length);
    return slots;
  }

  private release(slot: number): void {
    this.left(this.items[slot], slot);
    this.items[slot] = undefined as T;
  }

  private itemsOf(slots: number[]): T[] {
    return slots.map((slot) => this.items[slot]);
  }

  private entriesOf(slots: number[]): [T, P][] {
    return slots.map((slot) => [this.items[slot], this.heap.priorityOf(slot)]);
  }
}

function refuseMissing(call: string, item: unknown): never {
  throw codedError("ERR_NOT_FOUND", call, `${show(item)} is not in this queue; check has first, or use the try method`);
}

import { copiedInto, resizedItems } from "./storage.js";

/**
 * Lets items sit still in numbered slots, so that a heap moves only numbers.
 * The owner counts the items, and passes that count in.
 */
export class SlotTable<T> {
  /** The item in each slot; `undefined` in a free one. Its length is the capacity. */
  items: T[];
  /** From the owner's count on, a stack of the free slots. The one freed last, still in cache, is on top. */
  free: Int32Array = new Int32Array(0);

  /** Puts `items` in slots 0, 1, 2 and so on. */
  constructor(items: T[], capacity: number) {
    this.items = items;
    this.grow(capacity);
  }

  grow(capacity: number): void {
    const free = copiedInto<Int32Array>(new Int32Array(capacity), this.free);
    for (let slot = this.free.length; slot < capacity; slot++) free[slot] = slot;
    this.items = resizedItems(this.items, this.items.length, capacity);
    this.free = free;
  }

  /** Empties `slot`, which leaves `count` items, and returns what it held. */
  release(slot: number, count: number): T {
    const item = this.items[slot];
    this.items[slot] = undefined as T;
    this.free[count] = slot;
    return item;
  }
}

import { resizedItems, resizedKeys } from "../storage.js";

/** A list of keys and their items. Whoever adds to it makes room first. */
export class EntryList<T> {
  size = 0;
  keys: Float64Array = resizedKeys([], 0, 0);
  /** Its length is the capacity. Cells from `size` on are `undefined`. */
  items: T[] = resizedItems([], 0, 0);

  reserve(needed: number): void {
    if (needed <= this.items.length) return;
    const capacity = Math.max(needed, 2 * this.items.length);
    this.keys = resizedKeys(this.keys, this.size, capacity);
    this.items = resizedItems(this.items, this.size, capacity);
  }

  clear(): void {
    this.items.fill(undefined as T, 0, this.size);
    this.size = 0;
  }

  copyTo(empty: EntryList<T>): void {
    empty.reserve(this.size);
    empty.keys.set(this.keys.subarray(0, this.size));
    for (; empty.size < this.size; empty.size++) empty.items[empty.size] = this.items[empty.size];
  }
}

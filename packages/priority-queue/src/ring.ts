import { resizedItems } from "@heapworks/heap-core/internal";

/** A first-in-first-out list in a circular array that doubles when full. It checks nothing. */
export class Ring<T> {
  size = 0;
  /** Its length is a power of two. */
  private items: T[] = resizedItems([], 0, 4);
  private head = 0;

  push(item: T): void {
    if (this.size === this.items.length) {
      this.items = resizedItems(this.toArray(), this.size, 2 * this.size);
      this.head = 0;
    }
    this.items[(this.head + this.size++) & (this.items.length - 1)] = item;
  }

  /** Returns the item `index` places from the front. */
  at(index: number): T {
    return this.items[(this.head + index) & (this.items.length - 1)];
  }

  /** Removes and returns the first item of a ring that is not empty. */
  shift(): T {
    const { items, head } = this;
    const item = items[head];
    items[head] = undefined as T;
    this.head = (head + 1) & (items.length - 1);
    this.size--;
    return item;
  }

  /** Returns the first `count` items. */
  toArray(count: number = Infinity): T[] {
    const items = Array<T>(Math.min(count, this.size));
    for (let index = 0; index < items.length; index++) items[index] = this.at(index);
    return items;
  }
}

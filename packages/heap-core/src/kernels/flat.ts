// Sifts in which items move with their keys and nothing records where they are.
import { leastChild } from "./least-child.js";

/** Settles `item`, whose key is at `position`, towards the root. O(log n). */
export function flatSiftUp<T>(keys: Float64Array, items: T[], position: number, item: T): void {
  const key = keys[position];
  while (position > 0) {
    const parent = (position - 1) >> 2;
    const parentKey = keys[parent];
    if (key >= parentKey) break;
    keys[position] = parentKey;
    items[position] = items[parent];
    position = parent;
  }
  keys[position] = key;
  items[position] = item;
}

/** Settles `item`, whose key is at `position`, towards the leaves. O(log n). */
export function flatSiftDown<T>(keys: Float64Array, items: T[], size: number, position: number, item: T): void {
  const key = keys[position];
  for (let first = (position << 2) | 1; first < size; first = (position << 2) | 1) {
    const child = leastChild(keys, first);
    const childKey = keys[child];
    if (childKey >= key) break;
    keys[position] = childKey;
    items[position] = items[child];
    position = child;
  }
  keys[position] = key;
  items[position] = item;
}

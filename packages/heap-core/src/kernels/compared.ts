/*
 * Sifts for a binary heap ordered by a user's function: the children of position p are 2p + 1 and 2p + 2.
 *
 * That function may throw, so a sift has two steps. `find…` makes every comparison and writes nothing; `shift…`
 * then writes and compares nothing. Going down, the search runs to a leaf before it looks at the new item
 * (Wegener's bottom-up sift), which halves the comparisons.
 */
import { type Compare, refuseResult } from "../comparison.js";

export function precedes<T>(compare: Compare<T>, a: T, b: T): boolean {
  const result = compare(a, b);
  return typeof result === "number" ? result < 0 : refuseResult(result);
}

/** Returns where `item` comes to rest when it rises from `position`. O(log n). */
export function findAbove<T>(items: T[], position: number, item: T, compare: Compare<T>): number {
  while (position > 0 && precedes(compare, item, items[(position - 1) >> 1])) position = (position - 1) >> 1;
  return position;
}

/** Returns where `item` comes to rest when it sinks from `start`. O(log n). */
export function findBelow<T>(items: T[], size: number, start: number, item: T, compare: Compare<T>): number {
  let position = start;
  let left = (position << 1) | 1;
  for (; left + 1 < size; left = (position << 1) | 1) {
    position = left + +precedes(compare, items[left + 1], items[left]);
  }
  if (left < size) position = left;
  while (position > start && !precedes(compare, items[position], item)) position = (position - 1) >> 1;
  return position;
}

/** Puts `item` at `target`, and moves the entries between there and the `hole` one step towards the hole. */
export function shift<T>(items: T[], hole: number, target: number, item: T): void {
  for (; hole > target; hole = (hole - 1) >> 1) items[hole] = items[(hole - 1) >> 1];
  for (; target > hole; target = (target - 1) >> 1) {
    const displaced = items[target];
    items[target] = item;
    item = displaced;
  }
  items[hole] = item;
}

/*
 * Sifts for a 4-ary heap ordered by a user's function, which may throw: the heap is then left as it was.
 *
 * Going down, the hole runs to a leaf before the new item is looked at, and the item then climbs (Wegener's bottom-up
 * sift). That takes three comparisons for each level of four, where a binary heap takes four. Near the root their
 * results pick the child by arithmetic, so none is mispredicted. Further down, items are not in the cache, and
 * branches are better: a guess lets the processor start fetching the next level.
 */
import { type Compare, refuseResult } from "../comparison.js";

/** Six whole levels. */
export const CACHED_ENTRIES = 1365;

/** Returns 1 if `a` leaves before `b`, else 0. */
export function precedes<T>(compare: Compare<T>, a: T, b: T): number {
  const result = compare(a, b);
  return typeof result === "number" ? +(result < 0) : refuseResult(result);
}

/** Returns where `item` stops when it climbs from `position`, no higher than `top`. It writes nothing. O(log n). */
export function findAbove<T>(items: T[], position: number, top: number, item: T, compare: Compare<T>): number {
  while (position > top && precedes(compare, item, items[(position - 1) >> 2])) position = (position - 1) >> 2;
  return position;
}

/** Moves the items above `hole` down a step each, as far as `target`, and puts `item` there. */
export function put<T>(items: T[], hole: number, target: number, item: T): void {
  for (; hole > target; hole = (hole - 1) >> 2) items[hole] = items[(hole - 1) >> 2];
  items[hole] = item;
}

/** Replaces the item at `start` with `item`, and settles that towards the leaves. O(log n). */
export function sink<T>(items: T[], size: number, start: number, item: T, compare: Compare<T>): void {
  const displaced = items[start];
  const cached = Math.min(size, CACHED_ENTRIES);
  let hole = start;
  try {
    for (let first = (hole << 2) | 1; first < size; first = (hole << 2) | 1) {
      let child = first;
      if (first + 3 < cached) {
        const left = (first + precedes(compare, items[(first + 1) | 0], items[first])) | 0;
        const right = (first + 2 + precedes(compare, items[(first + 3) | 0], items[(first + 2) | 0])) | 0;
        child = left ^ ((left ^ right) & -precedes(compare, items[right], items[left]));
      } else {
        const end = Math.min(first + 4, size);
        for (let other = first + 1; other < end; other++)
          if (precedes(compare, items[other], items[child])) child = other;
      }
      items[hole] = items[child];
      hole = child;
    }
    put(items, hole, findAbove(items, hole, start, item, compare), item);
  } catch (error) {
    put(items, hole, start, displaced);
    throw error;
  }
}

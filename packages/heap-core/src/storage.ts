/*
 * Heaps and queues keep their entries in plain arrays, which take nanoseconds to make where a typed array can take a
 * microsecond. An array starts as a literal, and grows by `push` or `concat`, so it never has a hole. Keys and items
 * have a function each wherever a cell is read or written: V8 would box the keys to match the items if one served both.
 */
import { checkCount, MAX_SIZE } from "@heapworks/checks";

/** The cells that an array starts with. It grows by multiples of this. */
export const CELLS = 8;
/** Fewer cells than this are added by `push`. For more, one copy of the right size touches much less memory. */
export const MOST_PUSHED = 1024;

/** V8 maps new pages for each array of 128 kB or more, which can cost more than all the pushes that fill it. */
const LONGEST_CHEAP_ARRAY = 16_368;

function wholeCells(count: number): number {
  return (count + CELLS - 1) & -CELLS;
}

/** Returns how many cells to add to a full array. Doubling keeps growth O(1) amortised. It refuses past `MAX_SIZE`. */
export function growthOf(call: string, length: number): number {
  checkCount(call, "size", length + 1);
  return Math.min(length, (length < LONGEST_CHEAP_ARRAY ? LONGEST_CHEAP_ARRAY : MAX_SIZE) - length);
}

/** Returns unboxed floats for `CELLS` entries, and the padding that `least-child.ts` needs. */
export function newKeys(): number[] {
  return [Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity];
}

/** Twice `newKeys`, for a heap that has only two arrays to make. It then grows no sooner than an empty array would. */
export function newLongKeys(): number[] {
  // biome-ignore format: one row for each CELLS
  return [
    Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity,
    Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity,
    Infinity, Infinity, Infinity,
  ];
}

/** Returns `keys`, or a copy, with at least `count` more cells. */
export function grownKeys(keys: number[], count: number): number[] {
  if (count >= MOST_PUSHED) return joined(keys, newKeys(), count);
  for (; count > 0; count -= CELLS)
    keys.push(Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity);
  return keys;
}

export function newItems<T>(): T[] {
  return [undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined] as T[];
}

export function newLongItems<T>(): T[] {
  // biome-ignore format: one row for each CELLS
  return [
    undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined,
    undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined,
  ] as T[];
}

/** Returns `items`, or a copy, with at least `count` more cells. */
export function grownItems<T>(items: (T | undefined)[], count: number): T[] {
  if (count >= MOST_PUSHED) return joined(items as T[], newItems(), count);
  for (; count > 0; count -= CELLS)
    items.push(undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined);
  return items as T[];
}

/** Returns a copy of `cells` with at least `count` more, which are like those of `blank`. */
export function joined<T>(cells: T[], blank: T[], count: number): T[] {
  count = wholeCells(count);
  while (blank.length ** 2 < count) blank = blank.concat(blank);
  return cells.concat(...Array((count / blank.length) | 0).fill(blank), blank.slice(0, count % blank.length));
}

/** Copies as much of an array as `count` entries need. */
export function trimmed<T>(cells: T[], count: number, padding = 0): T[] {
  return cells.slice(0, wholeCells(count || 1) + padding);
}

/** Copies items into room for at least `capacity`. */
export function itemsWithRoom<T>(items: readonly T[], capacity: number): T[] {
  const cells = grownItems<T>(newItems(), capacity - CELLS);
  for (let i = 0; i < items.length; i++) cells[i] = items[i];
  return cells;
}

// Sifts over integer ids that keep `positions[id]` true, so that an entry can be found, moved and removed.
import { leastChild } from "./least-child.js";

/** The arrays of a heap of ids. `keys` and `ids` are indexed by position. */
export interface TrackedArrays {
  readonly keys: Float64Array;
  readonly ids: Int32Array;
  readonly positions: Int32Array;
}

/** Settles `id`, whose key is at `position`, towards the root. O(log n). */
export function trackedSiftUp({ keys, ids, positions }: TrackedArrays, position: number, id: number): void {
  const key = keys[position];
  while (position > 0) {
    const parent = (position - 1) >> 2;
    const parentKey = keys[parent];
    // It passes its equals, so that A* follows one of many equally good paths instead of widening all of them.
    if (key > parentKey) break;
    const moved = ids[parent];
    keys[position] = parentKey;
    ids[position] = moved;
    positions[moved] = position;
    position = parent;
  }
  keys[position] = key;
  ids[position] = id;
  positions[id] = position;
}

/** Settles `id`, whose key is at `position`, towards the leaves. O(log n). */
export function trackedSiftDown(
  { keys, ids, positions }: TrackedArrays,
  size: number,
  position: number,
  id: number,
): void {
  const key = keys[position];
  for (let first = (position << 2) | 1; first < size; first = (position << 2) | 1) {
    const child = leastChild(keys, first);
    const childKey = keys[child];
    if (childKey >= key) break;
    const moved = ids[child];
    keys[position] = childKey;
    ids[position] = moved;
    positions[moved] = position;
    position = child;
  }
  keys[position] = key;
  ids[position] = id;
  positions[id] = position;
}

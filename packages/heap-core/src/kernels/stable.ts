// The tracked sifts, with equal keys ordered by arrival. Arrivals are read only once a tie shows.
import { leastChild } from "./least-child.js";
import type { TrackedArrays } from "./tracked.js";

/** The arrays of a stable heap of ids. `arrivals` is indexed by id. */
export interface StableArrays extends TrackedArrays {
  readonly arrivals: Float64Array;
}

/** Settles `id`, whose key is at `position`, towards the root. O(log n). */
export function stableSiftUp({ keys, ids, positions, arrivals }: StableArrays, position: number, id: number): void {
  const key = keys[position];
  while (position > 0) {
    const parent = (position - 1) >> 2;
    const parentKey = keys[parent];
    if (key > parentKey) break;
    const moved = ids[parent];
    if (key >= parentKey && arrivals[id] > arrivals[moved]) break;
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
export function stableSiftDown(heap: StableArrays, size: number, position: number, id: number): void {
  const { keys, ids, positions, arrivals } = heap;
  const key = keys[position];
  for (let first = (position << 2) | 1; first < size; first = (position << 2) | 1) {
    let child = leastChild(keys, first);
    const childKey = keys[child];
    if (childKey > key) break;
    const equals =
      +(keys[first] <= childKey) +
      +(keys[(first + 1) | 0] <= childKey) +
      +(keys[(first + 2) | 0] <= childKey) +
      +(keys[(first + 3) | 0] <= childKey);
    if (equals > 1) child = earliestEqual(heap, child, Math.min(first + 4, size));
    const moved = ids[child];
    if (childKey >= key && arrivals[moved] > arrivals[id]) break;
    keys[position] = childKey;
    ids[position] = moved;
    positions[moved] = position;
    position = child;
  }
  keys[position] = key;
  ids[position] = id;
  positions[id] = position;
}

/** Among the positions from `best` up to `end` that share its key, returns the one that arrived first. */
function earliestEqual({ keys, ids, arrivals }: StableArrays, best: number, end: number): number {
  const key = keys[best];
  for (let other = best + 1; other < end; other++) {
    if (keys[other] === key && arrivals[ids[other]] < arrivals[ids[best]]) best = other;
  }
  return best;
}

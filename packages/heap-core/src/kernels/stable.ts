// The tracked sifts, with equal keys ordered by arrival. Arrivals are read only once a tie shows.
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
    // `leastChild`, written out so that the tie test can use the same four loads.
    const a = keys[first];
    const b = keys[(first + 1) | 0];
    const c = keys[(first + 2) | 0];
    const d = keys[(first + 3) | 0];
    const inLeft = +(b < a);
    const right = (+(c < a) & +(c < b)) | (+(d < a) & +(d < b));
    let child = (first + right + right + (inLeft ^ ((inLeft ^ +(d < c)) & right))) | 0;
    const childKey = keys[child];
    if (childKey > key) break;
    if (+(a > childKey) + +(b > childKey) + +(c > childKey) + +(d > childKey) < 3) {
      for (let other = child + 1; other < first + 4 && other < size; other++) {
        if (keys[other] === childKey && arrivals[ids[other]] < arrivals[ids[child]]) child = other;
      }
    }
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

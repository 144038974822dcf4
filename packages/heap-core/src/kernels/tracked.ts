// Sifts over integer ids that keep `positions[id]` true, so that an entry can be found, moved and removed.
// The layout is that of `flat.ts`. A stable heap orders equal keys by arrival, which it reads only once a tie shows.

/** The arrays of a heap of ids. `keys` and `ids` are indexed by position, the others by id. */
interface TrackedArrays {
  readonly keys: Float64Array;
  readonly ids: Int32Array;
  readonly positions: Int32Array;
  readonly arrivals: Float64Array;
  readonly stable: boolean;
}

/** Settles `id`, whose key is at `position`, towards the root. O(log n). */
export function trackedSiftUp(
  { keys, ids, positions, arrivals, stable }: TrackedArrays,
  position: number,
  id: number,
): void {
  const key = keys[position];
  while (position > 0) {
    const parent = (position - 1) >> 2;
    const parentKey = keys[parent];
    if (key > parentKey) break;
    const moved = ids[parent];
    // Unless stable, it passes its equals, so that A* follows one of many equally good paths instead of all.
    if (stable && key >= parentKey && arrivals[id] > arrivals[moved]) break;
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
export function trackedSiftDown(heap: TrackedArrays, size: number, position: number, id: number): void {
  const { keys, ids, positions, arrivals, stable } = heap;
  const key = keys[position];
  for (let first = (position << 2) | 1; first < size; first = (position << 2) | 1) {
    // `leastChild`, written out so that the tie test shares its loads. That also makes this function too long for V8
    // to inline, which leaves it room to inline the callers, and so to pass priorities unboxed.
    const a = keys[first];
    const b = keys[(first + 1) | 0];
    const c = keys[(first + 2) | 0];
    const d = keys[(first + 3) | 0];
    const inLeft = +(b < a);
    const right = (+(c < a) & +(c < b)) | (+(d < a) & +(d < b));
    let child = (first + right + right + (inLeft ^ ((inLeft ^ +(d < c)) & right))) | 0;
    let childKey = keys[child];
    if (childKey > key) break;
    if (stable && +(a > childKey) + +(b > childKey) + +(c > childKey) + +(d > childKey) < 3) {
      for (let other = child + 1; other < first + 4 && other < size; other++) {
        if (keys[other] === childKey && arrivals[ids[other]] < arrivals[ids[child]]) child = other;
      }
      // Equal keys may still differ, as 0 and -0 do.
      childKey = keys[child];
    }
    const moved = ids[child];
    if (childKey >= key && (!stable || arrivals[moved] > arrivals[id])) break;
    keys[position] = childKey;
    ids[position] = moved;
    positions[moved] = position;
    position = child;
  }
  keys[position] = key;
  ids[position] = id;
  positions[id] = position;
}

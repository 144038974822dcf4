/*
 * Typed arrays, for the two heaps that plain arrays do not suit. `IndexedHeap` has more ids than one can hold, and
 * the ladder of a `QuickHeap` is built only for many entries, which it moves in bulk.
 */
import { allocate } from "@heapworks/checks";

/**
 * A buffer takes a microsecond to make, and a view of one a twentieth of that, so small arrays are cut from a common
 * slab, as Node's are for `Buffer`. No part of a slab is used twice, and a live array keeps its whole slab alive.
 */
const SLAB_BYTES = 16_384;
const MOST_BYTES_FROM_SLAB = 2048;

let slab: ArrayBuffer | undefined;
let used = SLAB_BYTES;

/** Takes `bytes` from the slab, which it may replace, and returns their offset. */
function cut(bytes: number): number {
  if (used + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const offset = used;
  used += (bytes + 7) & -8;
  return offset;
}

function whole<A>(Type: new (length: number) => A, length: number): A {
  return allocate("capacity", "hold fewer entries", () => new Type(length));
}

/** Returns `length` zeros. */
export function float64s(length: number): Float64Array {
  if (length === 0 || 8 * length > MOST_BYTES_FROM_SLAB) return whole(Float64Array, length);
  const offset = cut(8 * length);
  return new Float64Array(slab as ArrayBuffer, offset, length);
}

/** Returns `length` zeros. */
export function int32s(length: number): Int32Array {
  if (length === 0 || 4 * length > MOST_BYTES_FROM_SLAB) return whole(Int32Array, length);
  const offset = cut(4 * length);
  return new Int32Array(slab as ArrayBuffer, offset, length);
}

/** Copies as much of `values` as fits into `target`, and returns it. */
export function copiedInto<A extends Int32Array | Float64Array>(target: A, values: Int32Array | Float64Array): A {
  target.set(values.length > target.length ? values.subarray(0, target.length) : values);
  return target;
}

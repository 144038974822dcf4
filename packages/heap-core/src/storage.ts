import { allocate, checkCount, MAX_SIZE } from "@heapworks/checks";

/** The capacity to grow to when `needed` cells do not fit. Doubling keeps growth O(1) amortised. */
export function grownCapacity(call: string, needed: number, limit: number = MAX_SIZE): number {
  return Math.min(Math.max(2 * checkCount(call, "size", needed, 0, limit) - 2, 16), limit);
}

export function typedArray<A>(Type: new (length: number) => A, length: number): A {
  return allocate("capacity", "hold fewer entries", () => new Type(length));
}

/** Copies keys into room for `capacity`, with the `Infinity` padding that the numeric kernels need. */
export function resizedKeys(keys: ArrayLike<number>, size: number, capacity: number): Float64Array {
  const resized = typedArray(Float64Array, capacity + 3).fill(Infinity, size);
  for (let i = 0; i < size; i++) resized[i] = keys[i];
  return resized;
}

/** Copies items into room for `capacity`. Filling gives every such array one elements kind, whatever it holds. */
export function resizedItems<T>(items: readonly T[], size: number, capacity: number): T[] {
  const resized = Array(capacity).fill(undefined);
  for (let i = 0; i < size; i++) resized[i] = items[i];
  return resized;
}

/** Copies as much of `values` as fits into `target`, and returns it. */
export function copiedInto<A extends Int32Array | Float64Array>(target: A, values: Int32Array | Float64Array): A {
  target.set(values.subarray(0, target.length));
  return target;
}

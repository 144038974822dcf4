/** Whether `count` items are so few of `size` that they should be found without copying the heap. */
export function isFew(count: number, size: number): boolean {
  return 100 * count < size;
}

/** Returns the positions of the first few entries of a heap, without reading the others. O(count^2 arity). */
export function leadingPositions(
  count: number,
  size: number,
  arity: number,
  precedes: (a: number, b: number) => boolean,
): number[] {
  const leading: number[] = [];
  const candidates = [0];
  while (leading.length < Math.min(count, size)) {
    const next = candidates.reduce((best, other) => (precedes(other, best) ? other : best));
    candidates.splice(candidates.indexOf(next), 1);
    leading.push(next);
    for (let child = arity * next + 1; child <= arity * next + arity && child < size; child++) candidates.push(child);
  }
  return leading;
}

/*
 * The numeric kernels work on a 4-ary heap in `keys`: the children of position p are 4p + 1 to 4p + 4, and no
 * child's key is below its parent's. Every cell after the last entry holds Infinity, and there are at least three,
 * so a partial family needs no bounds test. A sift moves a hole instead of swapping, and takes its key from
 * `keys`, because passing a float to a function that is not inlined allocates.
 *
 * In these two sifts, items move with their keys and nothing records where they are.
 */

/**
 * Returns the position of the least of the four keys from `first`; the leftmost if they tie, so never padding.
 * The six comparisons are independent and feed no branch: the processor runs them together and mispredicts none.
 */
function leastChild(keys: Float64Array, first: number): number {
  const a = keys[first];
  const b = keys[(first + 1) | 0];
  const c = keys[(first + 2) | 0];
  const d = keys[(first + 3) | 0];
  const inLeft = +(b < a);
  const right = (+(c < a) & +(c < b)) | (+(d < a) & +(d < b));
  return (first + right + right + (inLeft ^ ((inLeft ^ +(d < c)) & right))) | 0;
}

/** Settles `item`, whose key is at `position`, towards the root. O(log n). */
export function flatSiftUp<T>(keys: Float64Array, items: T[], position: number, item: T): void {
  const key = keys[position];
  while (position > 0) {
    const parent = (position - 1) >> 2;
    const parentKey = keys[parent];
    if (key >= parentKey) break;
    keys[position] = parentKey;
    items[position] = items[parent];
    position = parent;
  }
  keys[position] = key;
  items[position] = item;
}

/** Settles `item`, whose key is at `position`, towards the leaves. O(log n). */
export function flatSiftDown<T>(keys: Float64Array, items: T[], size: number, position: number, item: T): void {
  const key = keys[position];
  for (let first = (position << 2) | 1; first < size; first = (position << 2) | 1) {
    const child = leastChild(keys, first);
    const childKey = keys[child];
    if (childKey >= key) break;
    keys[position] = childKey;
    items[position] = items[child];
    position = child;
  }
  keys[position] = key;
  items[position] = item;
}

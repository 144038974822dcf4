/*
 * Every numeric heap here is 4-ary, in `keys`: the children of position p are 4p + 1 to 4p + 4, and no child's key is
 * below its parent's. At least three cells after the last entry hold Infinity, so a partial
 * family needs no bounds test. A sift moves a hole instead of swapping. A sift down reads its key from `keys`, because
 * passing a float to a function that is not inlined allocates. When it sinks the last entry, that key is still in the
 * first cell of the padding; it does no harm there, since a child that ties with the sinking entry stops it.
 */

/** The cells of Infinity after the last entry. */
export const PADDING = 3;

/**
 * Returns the position of the least of the four keys from `first`; the leftmost if they tie, so never padding.
 * The six comparisons are independent and feed no branch: the processor runs them together and mispredicts none.
 * The heaps on plain arrays write it out, since one function for both kinds of array would make all a fifth slower.
 */
export function leastChild(keys: Float64Array, first: number): number {
  const a = keys[first];
  const b = keys[(first + 1) | 0];
  const c = keys[(first + 2) | 0];
  const d = keys[(first + 3) | 0];
  const inLeft = +(b < a);
  const right = (+(c < a) & +(c < b)) | (+(d < a) & +(d < b));
  return (first + right + right + (inLeft ^ ((inLeft ^ +(d < c)) & right))) | 0;
}

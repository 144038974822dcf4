/** A number and its two words, on the same bytes. */
type FloatViews = [float: Float64Array, halves: Int32Array];

let views: FloatViews | undefined;

/** Returns the one pair that this thread needs, since each use reads back at once what it wrote. */
export function floatViews(): FloatViews {
  if (!views) {
    const buffer = new ArrayBuffer(8);
    views = [new Float64Array(buffer), new Int32Array(buffer)];
  }
  return views;
}

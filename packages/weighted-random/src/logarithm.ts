const TWO_TO_64 = 4_294_967_296 * 4_294_967_296;

let bits: DataView | undefined;

/** The natural logarithm of a finite number from 0. Unlike `Math.log`, it gives the same bits on every engine. */
export function logarithm(value: number): number {
  if (value === 0) return -Infinity;
  bits ??= new DataView(new ArrayBuffer(8));
  const small = value < 1e-300;
  bits.setFloat64(0, small ? value * TWO_TO_64 : value);
  const high = bits.getInt32(0);
  // value = m * 2^exponent, with m from about the root of 1/2 to the root of 2.
  const exponent = (high - 0x3fe6a09e) >> 20;
  bits.setInt32(0, high - (exponent << 20));
  const m = bits.getFloat64(0);
  // ln m = 2 atanh s = 2 (s + s^3/3 + s^5/5 + ...), and |s| < 0.172, so eleven terms are enough.
  const s = (m - 1) / (m + 1);
  const z = s * s;
  const tail = 1 / 13 + z * (1 / 15 + z * (1 / 17 + z * (1 / 19 + z / 21)));
  const series = 1 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * (1 / 9 + z * (1 / 11 + z * tail)))));
  return 2 * s * series + (small ? exponent - 64 : exponent) * Math.LN2;
}

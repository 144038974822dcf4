/*
 * xoshiro128++ (Blackman and Vigna, 2018), on four words of state.
 *
 * Users store seeds and states, so nothing in this package that a pick depends on may ever change. For the same
 * reason it uses only + - * / and integer operations, which every engine rounds alike, and writes powers as literals.
 */
import { refuse } from "@heapworks/checks";

/** 2^53: how many values a draw can have. */
export const DRAWS = 9_007_199_254_740_992;

/** Returns a multiple of 2^-53 in [0, 1), from the high 27 bits of one output and the high 26 of the next. */
export function nextFloat(state: Int32Array): number {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  // Two steps are written out, so that the state is loaded and stored once.
  let sum = (a + d) | 0;
  const high = (((sum << 7) | (sum >>> 25)) + a) >>> 5;
  c ^= a;
  d ^= b;
  let shifted = b << 9;
  b ^= c;
  a ^= d;
  c ^= shifted;
  d = (d << 11) | (d >>> 21);

  sum = (a + d) | 0;
  const low = (((sum << 7) | (sum >>> 25)) + a) >>> 6;
  c ^= a;
  d ^= b;
  shifted = b << 9;
  state[0] = a ^ d;
  state[1] = b ^ c;
  state[2] = c ^ shifted;
  state[3] = (d << 11) | (d >>> 21);
  return (high * 67_108_864 + low) / DRAWS;
}

/** Returns the state for a seed. Every bit of the seed reaches every word, so neighbouring seeds are unrelated. */
export function stateOf(call: string, seed: number | string): Int32Array {
  // The first words of the fraction of pi.
  const state = Int32Array.of(0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344);
  if (typeof seed === "string") {
    for (let i = 0; i < seed.length; i++) absorb(state, seed.charCodeAt(i));
    absorb(state, seed.length);
  } else {
    if (!Number.isFinite(seed)) refuse(call, "seed", "a finite number or a string", seed);
    const bits = new DataView(new ArrayBuffer(8));
    // Adding 0 turns -0 into 0.
    bits.setFloat64(0, seed + 0);
    for (const word of [bits.getInt32(0), bits.getInt32(4), -1]) absorb(state, word);
  }
  for (let round = 1; round <= 8; round++) absorb(state, round);
  // The generator never leaves a state of all zeros.
  if (state.every((word) => word === 0)) state[0] = 1;
  return state;
}

/** One round that loses no state, with the finaliser of Appleby's MurmurHash3. */
function absorb(state: Int32Array, input: number): void {
  let word = state[0] ^ input;
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  word ^= word >>> 16;
  state[0] = state[1] + word;
  state[1] = state[2];
  state[2] = state[3];
  state[3] = word;
}

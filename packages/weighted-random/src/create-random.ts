import { refuse } from "@heapworks/checks";
import { nextFloat, stateOf } from "./xoshiro.js";

/** A generator whose state can be saved and restored. */
export interface SeededRandom {
  /** Returns the next number in [0, 1), with 53 random bits. O(1). */
  (): number;
  /** Returns the generator's state, as `"xoshiro128++:"` and 32 hex digits. Every later release reads it. O(1). */
  getState(): string;
  /**
   * Goes to a state that {@link getState} gave, on this generator or another. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for any other value.
   */
  setState(state: string): void;
}

const SAVED = /^xoshiro128\+\+:(?!0{32})([\da-f]{8})([\da-f]{8})([\da-f]{8})([\da-f]{8})$/;

/**
 * Returns a replacement for `Math.random` that gives the same numbers for the same seed, on every engine and in every
 * release. It is xoshiro128++, and is not for cryptography. The seeds `1` and `"1"` differ. O(the seed's length).
 *
 * @throws `ERR_INVALID_ARGUMENT` unless `seed` is a finite number or a string.
 *
 * @example
 * ```ts
 * import { createRandom } from "@heapworks/weighted-random";
 *
 * const random = createRandom("world 7");
 * const saved = random.getState();
 * const roll = random();
 * random.setState(saved);
 * console.log(random() === roll); // true
 * ```
 */
export function createRandom(seed: number | string): SeededRandom {
  const state = stateOf("createRandom", seed);
  return Object.assign(() => nextFloat(state), {
    getState: (): string =>
      `xoshiro128++:${Array.from(state, (word) => (word >>> 0).toString(16).padStart(8, "0")).join("")}`,
    setState: (saved: string): void => {
      const match = typeof saved === "string" && SAVED.exec(saved);
      if (!match) refuse("setState", "state", "what getState returned", saved);
      state.set(match.slice(1).map((word) => Number.parseInt(word, 16)));
    },
  });
}

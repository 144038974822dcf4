import { checkRange, codedError, copyOf, NO_OPTIONS, refuse } from "@heapworks/checks";
import { drawFrom, hasAtMostRandom, integerAt, type RandomOptions, Source } from "./source.js";
import { DRAWS } from "./xoshiro.js";

/** Options of {@link randomInt}. */
export interface RandomIntOptions extends RandomOptions {
  /** An integer, or several, never to return. Those outside the range are ignored. */
  except?: number | Iterable<number> | undefined;
}

const RANDOM_INT_OPTIONS: readonly string[] = ["except", "random", "seed"];

/**
 * Returns an integer from `min` to `max`, both included, each equally likely. A `seed` starts afresh at each call, so
 * for a sequence pass `random: createRandom(seed)`. O(1), or O(e log e) with e exceptions.
 *
 * @throws `ERR_INVALID_ARGUMENT` unless the ends are safe integers in order, `ERR_TOO_LARGE` for a range of over 2^53
 * values, `ERR_EMPTY` if `except` leaves none.
 *
 * @example
 * ```ts
 * import { randomInt } from "@heapworks/weighted-random";
 *
 * console.log(randomInt(1, 3, { except: [1, 3] })); // 2
 * ```
 */
export function randomInt(min: number, max: number, options: RandomIntOptions = NO_OPTIONS): number {
  checkRange("randomInt", min, max);
  // A plain roll makes no `Source`, with which it is too long for the engine to inline, and takes half as long again.
  if (max - min < DRAWS && hasAtMostRandom(options) && options.except === undefined) {
    const value = integerAt(drawFrom("randomInt", options.random), max - min + 1);
    if (value <= max - min) return min + value;
  }
  return integerFromSource(min, max, options);
}

function integerFromSource(min: number, max: number, options: RandomIntOptions): number {
  const call = "randomInt";
  if (max - min >= DRAWS) refuse(call, "max", `at most ${min + (DRAWS - 1)}`, max, "ERR_TOO_LARGE");
  const source = new Source(call, options, RANDOM_INT_OPTIONS);
  const skipped = options.except === undefined ? [] : within(min, max, options.except);
  const count = max - min + 1 - skipped.length;
  if (count === 0) throw codedError("ERR_EMPTY", call, `except leaves nothing from ${min} to ${max}; widen the range`);
  let value = min + source.below(call, count);
  for (const gap of skipped) if (gap <= value) value++;
  return value;
}

/** Returns the distinct exceptions that are in range, in ascending order. */
function within(min: number, max: number, except: number | Iterable<number>): number[] {
  const values =
    typeof except === "object" && except?.[Symbol.iterator]
      ? copyOf("randomInt", "except", except)
      : [except as number];
  for (const value of values)
    if (!Number.isInteger(value)) refuse("randomInt", "except", "one or more integers", value);
  const sorted = values.filter((value) => value >= min && value <= max).sort((a, b) => a - b);
  return sorted.filter((value, index) => index === 0 || value !== sorted[index - 1]);
}

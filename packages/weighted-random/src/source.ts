import { checkFunction, checkOptions, codedError, NO_OPTIONS, refuse } from "@heapworks/checks";
import { DRAWS, nextFloat, stateOf } from "./xoshiro.js";

/** Where chance comes from. Give one of the two, or neither for `Math.random`. */
export interface RandomOptions {
  /** Returns numbers in [0, 1). Any other result gets `ERR_INVALID_ARGUMENT`. */
  random?: (() => number) | undefined;
  /** Gives the picks that `random: createRandom(seed)` gives, on every engine and in every release. */
  seed?: number | string | undefined;
}

const RANDOM_OPTIONS: readonly string[] = ["random", "seed"];

/** A fair generator fails a try less than half the time, so only a stuck one gets this far. */
const MAX_TRIES = 128;

/** The checked numbers of a picker. */
export class Source {
  private readonly state: Int32Array | undefined;
  private readonly random: (() => number) | undefined;

  /** `known` may name more options, which the caller reads. */
  constructor(call: string, options: RandomOptions, known: readonly string[] = RANDOM_OPTIONS) {
    this.state = hasAtMostRandom(options) ? undefined : checkedState(call, options, known);
    this.random = options.random;
  }

  /** Returns the source that `options` names, or if they name none, one that goes on as this one would. */
  clone(options: RandomOptions): Source {
    const given = new Source("clone", options);
    if (given.state || given.random) return given;
    if (!this.state) return this;
    const clone = new Source("clone", { seed: 0 });
    clone.state?.set(this.state);
    return clone;
  }

  /** Returns a number in [0, 1). */
  next(call: string): number {
    return this.state === undefined ? drawFrom(call, this.random) : nextFloat(this.state);
  }

  /** Returns an integer below `count`, at most 2^53, each equally likely. */
  below(call: string, count: number): number {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const value = integerAt(this.next(call), count);
      if (value < count) return value;
    }
    return count - 1;
  }
}

/** Returns the checked result of the user's `random`, or of `Math.random`. */
export function drawFrom(call: string, random: (() => number) | undefined): number {
  const value = random ? random() : Math.random();
  if (!(typeof value === "number" && value >= 0 && value < 1)) refuse(call, "the result of random", "in [0, 1)", value);
  return value;
}

/**
 * Gives each integer below `count` an equal share of the draws, by their high bits. The few draws that are left over give
 * `count` or more, and must be made again.
 */
export function integerAt(draw: number, count: number): number {
  return Math.floor(Math.floor(draw * DRAWS) / Math.floor(DRAWS / count));
}

/** The usual options of a single roll. The general check would take longer than the roll. */
export function hasAtMostRandom(options: RandomOptions): boolean {
  if (options === NO_OPTIONS) return true;
  if (typeof options !== "object" || typeof options?.random !== "function" || options.seed !== undefined) return false;
  for (const name in options) if (name !== "random") return false;
  return true;
}

/** Checks the options, and returns the generator's state if they have a seed. */
function checkedState(call: string, options: RandomOptions, known: readonly string[]): Int32Array | undefined {
  checkOptions(call, options, known);
  const { random, seed } = options;
  if (random !== undefined) {
    checkFunction(call, "random", random);
    if (seed !== undefined) throw codedError("ERR_INVALID_ARGUMENT", call, "random and seed are both given; drop one");
  }
  return seed === undefined ? undefined : stateOf(call, seed);
}

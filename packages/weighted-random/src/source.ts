import { checkFunction, checkOptions, codedError, refuse } from "@heapworks/checks";
import { DRAWS, nextFloat, stateOf } from "./xoshiro.js";

/** Where chance comes from. Give one of the two, or neither for `Math.random`. */
export interface RandomOptions {
  /** Returns numbers in [0, 1). Any other result gets `ERR_INVALID_ARGUMENT`. */
  random?: (() => number) | undefined;
  /** Gives the picks that `random: createRandom(seed)` gives, on every engine and in every release. */
  seed?: number | string | undefined;
}

const RANDOM_OPTIONS = ["random", "seed"];

/** A fair generator fails a try less than half the time, so only a stuck one gets this far. */
const MAX_TRIES = 128;

/** The checked numbers of a picker. */
export class Source {
  private readonly state: Int32Array | undefined;
  private readonly random: (() => number) | undefined;

  /** `more` names an option that the caller reads. */
  constructor(call: string, options: RandomOptions, more?: string) {
    checkOptions(call, options, more ? [more, ...RANDOM_OPTIONS] : RANDOM_OPTIONS);
    const { random, seed } = options;
    if (random !== undefined) {
      checkFunction(call, "random", random);
      if (seed !== undefined)
        throw codedError("ERR_INVALID_ARGUMENT", call, "random and seed are both given; drop one");
    }
    this.state = seed === undefined ? undefined : stateOf(call, seed);
    this.random = random;
  }

  /** Returns a number in [0, 1). */
  next(call: string): number {
    if (this.state !== undefined) return nextFloat(this.state);
    const { random } = this;
    const value = random ? random() : Math.random();
    if (!(typeof value === "number" && value >= 0 && value < 1))
      refuse(call, "the result of random", "in [0, 1)", value);
    return value;
  }

  /** Returns an integer below `count`, at most 2^53, each equally likely. It uses a draw's high bits. */
  below(call: string, count: number): number {
    const share = Math.floor(DRAWS / count);
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const value = Math.floor(Math.floor(this.next(call) * DRAWS) / share);
      if (value < count) return value;
    }
    return count - 1;
  }
}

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
    this.state = options === NO_OPTIONS || hasOnlyRandom(options) ? undefined : checkedState(call, options, known);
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
    const value = Math.floor(Math.floor(this.next(call) * DRAWS) / share);
    return value < count ? value : this.belowAgain(call, count, share);
  }

  /** A second try is rare. Apart from the first, it lets the engine inline that, and make no `Source` for one roll. */
  private belowAgain(call: string, count: number, share: number): number {
    for (let tries = 1; tries < MAX_TRIES; tries++) {
      const value = Math.floor(Math.floor(this.next(call) * DRAWS) / share);
      if (value < count) return value;
    }
    return count - 1;
  }
}

/** The usual options of a single roll. The general check would take longer than the roll. */
function hasOnlyRandom(options: RandomOptions): boolean {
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

import type { RandomOptions } from "./source.js";
import { WeightedItems } from "./weighted-items.js";

class Alternating<T> extends WeightedItems<T> {
  /** At first, a value that is no item. */
  private previous: T = {} as T;

  constructor(entries: Iterable<readonly [T, number]>, options: RandomOptions) {
    super("NoRepeatPicker", entries, options);
  }

  get [Symbol.toStringTag](): string {
    return "NoRepeatPicker";
  }

  pick(): T {
    const draw = this.drawOther("pick", this.previous);
    this.previous = this.otherAt("pick", this.previous, draw);
    return this.previous;
  }
}

/**
 * Picks by weight, but never the same item twice running. A heavy item therefore comes up less often than its weight
 * alone would say, and at most every other time.
 *
 * @example
 * ```ts
 * import { NoRepeatPicker } from "@heapworks/weighted-random";
 *
 * const footsteps = new NoRepeatPicker([["left", 99], ["right", 1]]);
 * console.log(footsteps.pick() === footsteps.pick()); // false
 * ```
 */
export class NoRepeatPicker<T> {
  private readonly items: Alternating<T>;

  /**
   * Makes a picker of `[item, weight]` pairs. A repeated item's weights add up. O(n).
   * @throws What {@link WeightedTable}'s constructor throws.
   */
  constructor(entries: Iterable<readonly [T, number]>, options: RandomOptions = {}) {
    this.items = new Alternating(entries, options);
  }

  /**
   * Picks by weight among all items but the last one picked. O(log n), with no retries.
   * @throws `ERR_EMPTY` if no other weight is positive.
   */
  pick(): T {
    return this.items.pick();
  }

  /** Returns what `JSON.stringify` writes: the `[item, weight]` pairs, without the last pick. O(n). */
  toJSON(): [T, number][] {
    return this.items.toJSON();
  }
}

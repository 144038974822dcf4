import { NO_OPTIONS, refuse, twinOf } from "@heapworks/checks";
import { type RandomOptions, Source } from "./source.js";
import { WeightedItems } from "./weighted-items.js";

/** Options of {@link NoRepeatPicker}. */
export interface NoRepeatPickerOptions<T> extends RandomOptions {
  /** The item that the first pick must avoid: the `previous` of a saved picker. It must be one of the items. */
  previous?: T | undefined;
}

/** Stands for the last pick before there is one. */
const NO_PICK: unknown = /* @__PURE__ */ Symbol("no pick");

class Alternating<T> extends WeightedItems<T> {
  previous: T = NO_PICK as T;

  constructor(entries: Iterable<unknown>, source: Source) {
    super("NoRepeatPicker", entries, source);
  }

  get [Symbol.toStringTag](): string {
    return "NoRepeatPicker";
  }

  pick(): T {
    const draw = this.drawOther("pick", this.previous);
    this.previous = this.otherAt("pick", this.previous, draw);
    return this.previous;
  }

  clone(options: RandomOptions): Alternating<T> {
    const clone = new Alternating<T>([], this.source.clone(options));
    clone.weights = this.weights;
    clone.previous = this.previous;
    return clone;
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
  private items: Alternating<T>;

  /** Makes a picker of the entries of a table or a set. O(n). */
  constructor(other: Iterable<T> & { toJSON(): [T, number][] }, options?: NoRepeatPickerOptions<T>);
  /**
   * Makes a picker of `[item, weight]` pairs. A repeated item's weights add up. O(n).
   * @throws What {@link WeightedTable}'s constructor throws; `ERR_INVALID_ARGUMENT` if `previous` is none of the items.
   */
  constructor(entries: Iterable<readonly [T, number]>, options?: NoRepeatPickerOptions<T>);
  constructor(entries: Iterable<unknown>, options: NoRepeatPickerOptions<T> = NO_OPTIONS) {
    this.items = new Alternating(entries, new Source("NoRepeatPicker", options, ["previous", "random", "seed"]));
    const { previous } = options;
    if (previous === undefined) return;
    if (!this.items.has(previous))
      refuse("NoRepeatPicker", "previous", "one of the items, and not a copy of one", previous);
    this.items.previous = previous;
  }

  /** The last pick, or `undefined` before the first. Save it, and pass it as the option of the same name. O(1). */
  get previous(): T | undefined {
    const { previous } = this.items;
    return previous === NO_PICK ? undefined : previous;
  }

  /**
   * Picks by weight among all items but the last one picked. O(log n), with no retries.
   * @throws `ERR_EMPTY` if no other weight is positive.
   */
  pick(): T {
    return this.items.pick();
  }

  /**
   * Returns a copy that goes on as this one would: with its own copy of a `seed`'s generator, or with the same `random`
   * function. Given `random` or `seed`, it draws from that instead. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  clone(options: RandomOptions = NO_OPTIONS): this {
    const clone = twinOf(this, NoRepeatPicker, []);
    clone.items = this.items.clone(options);
    return clone;
  }

  /** Returns what `JSON.stringify` writes: the `[item, weight]` pairs, without {@link previous}. O(n). */
  toJSON(): [T, number][] {
    return this.items.toJSON();
  }
}

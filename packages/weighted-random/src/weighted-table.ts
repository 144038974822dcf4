import { checkCount, checkOptions, classOf, codedError, forEachEntry, NO_OPTIONS, twinOf } from "@heapworks/checks";
import { type Columns, columnsOf } from "./alias.js";
import { type RandomOptions, Source } from "./source.js";
import { SumTree } from "./sum-tree.js";
import { checkWeight, refuseTooFew } from "./weight.js";
import { WeightedItems } from "./weighted-items.js";

/** Options of {@link WeightedTable.fromChances}. */
export interface ChanceOptions<F> extends RandomOptions {
  /** What a pick gives when none of the chances comes up. It may be `null` or `undefined`. */
  fallback: F;
}

/** Chances may add up to this much over 1, as those made by dividing by a long sum do. */
const EXCESS = 1e-9;
/** A remainder this small is what rounding left of chances that were meant to make 1. */
const CRUMB = 1e-15;

/**
 * Fixed weights, and a pick in O(1) with no allocation. Only the ratios of weights matter, and weight 0 is never
 * picked. Items match as `Map` keys do. Iteration gives them in the order they first came.
 *
 * @example
 * ```ts
 * import { WeightedTable } from "@heapworks/weighted-random";
 *
 * const loot = new WeightedTable(
 *   [
 *     ["coin", 9],
 *     ["gem", 1],
 *   ],
 *   { seed: 7 },
 * );
 * console.log(loot.probabilityOf("gem"), loot.pickExcept("coin"));
 * // Prints: 0.1 gem
 * ```
 */
export class WeightedTable<T> extends WeightedItems<T> {
  private columns: Columns<T> | undefined;

  /** Makes a table of the entries of a table or a set. O(n). */
  constructor(other: Iterable<T> & { toJSON(): [T, number][] }, options?: RandomOptions);
  /**
   * Makes a table of `[item, weight]` pairs, such as a `Map` has. A repeated item's weights add up. O(n).
   * @throws `ERR_INVALID_WEIGHT` for a weight that is negative or not finite, or a total that overflows;
   * `ERR_INVALID_ARGUMENT` for a bad entry or option; `ERR_TOO_LARGE` past 2^24 items.
   */
  constructor(entries: Iterable<readonly [T, number]>, options?: RandomOptions);
  constructor(entries: Iterable<unknown>, options: RandomOptions = NO_OPTIONS) {
    super("WeightedTable", entries, new Source("WeightedTable", options));
    const { weights } = this;
    this.columns = columnsOf(weights.items, weights.list(), weights.total);
  }

  /**
   * Makes a table in which each number is the item's own probability, and `fallback` gets the rest. O(n).
   * @throws `ERR_INVALID_WEIGHT` if the chances add up to more than 1, `ERR_INVALID_ARGUMENT` without `fallback`, or
   * what the constructor throws.
   *
   * @example
   * ```ts
   * import { WeightedTable } from "@heapworks/weighted-random";
   *
   * const ore = WeightedTable.fromChances(
   *   [
   *     ["copper", 1 / 4],
   *     ["gold", 1 / 8],
   *   ],
   *   { fallback: null },
   * );
   * console.log(ore.probabilityOf(null)); // 0.625
   * ```
   */
  static fromChances<T, F>(entries: Iterable<readonly [T, number]>, options: ChanceOptions<F>): WeightedTable<T | F> {
    const call = "fromChances";
    checkOptions(call, options, ["fallback", "random", "seed"]);
    if (!("fallback" in options))
      throw codedError("ERR_INVALID_ARGUMENT", call, "there is no fallback; give one, even null");
    const chances: [T | F, number][] = [];
    forEachEntry(call, entries, (item, chance) =>
      checkCount(call, "size", chances.push([item, checkWeight(call, chance)])),
    );
    const sum = new SumTree(chances.map(([, chance]) => chance)).total;
    if (sum > 1 + EXCESS) {
      throw codedError(
        "ERR_INVALID_WEIGHT",
        call,
        `the chances add up to ${sum}; lower them to 1, or use them as weights`,
      );
    }
    const { fallback, ...rest } = options;
    chances.push([fallback, 1 - sum > CRUMB ? 1 - sum : 0]);
    return new (classOf(this, WeightedTable))(chances, rest);
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "WeightedTable";
  }

  pick(): T {
    return (this.columns ?? refuseTooFew("pick", 1, 0)).itemAt(this.source.next("pick"));
  }

  /**
   * Returns a copy that goes on as this one would: with its own copy of a `seed`'s generator, or with the same `random`
   * function. Given `random` or `seed`, it draws from that instead, so one table can serve many players. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  clone(options: RandomOptions = NO_OPTIONS): this {
    const clone = twinOf(this, WeightedTable, []);
    clone.source = this.source.clone(options);
    clone.weights = this.weights;
    clone.columns = this.columns;
    return clone;
  }
}

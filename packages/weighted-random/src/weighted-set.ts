import { NO_OPTIONS, selfGetter, twinOf } from "@heapworks/checks";
import { type RandomOptions, Source } from "./source.js";
import type { SumTree } from "./sum-tree.js";
import { checkWeight, refuseOverflow } from "./weight.js";
import { WeightedItems } from "./weighted-items.js";
import { Weights } from "./weights.js";

/**
 * Weights that change as often as they are picked from, at O(log n) for either. Totals do not drift, however many
 * changes there have been. Items match as `Map` keys do. A removal puts the last item in the place of the removed one.
 *
 * @example
 * ```ts
 * import { WeightedSet } from "@heapworks/weighted-random";
 *
 * const threats = new WeightedSet([["archer", 2]]);
 * threats.set("knight", 6);
 * threats.delete("archer");
 * console.log(threats.take(), threats.size); // knight 0
 * ```
 */
export class WeightedSet<T> extends WeightedItems<T> {
  /** That of `weights`. */
  private tree: SumTree;
  private readonly raw: () => this = selfGetter(this);

  /** Makes a set of the entries of a table or a set. O(n). */
  constructor(other: Iterable<T> & { toJSON(): [T, number][] }, options?: RandomOptions);
  /**
   * Makes a set, empty or of `[item, weight]` pairs. A repeated item's weights add up. O(n).
   * @throws `ERR_INVALID_WEIGHT` for a weight that is negative or not finite, or a total that overflows;
   * `ERR_INVALID_ARGUMENT` for a bad entry or option; `ERR_TOO_LARGE` past 2^24 items.
   */
  constructor(entries?: Iterable<readonly [T, number]>, options?: RandomOptions);
  constructor(entries: Iterable<unknown> = [], options: RandomOptions = NO_OPTIONS) {
    super("WeightedSet", entries, new Source("WeightedSet", options));
    this.tree = this.weights.unfold();
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "WeightedSet";
  }

  pick(): T {
    const slot = this.pickSlot("pick");
    return this.weights.items[slot];
  }

  /**
   * Picks an item, removes it and returns it. O(log n).
   * @throws `ERR_EMPTY` if no weight is positive.
   */
  take(): T {
    const slot = this.pickSlot("take");
    const { weights } = this.raw();
    const item = weights.items[slot];
    weights.remove(slot);
    return item;
  }

  /**
   * Adds an item or replaces its weight, and returns the set. O(log n).
   * @throws `ERR_INVALID_WEIGHT` for a bad weight or a total that would overflow, `ERR_TOO_LARGE` past 2^24 items.
   */
  set(item: T, weight: number): this {
    const checked = checkWeight("set", weight);
    const { weights } = this;
    const known = weights.slotOf(item);
    const old = known < 0 ? 0 : this.tree.get(known);
    const slot = known < 0 ? weights.append("set", item) : known;
    this.tree.set(slot, checked);
    if (this.tree.total === Infinity) {
      this.tree.set(slot, old);
      if (known < 0) this.delete(item);
      refuseOverflow("set");
    }
    return this;
  }

  /** Removes an item, and returns whether it was there. O(log n). */
  delete(item: T): boolean {
    const { weights } = this.raw();
    const slot = weights.slotOf(item);
    if (slot >= 0) weights.remove(slot);
    return slot >= 0;
  }

  /** Removes every item. O(1). */
  clear(): void {
    this.weights = new Weights("clear", []);
    this.tree = this.weights.unfold();
  }

  /**
   * Returns a copy that goes on as this one would: with its own copy of a `seed`'s generator, or with the same `random`
   * function. Given `random` or `seed`, it draws from that instead. O(n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  clone(options: RandomOptions = NO_OPTIONS): this {
    const source = this.source.clone(options);
    const clone = twinOf(this, WeightedSet, this.raw().weights.entries());
    clone.source = source;
    return clone;
  }

  private pickSlot(call: string): number {
    if (this.tree.positives === 0) this.checkAvailable(call, 1);
    const draw = this.source.next(call);
    // The user's `random` may have removed the last item.
    if (this.tree.positives === 0) this.checkAvailable(call, 1);
    return this.tree.find(draw);
  }
}

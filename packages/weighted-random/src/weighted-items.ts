import { Collection, checkCount, codedError } from "@heapworks/checks";
import type { Source } from "./source.js";
import { refuseOverflow, refuseTooFew } from "./weight.js";
import { Weights } from "./weights.js";

/** What the table and the set share: distinct items in slots, and every pick that a tree of sums can make. */
export abstract class WeightedItems<T> extends Collection<T, [T, number]> {
  protected source: Source;
  protected weights: Weights<T>;

  protected constructor(call: string, entries: Iterable<unknown>, source: Source) {
    super();
    this.source = source;
    this.weights = new Weights(call, entries as Iterable<[T, number]>);
    if (this.weights.total === Infinity) refuseOverflow(call);
  }

  /** The number of distinct items, those of weight 0 included. O(1). */
  get size(): number {
    return this.weights.items.length;
  }

  /** The sum of the weights. O(1). */
  get totalWeight(): number {
    return this.weights.total;
  }

  /**
   * Returns an item, each with a chance in proportion to its weight. O(1) in a table, O(log n) in a set.
   * @throws `ERR_EMPTY` if no weight is positive.
   */
  abstract pick(): T;

  /**
   * Returns `count` independent picks, so items may repeat. O(count) in a table, O(count log n) otherwise.
   * @throws `ERR_INVALID_ARGUMENT` for a bad count, `ERR_TOO_LARGE` for one above 2^24, or what {@link pick} throws.
   */
  pickMany(count: number): T[] {
    checkCount("pickMany", "count", count);
    if (count > 0 && this.weights.total === 0) refuseTooFew("pickMany", 1, 0);
    const picks = Array<T>(count);
    for (let i = 0; i < count; i++) picks[i] = this.pick();
    return picks;
  }

  /**
   * Returns `count` different items, each picked by weight from those not picked before it. O(count log n).
   * @throws `ERR_EMPTY` if fewer weights are positive, `ERR_INVALID_ARGUMENT` for a bad count.
   */
  pickDistinct(count: number): T[] {
    this.checkAvailable("pickDistinct", checkCount("pickDistinct", "count", count));
    // The user's `random` runs, and may throw or change the items, before any weight is set aside.
    const draws = Array.from({ length: count }, () => this.source.next("pickDistinct"));
    this.checkAvailable("pickDistinct", count);
    const { tree, items } = this.weights;
    const taken = draws.map((draw) => {
      const slot = tree.find(draw);
      const weight = tree.get(slot);
      tree.set(slot, 0, true);
      return { slot, weight };
    });
    for (const { slot, weight } of taken) tree.set(slot, weight, true);
    return taken.map(({ slot }) => items[slot]);
  }

  /**
   * Picks as if `item` were not there, however heavy it is. O(log n).
   * @throws `ERR_EMPTY` if no other weight is positive.
   */
  pickExcept(item: T): T {
    return this.otherAt("pickExcept", item, this.drawOther("pickExcept", item));
  }

  /** Whether `item` is there, with any weight. O(1). */
  has(item: T): boolean {
    return this.weights.slotOf(item) >= 0;
  }

  /** Returns the weight of `item`, or `undefined` if it is not there. O(1). */
  weightOf(item: T): number | undefined {
    const slot = this.weights.slotOf(item);
    return slot < 0 ? undefined : this.weights.at(slot);
  }

  /** Returns the chance that {@link pick} gives `item`; 0 if it is not there. O(1). */
  probabilityOf(item: T): number {
    const weight = this.weightOf(item) ?? 0;
    return weight && weight / this.weights.total;
  }

  /** Iterates over a snapshot of the `[item, weight]` pairs. A copy made from them gives the same picks. O(n). */
  entries(): IterableIterator<[T, number]> {
    return this.weights.entries().values();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. O(n). */
  override toJSON(): [T, number][] {
    return [...this.entries()];
  }

  protected first(count: number): T[] {
    return this.weights.items.slice(0, count);
  }

  /** Makes a draw for `otherAt`, unless no item but `item` can be picked. */
  protected drawOther(call: string, item: T): number {
    this.checkOthers(call, this.weightOf(item) ?? 0);
    return this.source.next(call);
  }

  /** Returns the item that `draw` picks among all but `item`. The user's `random` may have changed them. */
  protected otherAt(call: string, item: T, draw: number): T {
    const { tree, items } = this.weights;
    const slot = this.weights.slotOf(item);
    const weight = slot < 0 ? 0 : tree.get(slot);
    this.checkOthers(call, weight);
    if (slot < 0) return items[tree.find(draw)];
    tree.set(slot, 0, true);
    const picked = tree.find(draw);
    tree.set(slot, weight, true);
    return items[picked];
  }

  protected checkAvailable(call: string, count: number): void {
    if (this.weights.tree.positives < count) refuseTooFew(call, count, this.weights.tree.positives);
  }

  private checkOthers(call: string, excludedWeight: number): void {
    if (this.weights.tree.positives > +(excludedWeight > 0)) return;
    throw codedError("ERR_EMPTY", call, "no other item has a positive weight; add one, or raise a weight");
  }
}

import { codedError, copyOf } from "@heapworks/checks";
import { type RandomOptions, Source } from "./source.js";

/**
 * Gives every item once in random order, then starts a new round. A round never starts with the item that ended the
 * last, unless the bag has no other. An item that is listed twice comes twice a round.
 *
 * @example
 * ```ts
 * import { ShuffleBag } from "@heapworks/weighted-random";
 *
 * const pieces = new ShuffleBag("IOT");
 * console.log(
 *   [pieces.pick(), pieces.pick(), pieces.pick()].sort().join(""),
 * );
 * // Prints: IOT
 * ```
 */
export class ShuffleBag<T> {
  private readonly source: Source;
  /** Fisher and Yates's shuffle, a step at a time: the first `left` are still in the bag. */
  private readonly items: T[];
  private left: number;
  /** Changes with every pick. */
  private picks = 0;

  /**
   * Makes a full bag of a copy of `items`. O(n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad argument.
   */
  constructor(items: Iterable<T>, options: RandomOptions = {}) {
    this.source = new Source("ShuffleBag", options);
    this.items = copyOf("ShuffleBag", "items", items);
    this.left = this.items.length;
  }

  /**
   * Returns the next item. Amortised O(1).
   * @throws `ERR_EMPTY` if the bag was made with no items.
   */
  pick(): T {
    const { items } = this;
    if (items.length === 0) throw codedError("ERR_EMPTY", "pick", "the bag has no items; make it with at least one");
    const { picks } = this;
    const index = this.left > 0 ? this.source.below("pick", this.left) : this.firstOfRound();
    if (this.picks !== picks) throw codedError("ERR_INVALID_ARGUMENT", "pick", "random must not pick from its own bag");
    this.picks = (picks + 1) & 0xfff_ffff;
    const item = items[index];
    this.left = (this.left || items.length) - 1;
    items[index] = items[this.left];
    items[this.left] = item;
    return item;
  }

  /** Returns what `JSON.stringify` writes: all the items, in no set order and without saying which have been drawn. O(n). */
  toJSON(): T[] {
    return [...this.items];
  }

  /** The last item of a round ends up at index 0. */
  private firstOfRound(): number {
    const { items } = this;
    const others = Array.from(items.keys()).filter(
      (index) => items[index] !== items[0] && !Object.is(items[index], items[0]),
    );
    return others.length > 0 ? others[this.source.below("pick", others.length)] : 0;
  }
}

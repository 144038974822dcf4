import { codedError, copyOf, NO_OPTIONS, refuse, twinOf } from "@heapworks/checks";
import { type RandomOptions, Source } from "./source.js";

/** Options of {@link ShuffleBag}. */
export interface ShuffleBagOptions extends RandomOptions {
  /**
   * The picks left in the round: the `remaining` of a saved bag, whose items must be as its `toJSON` gave them. By default
   * the bag is full.
   */
  remaining?: number | undefined;
}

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
  private source: Source;
  /** Fisher and Yates's shuffle, a step at a time: the first `left` are still in the bag. */
  private readonly items: T[];
  private left: number;
  /** Changes with every pick. */
  private picks = 0;

  /**
   * Makes a bag of a copy of `items`. O(n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad argument.
   */
  constructor(items: Iterable<T>, options: ShuffleBagOptions = NO_OPTIONS) {
    this.source = new Source("ShuffleBag", options, ["remaining", "random", "seed"]);
    this.items = copyOf("ShuffleBag", "items", items);
    const { length } = this.items;
    const { remaining = length } = options;
    if (!(Number.isInteger(remaining) && remaining >= 0 && remaining <= length))
      refuse("ShuffleBag", "remaining", `an integer from 0 to ${length}, the number of items`, remaining);
    this.left = remaining;
  }

  /** The picks left in this round. At 0, the next pick starts a new one. O(1). */
  get remaining(): number {
    return this.left;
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

  /**
   * Returns a copy that goes on as this one would: with its own copy of a `seed`'s generator, or with the same `random`
   * function. Given `random` or `seed`, it draws from that instead. O(n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  clone(options: RandomOptions = NO_OPTIONS): this {
    const source = this.source.clone(options);
    const clone = twinOf(this, ShuffleBag, this.items, { remaining: this.left });
    clone.source = source;
    return clone;
  }

  /** Returns what `JSON.stringify` writes: all the items, of which the first {@link remaining} are still to come. O(n). */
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

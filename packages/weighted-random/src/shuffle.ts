import { copyOf, NO_OPTIONS } from "@heapworks/checks";
import { type RandomOptions, Source } from "./source.js";

/**
 * Returns the items in a new array, in an order of which each is equally likely. It is Fisher and Yates's shuffle. O(n).
 *
 * @throws `ERR_INVALID_ARGUMENT` for a bad argument.
 *
 * @example
 * ```ts
 * import { shuffle } from "@heapworks/weighted-random";
 *
 * const deck = shuffle(["ace", "king", "queen"], { seed: "game 7" });
 * console.log(deck.length); // 3
 * ```
 */
export function shuffle<T>(items: Iterable<T>, options: RandomOptions = NO_OPTIONS): T[] {
  const source = new Source("shuffle", options);
  const shuffled = copyOf("shuffle", "items", items);
  for (let last = shuffled.length - 1; last > 0; last--) {
    const chosen = (source.next("shuffle") * (last + 1)) | 0;
    const item = shuffled[chosen];
    shuffled[chosen] = shuffled[last];
    shuffled[last] = item;
  }
  return shuffled;
}

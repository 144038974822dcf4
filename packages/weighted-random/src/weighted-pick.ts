import { checkFunction, copyOf, NO_OPTIONS } from "@heapworks/checks";
import { type RandomOptions, Source } from "./source.js";
import { TINY, TWO_TO_600 } from "./sum-tree.js";
import { checkWeight, refuseOverflow, refuseTooFew } from "./weight.js";

const SPARE_LENGTH = 256;

/** Room for running sums. A call takes it for as long as it runs, since `weightOf` may itself make a pick. */
let spare: Float64Array | undefined;

/**
 * Returns one item, each with a chance in proportion to its weight. It builds no table, and so suits odds that change at
 * every roll. O(n), with one draw, and one call of `weightOf` for each item.
 *
 * @throws `ERR_EMPTY` if no weight is positive, `ERR_INVALID_WEIGHT` for a bad weight or a total that overflows,
 * `ERR_INVALID_ARGUMENT` for a bad argument.
 *
 * @example
 * ```ts
 * import { weightedPick } from "@heapworks/weighted-random";
 *
 * const foes = [
 *   { name: "fled", threat: 0 },
 *   { name: "ogre", threat: 7 },
 * ];
 * console.log(weightedPick(foes, (foe) => foe.threat).name); // ogre
 * ```
 */
export function weightedPick<T>(
  items: Iterable<T>,
  weightOf: (item: T) => number,
  options: RandomOptions = NO_OPTIONS,
): T {
  const call = "weightedPick";
  checkFunction(call, "weightOf", weightOf);
  const source = new Source(call, options);
  const all: T[] = Array.isArray(items) ? items : copyOf(call, "items", items);
  const { length } = all;
  const kept = spare ?? new Float64Array(SPARE_LENGTH);
  const sums = length > SPARE_LENGTH ? new Float64Array(length) : kept;
  spare = undefined;
  let total = 0;
  for (let index = 0; index < length; index++) {
    total += checkWeight(call, weightOf(all[index]));
    sums[index] = total;
  }
  if (total === 0) refuseTooFew(call, 1, 0);
  if (total === Infinity) refuseOverflow(call);
  const scale = total < TINY ? TWO_TO_600 : 1;
  const target = source.next(call) * (total * scale);
  // The target is below the total, and an item of weight 0 has the sum of the one before it. Counting needs no branch.
  let passed = 0;
  for (let index = 0; index < length; index++) passed += +(sums[index] * scale <= target);
  spare = kept;
  return all[passed];
}

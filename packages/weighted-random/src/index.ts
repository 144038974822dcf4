/**
 * Weighted and no-repeat random picks, which a seed reproduces on every engine.
 * @module @heapworks/weighted-random
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export { createRandom, type SeededRandom } from "./create-random.js";
export { NoRepeatPicker } from "./no-repeat-picker.js";
export { type RandomIntOptions, randomInt } from "./random-int.js";
export { ShuffleBag } from "./shuffle-bag.js";
export type { RandomOptions } from "./source.js";
export { weightedSample } from "./weighted-sample.js";
export { WeightedSet } from "./weighted-set.js";
export { weightedShuffle } from "./weighted-shuffle.js";
export { type ChanceOptions, WeightedTable } from "./weighted-table.js";

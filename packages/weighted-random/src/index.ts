/**
 * Weighted and no-repeat random picks, which a seed reproduces on every engine.
 * @module @heapworks/weighted-random
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export { createRandom, type SeededRandom } from "./create-random.js";
export { NoRepeatPicker, type NoRepeatPickerOptions } from "./no-repeat-picker.js";
export { type RandomIntOptions, randomInt } from "./random-int.js";
export { shuffle } from "./shuffle.js";
export { ShuffleBag, type ShuffleBagOptions } from "./shuffle-bag.js";
export type { RandomOptions } from "./source.js";
export { weightedPick } from "./weighted-pick.js";
export { weightedSample } from "./weighted-sample.js";
export { WeightedSet } from "./weighted-set.js";
export { weightedShuffle } from "./weighted-shuffle.js";
export { type ChanceOptions, WeightedTable } from "./weighted-table.js";

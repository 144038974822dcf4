// For the other Heapworks packages only. Any release may change it.
export {
  checkCount,
  checkFunction,
  checkIterable,
  checkMaxSize,
  checkOptions,
  checkRange,
  forEachEntry,
  MAX_SIZE,
} from "./arguments.js";
export { Collection } from "./collection.js";
export { codedError, type ErrorCode, refuse, show } from "./errors.js";

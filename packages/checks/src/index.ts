// For the other Heapworks packages only. Any release may change it.
export {
  checkCount,
  checkDelay,
  checkFunction,
  checkIterable,
  checkLimit,
  checkMaxSize,
  checkNotPromise,
  checkOptions,
  checkRange,
  copyOf,
  forEachEntry,
  isDelay,
  MAX_SIZE,
  NO_OPTIONS,
} from "./arguments.js";
export { Collection, firstOf } from "./collection.js";
export { allocate, codedError, type ErrorCode, hasCode, refuse, show } from "./errors.js";
export { checkPriority, isNumericPriority, refusePriority, signOf } from "./priorities.js";
export { selfGetter } from "./self.js";

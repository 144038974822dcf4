// For the other Heapworks packages only. Any release may change it.
export {
  checkCount,
  checkDelay,
  checkFunction,
  checkIterable,
  checkLimit,
  checkMaxSize,
  checkNoStrayCompare,
  checkNotPromise,
  checkOptions,
  checkRange,
  copyOf,
  ENTRIES,
  forEachEntry,
  isDelay,
  MAX_SIZE,
  NO_OPTIONS,
} from "./arguments.js";
export { Collection, firstOf, OrderedCollection } from "./collection.js";
export { allocate, codedError, type ErrorCode, hasCode, refuse, show } from "./errors.js";
export { checkPriority, isNumericPriority, refuseNoPriority, refusePriority, signOf } from "./priorities.js";
export { selfGetter } from "./self.js";
export { classOf, twinOf } from "./subclasses.js";

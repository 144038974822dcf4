// For sibling packages only. Any release may change it.
export {
  Collection,
  checkCount,
  checkFunction,
  checkIterable,
  checkMaxSize,
  checkOptions,
  checkRange,
  codedError,
  forEachEntry,
  MAX_SIZE,
  refuse,
  show,
} from "@heapworks/checks";
export { checkKind, Guard, type Kind, kindOf, leastFirst } from "./comparison.js";
export { ComparedIdHeap } from "./id-heaps/compared-id-heap.js";
export type { IdHeap } from "./id-heaps/id-heap.js";
export { NumericIdHeap } from "./id-heaps/numeric-id-heap.js";
export { trackedSiftDown, trackedSiftUp } from "./kernels/tracked.js";
export { isNumericPriority, refusePriority, signOf } from "./order.js";
export { copiedInto, grownCapacity, resizedItems } from "./storage.js";

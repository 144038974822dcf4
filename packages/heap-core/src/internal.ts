// For sibling packages only. Any release may change it.
export { checkKind, Guard, type Kind, leastFirst } from "./comparison.js";
export { dateAt, isPlainDate, timeOf } from "./dates.js";
export { ComparedIdHeap } from "./id-heaps/compared-id-heap.js";
export type { IdHeap } from "./id-heaps/id-heap.js";
export { StableIdHeap } from "./id-heaps/stable-id-heap.js";
export { UnstableIdHeap } from "./id-heaps/unstable-id-heap.js";
export { KeyMap } from "./key-map.js";
export { isFew } from "./leading.js";
export { StableHeap } from "./stable-heap.js";
export { CELLS, grownItems, growthOf, itemsWithRoom, newItems } from "./storage.js";

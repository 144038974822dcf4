/**
 * Heaps: by comparator, by number, by integer id, and for millions of entries.
 * @module @heapworks/heap-core
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type { Compare } from "./comparison.js";
export { FlatHeap, type NumericHeapOptions } from "./flat-heap.js";
export { Heap, type HeapOptions } from "./heap.js";
export { IndexedHeap } from "./indexed-heap.js";
export type { Order } from "./order.js";
export { QuickHeap } from "./quick-heap.js";
export { topK } from "./top-k.js";

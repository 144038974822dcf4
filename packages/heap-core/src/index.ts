/**
 * Heaps: by comparator, by number, by integer id, open at both ends, and for millions of entries.
 * @module @heapworks/heap-core
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type { NumericHeapOptions } from "./array-heap.js";
export type { Compare } from "./comparison.js";
export { FlatHeap } from "./flat-heap.js";
export { Heap, type HeapOptions } from "./heap.js";
export { IndexedHeap } from "./indexed-heap.js";
export { mergeSorted } from "./merge/merge-sorted.js";
export { mergeSortedAsync } from "./merge/merge-sorted-async.js";
export { MinMaxHeap, type MinMaxHeapOptions } from "./min-max-heap.js";
export type { Order } from "./order.js";
export { QuickHeap } from "./quick-heap.js";
export { topK } from "./top-k.js";

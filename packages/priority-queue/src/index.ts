/**
 * Stable priority queues for any item and any type of priority.
 * @module @heapworks/priority-queue
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type { Compare, Order } from "@heapworks/heap-core";
export { type IntrusiveQueueOptions, type PriorityQueue, PriorityQueueNode } from "@heapworks/intrusive-queue";
export { BucketQueue, type BucketQueueOptions } from "./bucket-queue.js";
export { GenericPriorityQueue, type GenericPriorityQueueOptions } from "./generic-priority-queue.js";
export { type ReorderOptions, SimplePriorityQueue, type SimplePriorityQueueOptions } from "./simple-priority-queue.js";

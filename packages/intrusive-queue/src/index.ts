/**
 * Priority queues of your own node objects, which need no hashing and make no objects.
 * @module @heapworks/intrusive-queue
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type { Order } from "@heapworks/heap-core";
export { FastPriorityQueue } from "./fast-priority-queue.js";
export type { IntrusiveQueueOptions } from "./node-queue.js";
export type { PriorityQueue } from "./priority-queue.js";
export { PriorityQueueNode } from "./priority-queue-node.js";
export { StablePriorityQueue } from "./stable-priority-queue.js";

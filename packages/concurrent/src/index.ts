/**
 * Queues that wait: between the tasks of one thread, and between threads.
 * @module @heapworks/concurrent
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type {
  AttachOptions,
  Codec,
  SyncWaitOptions,
  ValueType,
  WaitOptions,
} from "@heapworks/shared-memory";
export { AsyncPriorityQueue, type AsyncPriorityQueueOptions } from "./async-priority-queue.js";
export { AsyncQueue, type AsyncQueueOptions } from "./async-queue.js";
export type { SharedQueueOptions } from "./shared/settings.js";
export { SharedPriorityQueue, type SharedPriorityQueueOptions } from "./shared-priority-queue.js";
export { SharedQueue } from "./shared-queue.js";
export { SnapshotList } from "./snapshot-list.js";
export type { EnqueueOptions, SyncEnqueueOptions, UniqueOptions } from "./unique.js";

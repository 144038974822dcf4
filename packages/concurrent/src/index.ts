/**
 * Queues that wait, between the tasks of one thread and between threads, and a limiter for async functions.
 * @module @heapworks/concurrent
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type { JobContext, ProcessOptions, WorkQueue } from "@heapworks/concurrent-core";
export type { Compare, Order } from "@heapworks/heap-core";
export {
  Limiter,
  type LimiterOptions,
  type MapContext,
  type MapIterableOptions,
  type MapOptions,
  type Rate,
  type RunOptions,
} from "@heapworks/limiter";
export type { PriorityQueue, SimplePriorityQueueOptions } from "@heapworks/priority-queue";
export type {
  AttachOptions,
  BuiltInTypes,
  Codec,
  InputOf,
  SyncWaitOptions,
  TypeFor,
  ValueOf,
  ValueType,
  WaitOptions,
} from "@heapworks/shared-memory";
export { enrol, type SuperviseOptions, supervise, withoutBlocking } from "@heapworks/shared-memory";
export { SnapshotList } from "./list/snapshot-list.js";
export { AsyncPriorityQueue, type AsyncPriorityQueueOptions } from "./local/async-priority-queue.js";
export { AsyncQueue, type AsyncQueueOptions } from "./local/async-queue.js";
export { DelayQueue, type DelayQueueOptions } from "./local/delay-queue.js";
export type { DueOptions } from "./local/due-clock.js";
export type { SharedQueueOptions } from "./shared/settings.js";
export { SharedPriorityQueue, type SharedPriorityQueueOptions } from "./shared/shared-priority-queue.js";
export { SharedQueue } from "./shared/shared-queue.js";
export type { EnqueueOptions, SyncEnqueueOptions, UniqueOptions } from "./unique.js";

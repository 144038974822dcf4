/**
 * Work queues and priority queues that processes and machines share, on Redis.
 * @module @heapworks/redis
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type {
  BuiltInTypes,
  Codec,
  InputOf,
  JobContext,
  ProcessOptions,
  TypeFor,
  ValueOf,
  ValueType,
  WaitOptions,
  WorkQueue,
} from "@heapworks/concurrent-core";
export type {
  RedisEnqueueOptions,
  RedisPriorityEnqueueOptions,
  RedisPriorityQueueOptions,
  RedisQueueOptions,
} from "./options.js";
export { RedisPriorityQueue } from "./redis-priority-queue.js";
export { RedisQueue } from "./redis-queue.js";
export type { RedisClient } from "./server/link.js";
export type { RedisQueueCounts } from "./wire-format.js";
export type { Failure } from "./work/failures.js";
export type { RedisProcessOptions, RetryContext, RetryOptions } from "./work/retry.js";

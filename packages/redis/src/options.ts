import type { ValueType } from "@heapworks/concurrent-core";

/** Options of {@link RedisQueue.open}. */
export interface RedisQueueOptions<V = ValueType> {
  /**
   * How items are stored: `"int32"`, `"float64"`, `"bigint64"`, `"string"`, `"bytes"`, `"json"` or a codec. The first
   * `open` fixes it.
   */
  type: V;
  /** The most items that may be queued. The first `open` fixes it, by default at `Infinity`. */
  maxSize?: number | undefined;
  /** The most bytes of an item that this handle adds or looks for, up to 64 MiB. Default 1 MiB. */
  maxItemBytes?: number | undefined;
  /**
   * Milliseconds for which this handle may be blocked or cut off, and keep its items. They return to the queue at most an
   * eighth later. Default 30,000.
   */
  lease?: number | undefined;
  /**
   * An item whose lease lapses in this handle becomes a failure if it has had this many deliveries. Unless this is 1, the
   * last of them runs alone in the handle, so the fault is the item's own. (A job that `jobTimeout` gave up on no longer
   * counts as running.) Default 5.
   */
  maxDeliveries?: number | undefined;
  /** Milliseconds for which a call tries to get an answer before it fails with `ERR_UNAVAILABLE`. Default 10,000. */
  serverTimeout?: number | undefined;
}

/** Options of {@link RedisPriorityQueue.open}. */
export interface RedisPriorityQueueOptions<V = ValueType> extends RedisQueueOptions<V> {
  /** Which end leaves first. The first `open` fixes it, by default at `"min"`. */
  order?: "min" | "max" | undefined;
}

/** Options of a {@link RedisQueue}'s `enqueue` and `tryEnqueue`. */
export interface RedisEnqueueOptions {
  /** Milliseconds, by the server's clock, before the item joins the line. It counts as queued meanwhile. Default 0. */
  delay?: number | undefined;
}

/** Options of a {@link RedisPriorityQueue}'s `enqueue` and `tryEnqueue`. */
export interface RedisPriorityEnqueueOptions extends RedisEnqueueOptions {
  /** Adds nothing, and gives `false`, if an equal item is queued. One that is in progress is not. The test is atomic. */
  unique?: "item" | undefined;
}

/**
 * A limiter for async functions: concurrency, rates, weights and priorities, for single calls and for long lists.
 * @module @heapworks/limiter
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type { JobContext, WaitOptions } from "@heapworks/concurrent-core";
export { Limiter, type LimiterOptions, type RunOptions } from "./limiter.js";
export type { MapContext, MapIterableOptions, MapOptions } from "./map/options.js";
export type { Rate } from "./rate.js";

import { checkFunction, checkPriority, refuse } from "@heapworks/checks";
import { checkSignal, checkTimerOption, type JobContext } from "@heapworks/concurrent-core";
import type { Scheduler } from "../line/scheduler.js";
import { checkWeight } from "../rate.js";

/** What the function of a map is called with, after the item. */
export interface MapContext extends JobContext {
  /** The position of the item, from 0. */
  readonly index: number;
}

/** Options of {@link Limiter.map}. */
export interface MapOptions<T> {
  /** The priority of every job: any number but `NaN`. Default 0. */
  priority?: number | undefined;
  /** What a job counts for in a `{ weight, ms }` rate: a finite number from 0, or a function of the item. Default 1. */
  weight?: number | ((item: T) => number) | undefined;
  /** Gives up the map and its running jobs. It then rejects at once, with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds from the start of a job until it is given up, and counts as having thrown `ERR_TIMEOUT`. */
  jobTimeout?: number | undefined;
}

/** Options of {@link Limiter.mapIterable}. */
export interface MapIterableOptions<T> extends MapOptions<T> {
  /** With `false`, results come as they finish, and not in the order of the items. Default `true`. */
  ordered?: boolean | undefined;
  /**
   * The most jobs that have started and whose results are not yet taken: an integer from 1, or `Infinity`. The default
   * is twice the limiter's `concurrency`, as it was when a result was last taken, or 1,024 if that is unlimited.
   */
  highWaterMark?: number | undefined;
}

export const MAP_OPTIONS: readonly string[] = ["priority", "weight", "signal", "jobTimeout"];

/** The checked arguments of one map. */
export interface MapPlan<T, R> {
  readonly call: string;
  readonly items: Iterable<T> | AsyncIterable<T>;
  readonly fn: (item: T, context: MapContext) => R;
  readonly key: number;
  readonly weight: number | ((item: T) => number);
  readonly signal: AbortSignal | undefined;
  readonly jobTimeout: number | undefined;
}

/** Checks what both maps take, and reads no item. `options` is known to be an object of known names. */
export function planOf<T, R>(
  call: string,
  scheduler: Scheduler,
  items: MapPlan<T, R>["items"],
  fn: MapPlan<T, R>["fn"],
  { priority = 0, weight = 1, signal, jobTimeout }: MapOptions<T>,
): MapPlan<T, R> {
  const { [Symbol.asyncIterator]: asyncIterator, [Symbol.iterator]: iterator } = Object(items);
  if (typeof (asyncIterator ?? iterator) !== "function") refuse(call, "items", "iterable or async iterable", items);
  checkFunction(call, "fn", fn);
  checkPriority(call, priority);
  checkTimerOption(call, "jobTimeout", jobTimeout);
  checkSignal(call, signal);
  const excess = typeof weight === "function" ? undefined : scheduler.excessOf(call, checkWeight(call, weight));
  if (excess) throw excess;
  return { call, items, fn, key: priority * scheduler.sign, weight, signal, jobTimeout };
}

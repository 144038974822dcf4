import {
  checkDelay,
  checkFunction,
  checkLimit,
  checkOptions,
  checkPriority,
  selfGetter,
  signOf,
} from "@heapworks/checks";
import {
  checkGlobal,
  checkWaitOptions,
  type JobContext,
  type JobSource,
  LIMIT,
  type QueueSource,
  reasonOf,
  WAIT_OPTIONS,
  type WaitOptions,
} from "@heapworks/concurrent-core";
import { RunJob } from "./jobs/run-job.js";
import { Scheduler } from "./line/scheduler.js";
import { mapToArray } from "./map/map-to-array.js";
import { mapToIterator } from "./map/map-to-iterator.js";
import type { MapContext, MapIterableOptions, MapOptions } from "./map/options.js";
import { LocalFeed } from "./queues/local-feed.js";
import { ServerFeed } from "./queues/server-feed.js";
import { checkRates, checkWeight, type Rate } from "./rate.js";

/** Options of {@link Limiter}. */
export interface LimiterOptions {
  /** The most jobs that run at once: an integer from 1, or `Infinity`, which is the default. */
  concurrency?: number | undefined;
  /** How many jobs, or how much weight, may start in any stretch of time. Of several, all must allow a start. */
  rate?: Rate | readonly Rate[] | undefined;
  /** Whether the least or the greatest priority starts first. Default `"min"`. */
  order?: "min" | "max" | undefined;
}

/** Options of {@link Limiter.run}. */
export interface RunOptions {
  /** Any number but `NaN`. Ties start in the order they came. Default 0. */
  priority?: number | undefined;
  /** What the job counts for in a `{ weight, ms }` rate, such as its tokens: a finite number from 0. Default 1. */
  weight?: number | undefined;
  /** Gives the job up, whether it is waiting or running. `run` then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds to wait for a place before failing with `ERR_TIMEOUT`. Default `Infinity`. */
  timeout?: number | undefined;
  /** Milliseconds from the start of the job until it is given up with `ERR_TIMEOUT`. Default `Infinity`. */
  jobTimeout?: number | undefined;
}

const RUN_OPTIONS: readonly string[] = ["priority", "weight", "signal", "timeout", "jobTimeout"];

/**
 * Runs functions with a limit on how many run at once and how often they start, in priority order, and returns their
 * results. It works within one thread. A work queue's `process` takes one as its `limiter`.
 *
 * @example
 * ```ts
 * import { Limiter } from "@heapworks/limiter";
 *
 * const limiter = new Limiter({
 *   concurrency: 2,
 *   rate: { count: 10, ms: 1000 },
 * });
 * const squares = await limiter.map([1, 2, 3], async (n) => n * n);
 * console.log(squares); // [ 1, 4, 9 ]
 * console.log(await limiter.run(() => "one more")); // one more
 * ```
 */
export class Limiter {
  /** Behind a function, so that a reactive proxy around the limiter wraps none of its parts. */
  private readonly scheduler: () => Scheduler;
  private rates: (() => LimiterOptions["rate"]) | undefined = undefined;

  /**
   * Makes a limiter that is not paused. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  constructor(options: LimiterOptions = {}) {
    checkOptions("Limiter", options, ["concurrency", "rate", "order"]);
    const { concurrency = Infinity, rate, order } = options;
    this.scheduler = selfGetter(
      new Scheduler(checkLimit("Limiter", "concurrency", concurrency), signOf("Limiter", order)),
    );
    if (rate !== undefined) this.rate = rate;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): "Limiter" {
    return "Limiter";
  }

  /** The most jobs that run at once. It can be set. O(1). */
  get concurrency(): number {
    return this.scheduler().concurrency;
  }

  /**
   * Setting a higher one starts jobs at once, in O(log n) each, and a lower one lets the running jobs end.
   * @throws `ERR_INVALID_ARGUMENT` unless it is set to an integer from 1, or `Infinity`.
   */
  set concurrency(concurrency: number) {
    this.scheduler().setConcurrency(checkLimit("Limiter", "concurrency", concurrency));
  }

  /** A frozen copy of the rate or rates, or `undefined` if there is none. It can be set. O(1). */
  get rate(): Rate | readonly Rate[] | undefined {
    return this.rates?.();
  }

  /**
   * The starts that are still in a window count against the new rate too. A waiting job that it could never allow is
   * rejected with `ERR_TOO_LARGE`. O(log n) for each job that it starts, and O(n) if it allows less weight than before.
   * @throws `ERR_INVALID_ARGUMENT` if it is set to a bad rate.
   */
  set rate(rate: Rate | readonly Rate[] | undefined) {
    const rates = checkRates(rate);
    this.rates = selfGetter(rates);
    this.scheduler().setRates([rates ?? []].flat());
  }

  /** Whether it is paused, by {@link pause} or {@link pauseFor}. O(1). */
  get paused(): boolean {
    return this.scheduler().isPaused;
  }

  /** The number of waiting jobs. A map has at most one, and the items that a queue still holds are not counted. O(1). */
  get size(): number {
    return this.scheduler().waitingJobs;
  }

  /** The number of jobs that have a place, those of `process` included. O(1). */
  get running(): number {
    return this.scheduler().placedJobs;
  }

  /**
   * Waits for a place, calls `fn`, and settles as that does. `fn` is never called within `run` itself, and runs in the
   * async context of this call. An abort or a `jobTimeout` during the call rejects at once, aborts the job's own signal
   * and frees its place; what the job does later is ignored. O(1), or O(log n) with a priority.
   * @throws What `fn` throws, `ERR_TIMEOUT`, the reason of `signal` or of {@link clear}, `ERR_INVALID_PRIORITY`,
   * `ERR_INVALID_WEIGHT`, `ERR_TOO_LARGE` for a weight that a rate could never allow, or `ERR_INVALID_ARGUMENT` for another bad argument.
   */
  run<R>(fn: (context: JobContext) => R, options?: RunOptions): Promise<Awaited<R>> {
    return new Promise((resolve, reject) => {
      checkFunction("run", "fn", fn);
      const scheduler = this.scheduler();
      if (options === undefined) return new RunJob(scheduler, 0, 1, fn, resolve, reject).enter();
      checkOptions("run", options, RUN_OPTIONS);
      const { priority = 0, weight = 1, signal, timeout, jobTimeout } = options;
      checkPriority("run", priority);
      const job = new RunJob(scheduler, priority * scheduler.sign, checkWeight("run", weight), fn, resolve, reject);
      if (signal !== undefined || timeout !== undefined || jobTimeout !== undefined)
        job.limit(signal, timeout, jobTimeout);
      job.enter();
    });
  }

  /**
   * Calls `fn` for each item, and resolves to the results in the items' order. It reads at most one item ahead of the
   * jobs that have started, so a long or slow source costs no memory and holds no place.
   *
   * At the first error it starts nothing more, aborts the signals of its running jobs and closes the source. It rejects
   * once those jobs have ended, or at once at an abort of `signal`. O(1) an item, or O(log n) with a priority.
   * @throws The first error of `fn`, of `weight` or of the source; otherwise what {@link run} throws. Bad arguments are
   * refused before an item is read.
   */
  map<T, R>(
    items: Iterable<T> | AsyncIterable<T>,
    fn: (item: T, context: MapContext) => R,
    options: MapOptions<T> = {},
  ): Promise<Awaited<R>[]> {
    return mapToArray(this.scheduler(), items, fn, options);
  }

  /**
   * Like {@link map}, but it gives the results one by one, and keeps at most `highWaterMark` of them, so the source may
   * be endless. It starts at the first `next()`. Leaving the loop stops it as an error does, and waits for its jobs.
   * O(1) an item, or O(log n) with a priority.
   * @throws The errors of {@link map} for a bad argument. A step throws its other errors. In order, it first gives the
   * result of every earlier item, and an error aborts only later jobs. Otherwise it first gives those that were ready.
   */
  mapIterable<T, R>(
    items: Iterable<T> | AsyncIterable<T>,
    fn: (item: T, context: MapContext) => R,
    options: MapIterableOptions<T> = {},
  ): AsyncIterableIterator<Awaited<R>> {
    return mapToIterator(this.scheduler(), items, fn, options);
  }

  /** Starts no job until {@link resume}, not even one from a `run` of the same tick. The running ones go on. O(1). */
  pause(): void {
    this.scheduler().pause();
  }

  /**
   * Starts no job for `ms` milliseconds, as after an HTTP 429. A later call can only lengthen that, and its end does not
   * undo a {@link pause}. O(1).
   * @throws `ERR_INVALID_ARGUMENT` unless `ms` is a finite number from 0.
   */
  pauseFor(ms: number): void {
    checkDelay("pauseFor", "ms", ms);
    checkGlobal("pauseFor", "setTimeout", "use pause and resume");
    this.scheduler().pauseFor(ms);
  }

  /** Ends a pause of either kind. O(log n) for each job that it starts. */
  resume(): void {
    this.scheduler().resume();
  }

  /**
   * Resolves when no job is waiting or running. A map that is waiting for its source has no waiting job. O(1).
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  idle(options?: WaitOptions): Promise<void> {
    try {
      checkWaitOptions("idle", options, WAIT_OPTIONS);
      return this.scheduler().untilIdle(options);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Rejects every waiting `run` with `reason`, by default an `AbortError`, even one that was just about to start. The
   * running jobs go on, and so does one that found a free place at once. A map whose next item is waiting ends as if
   * that had thrown `reason`. O(n log n).
   */
  clear(reason?: unknown): void {
    this.scheduler().clear(reasonOf({ reason }));
  }

  /** @internal */
  [LIMIT]<J, T>(source: QueueSource<J, T>): JobSource<J, T> {
    return new (source.takeReady ? ServerFeed : LocalFeed)(source, this.scheduler());
  }
}

import { checkCount, checkFunction, checkOptions, checkPriority, refuse, selfGetter, signOf } from "@heapworks/checks";
import {
  checkConcurrency,
  checkTimerOption,
  checkWaitOptions,
  type JobContext,
  type JobSource,
  LIMIT,
  type QueueSource,
  reasonOf,
  startTimer,
  timeoutError,
  WAIT_OPTIONS,
  type WaitOptions,
  watchAbort,
} from "@heapworks/concurrent-core";
import { Job } from "./job.js";
import { limitedSource } from "./limited-source.js";
import { Places } from "./places.js";
import { RateWindow } from "./rate-window.js";

/** Options of {@link Limiter}. */
export interface LimiterOptions {
  /** The most jobs that run at once: an integer from 1, or `Infinity`, which is the default. */
  concurrency?: number | undefined;
  /** At most `count` jobs start in any `ms` milliseconds. */
  rate?: Record<"count" | "ms", number> | undefined;
  /** Whether the least or the greatest priority starts first. Default `"min"`. */
  order?: "min" | "max" | undefined;
}

/** Options of {@link Limiter.run}. */
export interface RunOptions {
  /** Any number but `NaN`. Ties start in the order they came. Default 0. */
  priority?: number | undefined;
  /** Gives the job up, whether it is waiting or running. `run` then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds to wait for a place before failing with `ERR_TIMEOUT`. Default `Infinity`. */
  timeout?: number | undefined;
  /** Milliseconds from the start of the job until it is given up with `ERR_TIMEOUT`. Default `Infinity`. */
  jobTimeout?: number | undefined;
}

const RUN_OPTIONS: readonly string[] = ["priority", "signal", "timeout", "jobTimeout"];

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
 * const jobs = [1, 2, 3].map((n) => limiter.run(async () => n * n));
 * console.log(await Promise.all(jobs)); // [ 1, 4, 9 ]
 * ```
 */
export class Limiter {
  /** Behind a function, so that a reactive proxy around the limiter wraps none of its parts. */
  private readonly places: () => Places;
  private readonly sign: number;

  /**
   * Makes a limiter that is not paused. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option.
   */
  constructor(options: LimiterOptions = {}) {
    checkOptions("Limiter", options, ["concurrency", "rate", "order"]);
    const { concurrency = Infinity, rate, order } = options;
    this.sign = signOf("Limiter", order);
    this.places = selfGetter(new Places(checkConcurrency("Limiter", concurrency), windowOf(rate)));
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): "Limiter" {
    return "Limiter";
  }

  /** The most jobs that run at once. It can be set. O(1). */
  get concurrency(): number {
    return this.places().concurrency;
  }

  /**
   * Setting a higher one starts jobs at once, in O(log n) each, and a lower one lets the running jobs end.
   * @throws `ERR_INVALID_ARGUMENT` unless it is set to an integer from 1, or `Infinity`.
   */
  set concurrency(concurrency: number) {
    this.places().concurrency = checkConcurrency("Limiter", concurrency);
    this.applyLimits();
  }

  /** Whether it is paused. O(1). */
  get paused(): boolean {
    return this.places().paused;
  }

  /** The number of waiting jobs. Items that a queue still holds are not counted. O(1). */
  get size(): number {
    return this.places().waitingJobs;
  }

  /** The number of jobs that have a place, those of `process` included. O(1). */
  get running(): number {
    return this.places().jobs - this.size;
  }

  /**
   * Waits for a place, calls `fn`, and settles as that does. `fn` is never called within `run` itself, and runs in the
   * async context of this call. An abort or a `jobTimeout` during the call rejects at once, aborts the job's own signal
   * and frees its place; what the job does later is ignored. O(1), or O(log n) with a priority.
   * @throws What `fn` throws, `ERR_TIMEOUT`, the reason of `signal` or of {@link clear}, `ERR_INVALID_PRIORITY`, or
   * `ERR_INVALID_ARGUMENT` for another bad argument.
   */
  run<R>(fn: (context: JobContext) => R, options?: RunOptions): Promise<Awaited<R>> {
    return new Promise((resolve, reject) => {
      checkFunction("run", "fn", fn);
      if (options === undefined) return new Job(this.places(), 0, fn, resolve, reject).enter();
      const { priority = 0, signal, timeout, jobTimeout } = Object(options) as RunOptions;
      checkPriority("run", priority);
      checkTimerOption("run", "timeout", timeout);
      checkTimerOption("run", "jobTimeout", jobTimeout);
      checkWaitOptions("run", options, RUN_OPTIONS);
      const job = new Job(this.places(), priority * this.sign, fn, resolve, reject);
      if (signal || (timeout ?? jobTimeout) !== undefined) job.limit({ signal, timeout }, jobTimeout);
      job.enter();
    });
  }

  /** Starts no job until {@link resume}. The running ones go on. O(1). */
  pause(): void {
    this.places().paused = true;
    this.applyLimits();
  }

  /** Ends a pause. O(log n) for each job that it starts. */
  resume(): void {
    this.places().paused = false;
    this.applyLimits();
  }

  /**
   * Resolves when no job is waiting or running. O(1).
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  idle(options?: WaitOptions): Promise<void> {
    return new Promise((resolve, reject) => {
      checkWaitOptions("idle", options, WAIT_OPTIONS);
      const { signal, timeout = Infinity } = options ?? {};
      checkTimerOption("idle", "timeout", timeout);
      const places = this.places();
      // After a rejection it only cleans up.
      const end = (): void => {
        places.idlers?.delete(end);
        stopTimer();
        unwatch?.();
        resolve();
      };
      const fail = (error: unknown): void => {
        reject(error);
        end();
      };
      const stopTimer = startTimer(timeout, () => fail(timeoutError("idle", timeout)));
      const unwatch = signal && watchAbort(signal, () => fail(reasonOf(signal)));
      places.idlers ??= new Set();
      places.idlers.add(end);
      places.dispatch();
    });
  }

  /**
   * Rejects every waiting `run` with `reason`, by default an `AbortError`, even one that was just about to start. The
   * running jobs go on, and so does one that found a free place at once. O(n log n).
   */
  clear(reason?: unknown): void {
    const error = reasonOf({ reason });
    const { line, starting } = this.places();
    for (const ticket of [...starting.others(), ...line.all()])
      if (ticket instanceof Job && ticket.hasWaited) ticket.cancel(error);
  }

  /** @internal */
  [LIMIT]<J, T>(source: QueueSource<J, T>): JobSource<J, T> {
    return limitedSource(source, this.places());
  }

  private applyLimits(): void {
    const places = this.places();
    const { starting } = places;
    while (starting.previous !== starting && places.roomToRun() < 0) (starting.previous as Job).revoke();
    places.dispatch();
  }
}

function windowOf(rate: LimiterOptions["rate"]): RateWindow | undefined {
  if (rate === undefined) return undefined;
  if (Object(rate) !== rate) refuse("Limiter", "rate", "{ count, ms }", rate);
  checkOptions("Limiter", rate, ["count", "ms"]);
  const { count, ms } = rate;
  if (!(Number.isFinite(ms) && ms > 0)) refuse("Limiter", "rate.ms", "a finite number above 0", ms);
  checkTimerOption("Limiter", "rate", ms);
  return new RateWindow(checkCount("Limiter", "rate.count", count, 1, Infinity), ms);
}

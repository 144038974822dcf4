import { checkCount, checkFunction } from "@heapworks/checks";
import { reasonOf, watchAbort } from "../waiting/abort.js";
import { checkWaitOptions } from "../waiting/options.js";
import { NOT_YET } from "../waiting/outcome.js";
import type { ProcessOptions } from "./work-queue.js";

/** Where one call of `process` gets its jobs. A job is an item, with whatever the queue must keep beside it. */
export interface JobSource<J, T> {
  /** Takes a job if it can do so at once. */
  tryTake(): J | typeof NOT_YET;
  /** Waits for up to `max` jobs. It resolves to none once the queue is closed and empty, or after `stop`. */
  take(max: number): Promise<J[]>;
  /** Ends the `take` that is waiting. Jobs that it has taken already are still run. */
  stop(): void;
  itemOf(job: J): T;
  /** Hears that a job is no longer in progress, and whether `fn` threw. */
  finish(job: J, failure: { error: unknown } | undefined): void;
}

/** The one implementation of {@link WorkQueue.process}. */
export function processJobs<J, T>(
  source: JobSource<J, T>,
  fn: (item: T) => unknown,
  options: ProcessOptions<T> = {},
): Promise<void> {
  return new Promise((resolve, reject) => {
    checkFunction("process", "fn", fn);
    const { concurrency = 1, signal, onError } = Object(options) as ProcessOptions<T>;
    if (concurrency !== Infinity) checkCount("process", "concurrency", concurrency, 1, Infinity);
    if (onError !== undefined) checkFunction("process", "onError", onError);
    checkWaitOptions("process", options, ["concurrency", "signal", "onError"]);

    let running = 0;
    let isWaiting = false;
    let isOver = false;
    let first: { error: unknown } | undefined;
    const unwatch = signal && watchAbort(signal, () => stop(reasonOf(signal)));

    function stop(error: unknown): void {
      first ??= { error };
      isOver = true;
      if (isWaiting) source.stop();
    }

    /** Fills the free places, and settles the promise when there is nothing left to do. */
    function advance(): void {
      while (!isOver && !isWaiting && running < concurrency) {
        try {
          // Its listener may not have run yet.
          if (signal?.aborted) throw reasonOf(signal);
          const job = source.tryTake();
          if (typeof job === "symbol" && job === NOT_YET) wait();
          else start(job as J);
        } catch (error) {
          stop(error);
        }
      }
      if (!isOver || isWaiting || running > 0) return;
      unwatch?.();
      if (first) reject(first.error);
      else resolve();
    }

    function wait(): void {
      const taking = source.take(concurrency - running);
      isWaiting = true;
      taking.then(
        (jobs) => {
          isWaiting = false;
          isOver ||= jobs.length === 0;
          // Whatever has happened since they were taken, they are run: nobody else will get them.
          for (const job of jobs) start(job);
          advance();
        },
        (error) => {
          isWaiting = false;
          stop(error);
          advance();
        },
      );
      // Taking may have run the user's codec, and that may have aborted.
      if (isOver) source.stop();
    }

    function start(job: J): void {
      running++;
      try {
        const result = fn(source.itemOf(job));
        if (!isThenable(result)) {
          finish(job, undefined);
          return;
        }
        Promise.resolve(result).then(
          () => {
            finish(job, undefined);
            advance();
          },
          (error) => failed(job, error),
        );
      } catch (error) {
        void failed(job, error);
      }
    }

    async function failed(job: J, error: unknown): Promise<void> {
      try {
        if (!onError) throw error;
        await onError(error, source.itemOf(job));
      } catch (reason) {
        stop(reason);
        // A failure that was synchronous must not call `advance` from inside its own loop.
        await undefined;
      }
      finish(job, { error });
      advance();
    }

    function finish(job: J, failure: { error: unknown } | undefined): void {
      running--;
      source.finish(job, failure);
    }

    Promise.resolve().then(advance);
  });
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

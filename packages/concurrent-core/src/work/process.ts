import { checkFunction, checkLimit, refuse } from "@heapworks/checks";
import { checkTimerOption, checkWaitOptions } from "../waiting/options.js";
import type { JobContext } from "./job-context.js";
import { JobLoop } from "./job-loop.js";
import { LIMIT, type QueueSource } from "./job-source.js";
import { withJobTimeout } from "./job-timeout.js";
import type { ProcessOptions } from "./work-queue.js";

export const PROCESS_OPTIONS: readonly string[] = ["concurrency", "limiter", "jobTimeout", "signal", "onError"];

/** The one implementation of {@link WorkQueue.process}. */
export function processJobs<J, T>(
  source: QueueSource<J, T>,
  fn: (item: T, context: JobContext) => unknown,
  options: ProcessOptions<T> = {},
): Promise<void> {
  try {
    checkFunction("process", "fn", fn);
    const { limiter, concurrency = limiter ? Infinity : 1, jobTimeout, onError } = Object(options);
    checkLimit("process", "concurrency", concurrency);
    checkTimerOption("process", "jobTimeout", jobTimeout);
    if (limiter !== undefined && !limiter?.[LIMIT]) refuse("process", "limiter", "a Limiter", limiter);
    if (onError !== undefined) checkFunction("process", "onError", onError);
    checkWaitOptions("process", options, PROCESS_OPTIONS);
    return new JobLoop(
      limiter ? limiter[LIMIT](source) : source,
      jobTimeout === undefined ? (fn as (item: T) => unknown) : withJobTimeout(fn, jobTimeout),
      concurrency,
      options,
    ).run();
  } catch (error) {
    return Promise.reject(error);
  }
}

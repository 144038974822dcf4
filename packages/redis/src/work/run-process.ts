import { checkFunction, checkOptions } from "@heapworks/checks";
import {
  checkTimerOption,
  type JobContext,
  NOT_YET,
  PROCESS_OPTIONS,
  processJobs,
  type QueueSource,
  withJobTimeout,
} from "@heapworks/concurrent-core";
import type { Job } from "../wire-format.js";
import type { OpenQueue } from "./open-queue.js";
import { type RedisProcessOptions, type RetryContext, type RetryOptions, retryPolicy } from "./retry.js";
import { type Demand, type Taker, toLease, toWatch } from "./takers.js";

interface Work<T> {
  job: Job;
  item: T;
  /** It is set if the job threw, and is to be retried. */
  retry?: { delay: number };
}

type Source<T> = Omit<QueueSource<Work<T>, T>, "itemOf">;

/** Runs the shared loop on whole jobs. To that loop, an attempt that is to be retried has succeeded. */
function processWithRetries<T>(
  source: Source<T>,
  fn: (item: T, context: RetryContext) => unknown,
  retry: RetryOptions,
  { jobTimeout = Infinity, onError, ...options }: Omit<RedisProcessOptions<T>, "retry">,
): Promise<void> {
  checkFunction("process", "fn", fn);
  checkTimerOption("process", "jobTimeout", jobTimeout);
  if (onError !== undefined) checkFunction("process", "onError", onError);
  const delayAfter = retryPolicy(retry);
  const call = withJobTimeout(
    ({ job, item }: Work<T>, context: JobContext) => fn(item, Object.assign(context, { attempt: job.retries + 1 })),
    jobTimeout,
  );
  async function attempt(work: Work<T>): Promise<void> {
    try {
      await call(work);
    } catch (error) {
      work.retry = { delay: delayAfter(work.job.retries + 1, error) };
    }
  }
  return processJobs({ ...source, itemOf: (work) => work }, attempt, {
    ...options,
    onError: onError && ((error: unknown, { item }: Work<T>) => onError(error, item)),
  });
}

/** One call of `process`: it leases the jobs, renews them while they run, and ends once their reports are made. */
export async function runProcess<T>(
  open: OpenQueue<T>,
  fn: (item: T, context: RetryContext) => unknown,
  given: RedisProcessOptions<T> = {},
): Promise<void> {
  checkOptions("process", given, [...PROCESS_OPTIONS, "retry"]);
  const { concurrency, limiter, jobTimeout, signal, onError, retry } = given;
  const options = { concurrency, limiter, jobTimeout, signal, onError };
  const { consumer, leases, session, items } = open;
  let taker: Taker<T> | undefined;
  let lost: { error: unknown } | undefined;
  const onLost = (error: unknown): void => {
    lost ??= { error };
  };

  async function ask(demand: Demand): Promise<Work<T>[] | undefined> {
    if (lost) throw lost.error;
    taker = open.take("process", demand, undefined);
    const { jobs, ending } = await taker.wait.promise;
    if (ending) open.throwFailure(ending);
    return jobs && decodeAll(jobs);
  }

  function decodeAll(jobs: Job[]): Work<T>[] {
    const decoded: Work<T>[] = [];
    for (const job of jobs) {
      try {
        decoded.push({ job, item: items.decode("process", job.entry) });
      } catch (error) {
        consumer.report(job, { error });
      }
    }
    return decoded;
  }

  const source: Source<T> = {
    tryTake: () => NOT_YET,
    take: (max) => ask(toLease(max, "item")),
    isReady: () => consumer.hasSeenReady,
    untilReady: async () => (consumer.hasSeenReady && !lost ? [] : ask(toWatch("item"))),
    untilEnded: () => ask(toWatch("end")),
    takeReady: async (max) => (await ask(toLease(max, "nothing"))) ?? [],
    stop: () => taker?.wait.resolve({}),
    finish({ job, retry }: Work<T>, failure: { error: unknown } | undefined): void {
      // The place is free, so the request that reports this job can fetch the next. A limiter hands out its own.
      if (taker && !limiter) taker.count++;
      consumer.report(job, failure ?? retry);
    },
  };

  const stopRenewing = leases.keepRenewing();
  const releaseConnections = session.keepConnections();
  consumer.reports.onLost.add(onLost);
  try {
    if (retry !== undefined) await processWithRetries(source, fn, retry, options);
    else await processJobs({ ...source, itemOf: (work) => work.item }, fn as (item: T) => unknown, options);
  } finally {
    // The reports that are scheduled are sent first.
    await session.drain(() => consumer.reports.pending > 0);
    consumer.reports.onLost.delete(onLost);
    stopRenewing();
    releaseConnections();
  }
  if (lost) throw lost.error;
}

import { checkFunction, checkOptions, hasCode } from "@heapworks/checks";
import {
  checkTimerOption,
  type LazyContext,
  NOT_YET,
  PROCESS_OPTIONS,
  processJobs,
  type QueueSource,
  withJobTimeout,
} from "@heapworks/concurrent-core";
import type { HeldJob, Leases } from "./leases.js";
import type { OpenQueue } from "./open-queue.js";
import { OUTAGE_PAUSE } from "./outage-pause.js";
import { type RedisProcessOptions, type RetryContext, type RetryOptions, retryPolicy } from "./retry.js";
import { type Demand, type Taker, toLease, toWatch } from "./takers.js";

interface Work<T> {
  job: HeldJob;
  item: T;
  /** It is set if the job threw, and is to be retried. */
  retry?: { delay: number };
  /** What the job threw, if it may be retried. It is the cause of the failure if `retry.delay` throws something else. */
  thrown?: unknown;
}

/** Returns what the shared loop calls for each job. To that loop, an attempt that is to be retried has succeeded. */
function attemptOf<T>(
  fn: (item: T, context: RetryContext) => unknown,
  jobTimeout: number | undefined,
  retry: RetryOptions | undefined,
): (work: Work<T>) => unknown {
  checkFunction("process", "fn", fn);
  checkTimerOption("process", "jobTimeout", jobTimeout);
  if (retry === undefined && jobTimeout === undefined) return ({ item }) => (fn as (item: T) => unknown)(item);
  const call = withJobTimeout(({ job, item }: Work<T>, context) => {
    job.context = context as LazyContext;
    return fn(item, (retry ? Object.assign(context, { attempt: job.retries + 1 }) : context) as RetryContext);
  }, jobTimeout ?? Infinity);
  if (retry === undefined) return call;
  const delayAfter = retryPolicy(retry);
  return async (work) => {
    try {
      await call(work);
    } catch (error) {
      work.thrown = error;
      work.retry = { delay: delayAfter(work.job.retries + 1, error) };
    }
  };
}

/** The error of a job that has lost its lease makes no failure, so it neither reaches `onError` nor ends `process`. */
function unlessLost<T>(
  leases: Leases,
  onError: RedisProcessOptions<T>["onError"],
): (error: unknown, work: Work<T>) => unknown {
  if (onError !== undefined) checkFunction("process", "onError", onError);
  return (error, { job, item }) => {
    const passOn = (): unknown => {
      if (job.isLost) return undefined;
      if (!onError) throw error;
      return onError(error, item);
    };
    return leases.confirm()?.then(passOn) ?? passOn();
  };
}

/** One call of `process`: it leases the jobs, renews them while they run, and ends once their reports are made. */
export async function runProcess<T>(
  open: OpenQueue<T>,
  fn: (item: T, context: RetryContext) => unknown,
  given: RedisProcessOptions<T> = {},
): Promise<void> {
  checkOptions("process", given, [...PROCESS_OPTIONS, "retry"]);
  const { concurrency, limiter, jobTimeout, signal, onError, retry } = given;
  const { consumer, leases, session, items } = open;
  const attempt = attemptOf(fn, jobTimeout, retry);
  const options = { concurrency, limiter, signal, onError: unlessLost(leases, onError) };
  let taker: Taker<T> | undefined;
  let inProgress = 0;
  let isWaitStopped = false;
  let lost: { error: unknown } | undefined;
  const onLost = (error: unknown): void => {
    lost ??= { error };
  };

  async function ask(demand: Demand): Promise<Work<T>[] | undefined> {
    if (lost) throw lost.error;
    taker = open.take("process", demand, undefined);
    isWaitStopped = false;
    const taking = await taker.wait.promise.catch(outliveOutage);
    // A watch goes on by itself, or a limiter would reserve places for a server that is known to be away.
    if (!taking) return demand.mode === "watch" && !isWaitStopped ? ask(demand) : [];
    const { jobs, ending } = taking;
    if (ending) open.throwFailure(ending);
    return jobs && decodeAll(jobs);
  }

  /** Failing would mean waiting for the running jobs with every other place idle, so until they end it asks again. */
  async function outliveOutage(error: unknown): Promise<undefined> {
    if (inProgress === 0 || !hasCode(error, "ERR_UNAVAILABLE")) throw error;
    await new Promise((resolve) => setTimeout(resolve, OUTAGE_PAUSE));
  }

  function decodeAll(jobs: HeldJob[]): Work<T>[] {
    const decoded: Work<T>[] = [];
    for (const job of jobs) {
      try {
        decoded.push({ job, item: items.decode("process", job.entry) });
      } catch (error) {
        consumer.report(job, { error });
      }
    }
    inProgress += decoded.length;
    return decoded;
  }

  const source: QueueSource<Work<T>, Work<T>> = {
    tryTake: () => NOT_YET,
    take: (max) => ask(toLease(max, "item")),
    isReady: () => consumer.hasSeenReady,
    untilReady: async () => (consumer.hasSeenReady && !lost ? [] : ask(toWatch("item"))),
    untilEnded: () => ask(toWatch("end")),
    takeReady: async (max) => (await ask(toLease(max, "nothing"))) ?? [],
    stop(): void {
      isWaitStopped = true;
      taker?.wait.resolve({});
    },
    itemOf: (work) => work,
    giveBack({ job }: Work<T>): void {
      inProgress--;
      consumer.report(job, "unstarted");
    },
    finish({ job, retry, thrown }: Work<T>, failure: { error: unknown } | undefined): void {
      inProgress--;
      // The place is free, so the request that reports this job can fetch the next. A limiter hands out its own.
      if (taker && !limiter) taker.count++;
      consumer.report(job, failure && thrown !== failure.error ? { ...failure, cause: thrown } : (failure ?? retry));
    },
  };

  const stopRenewing = leases.keepRenewing();
  const releaseConnections = session.keepConnections();
  consumer.reports.onLost.add(onLost);
  try {
    await processJobs(source, attempt, options);
  } finally {
    // The reports that are scheduled are sent first.
    await session.drain(() => consumer.reports.pending > 0);
    consumer.reports.onLost.delete(onLost);
    stopRenewing();
    releaseConnections();
  }
  const failure = lost ?? consumer.reports.outage;
  if (failure) throw failure.error;
}

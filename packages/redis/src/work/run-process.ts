import {
  type JobContext,
  NOT_YET,
  type ProcessOptions,
  processJobs,
  type QueueSource,
} from "@heapworks/concurrent-core";
import type { Job } from "../wire-format.js";
import type { OpenQueue } from "./open-queue.js";
import { type Demand, type Taker, toLease, toWatch } from "./takers.js";

interface Work<T> {
  job: Job;
  item: T;
}

/** One call of `process`: it leases the jobs, renews them while they run, and ends once their reports are made. */
export async function runProcess<T>(
  open: OpenQueue<T>,
  fn: (item: T, context: JobContext) => unknown,
  options: ProcessOptions<T> | undefined,
): Promise<void> {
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

  const source: QueueSource<Work<T>, T> = {
    tryTake: () => NOT_YET,
    take: (max) => ask(toLease(max, "item")),
    isReady: () => consumer.hasSeenReady,
    untilReady: async () => (consumer.hasSeenReady && !lost ? [] : ask(toWatch("item"))),
    untilEnded: () => ask(toWatch("end")),
    takeReady: async (max) => (await ask(toLease(max, "nothing"))) ?? [],
    stop: () => taker?.wait.resolve({}),
    itemOf: (work) => work.item,
    finish({ job }: Work<T>, failure: { error: unknown } | undefined): void {
      // The place is free, so the request that reports this job can fetch the next. A limiter hands out its own.
      if (taker && !options?.limiter) taker.count++;
      consumer.report(job, failure);
    },
  };

  const stopRenewing = leases.keepRenewing();
  consumer.reports.onLost.add(onLost);
  try {
    await processJobs(source, fn, options);
  } finally {
    // The reports that are scheduled are sent first.
    await session.drain(() => consumer.reports.pending > 0);
    consumer.reports.onLost.delete(onLost);
    stopRenewing();
  }
  if (lost) throw lost.error;
}

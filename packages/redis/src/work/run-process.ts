import { type JobSource, NOT_YET, type ProcessOptions, processJobs } from "@heapworks/concurrent-core";
import type { Job } from "../wire-format.js";
import type { Taker } from "./consumer.js";
import type { OpenQueue } from "./open-queue.js";

interface Work<T> {
  job: Job;
  item: T;
}

/** One call of `process`: it leases the jobs, renews them while they run, and ends once their reports are made. */
export async function runProcess<T>(
  open: OpenQueue<T>,
  fn: (item: T) => unknown,
  options: ProcessOptions<T> | undefined,
): Promise<void> {
  const { consumer, leases, session, items } = open;
  let taker: Taker<T> | undefined;
  let isStopped = false;
  let lost: { error: unknown } | undefined;
  const onLost = (error: unknown): void => {
    lost ??= { error };
  };
  const source: JobSource<Work<T>, T> = {
    tryTake: () => NOT_YET,
    async take(max: number): Promise<Work<T>[]> {
      const decoded: Work<T>[] = [];
      while (decoded.length === 0 && !isStopped) {
        if (lost) throw lost.error;
        taker = open.take("process", { count: max, mode: "lease", shouldWait: true }, undefined);
        const { jobs, ending } = await taker.wait.promise;
        if (ending) open.throwFailure(ending);
        if (!jobs) break;
        for (const job of jobs) {
          try {
            decoded.push({ job, item: items.decode("process", job.entry) });
          } catch (error) {
            consumer.report(job, { error });
          }
        }
      }
      return decoded;
    },
    stop(): void {
      isStopped = true;
      taker?.wait.resolve({});
    },
    itemOf: (work) => work.item,
    finish({ job }: Work<T>, failure: { error: unknown } | undefined): void {
      // The place is free, so the request that reports this job can fetch the next.
      if (taker) taker.count++;
      consumer.report(job, failure);
    },
  };

  const stopRenewing = leases.keepRenewing();
  consumer.onLost.add(onLost);
  try {
    await processJobs(source, fn, options);
  } finally {
    // The reports that are scheduled are sent first.
    await session.inOrder(async () => {});
    consumer.onLost.delete(onLost);
    stopRenewing();
  }
  if (lost) throw lost.error;
}

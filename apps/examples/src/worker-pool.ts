// Workers take the most urgent job first. A full queue makes the producer wait, and closing it shuts the pool down.

import { once } from "node:events";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { SharedPriorityQueue, SharedQueue, supervise } from "@heapworks/concurrent";
import { JOBS, type Job, runJob } from "./jobs/count-primes.js";

async function work([jobsBuffer, resultsBuffer]: SharedArrayBuffer[]): Promise<void> {
  const results = SharedQueue.attach<string>(resultsBuffer);
  // It resolves when the queue is closed and empty, and the worker ends with it. An error goes to the main thread.
  await SharedPriorityQueue.attach<Job>(jobsBuffer).process((job) => results.enqueue(runJob(job)), {
    onError: (error) => results.fail(error),
  });
}

async function main(): Promise<void> {
  const jobs = SharedPriorityQueue.create<Job>({ maxSize: 8 });
  const results = SharedQueue.create<string>({ maxSize: 8 });
  // Should a worker be terminated or crash, the others go on with the same queues.
  supervise([jobs, results]);
  const exits = [1, 2, 3].map(() =>
    once(new Worker(new URL(import.meta.url), { workerData: [jobs.buffer, results.buffer] }), "exit"),
  );

  const produce = async (): Promise<void> => {
    for (const job of JOBS) await jobs.enqueue(job, job.urgent ? 0 : 1);
    jobs.close();
    await Promise.all(exits);
    results.close();
  };
  await Promise.all([produce(), results.process(console.log)]);
  console.log("Every worker has ended.");
}

await (isMainThread ? main() : work(workerData));

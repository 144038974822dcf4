// Workers take the most urgent job first. A full queue makes the producer wait, and closing it shuts the pool down.
import { once } from "node:events";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";

interface Job {
  id: number;
  urgent: boolean;
  limit: number;
}

interface Result extends Job {
  primes: number;
}

function countPrimes(limit: number): number {
  const composite = new Uint8Array(limit + 1);
  let primes = 0;
  for (let n = 2; n <= limit; n++) {
    if (composite[n]) continue;
    primes++;
    for (let multiple = n * n; multiple <= limit; multiple += n) composite[multiple] = 1;
  }
  return primes;
}

async function work([jobsBuffer, resultsBuffer]: SharedArrayBuffer[]): Promise<void> {
  const jobs = SharedPriorityQueue.attach<Job>(jobsBuffer);
  const results = SharedQueue.attach<Result>(resultsBuffer);
  // The loop ends when the queue is closed and empty, and the worker ends with it.
  for await (const job of jobs) await results.enqueue({ ...job, primes: countPrimes(job.limit) });
}

async function supervise(): Promise<void> {
  const jobs = SharedPriorityQueue.create<Job>({ type: "json", maxSize: 8 });
  const results = SharedQueue.create<Result>({ type: "json", maxSize: 8 });
  const workers = [1, 2, 3].map(
    () => new Worker(new URL(import.meta.url), { workerData: [jobs.buffer, results.buffer] }),
  );
  const exits = workers.map((worker) => once(worker, "exit"));

  const produce = async (): Promise<void> => {
    for (let id = 1; id <= 24; id++) {
      const urgent = id % 6 === 0;
      await jobs.enqueue({ id, urgent, limit: id * 100_000 }, urgent ? 0 : 1);
    }
    jobs.close();
    await Promise.all(exits);
    results.close();
  };
  const report = async (): Promise<void> => {
    for await (const { id, urgent, limit, primes } of results) {
      console.log(`job ${id}${urgent ? " (urgent)" : ""}: ${primes} primes up to ${limit}`);
    }
  };
  await Promise.all([produce(), report()]);
  console.log("Every worker has ended.");
}

await (isMainThread ? supervise() : work(workerData));

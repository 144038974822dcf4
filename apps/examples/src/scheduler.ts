// Runs jobs when they are due. A job can be cancelled by its id, and one that fails is retried with back-off.
import { DelayQueue } from "@heapworks/concurrent";

interface Job {
  id: string;
  attempt: number;
  run(attempt: number): void | Promise<void>;
}

const MOST_ATTEMPTS = 4;
const jobs = new DelayQueue<Job>({ key: (job) => job.id });

function schedule(id: string, delay: number, run: Job["run"]): Promise<void> {
  return jobs.enqueue({ id, attempt: 1, run }, { delay });
}

function cancel(id: string): boolean {
  const job = jobs.getByKey(id);
  return job !== undefined && jobs.tryRemove(job);
}

async function retry(error: unknown, job: Job): Promise<void> {
  if (job.attempt === MOST_ATTEMPTS) return console.log(`${job.id}: gave up after ${job.attempt} attempts`);
  const delay = 25 * 2 ** job.attempt;
  console.log(`${job.id}: ${error}; again in ${delay} ms`);
  await jobs.enqueue({ ...job, attempt: job.attempt + 1 }, { delay });
}

await schedule("reminder", 60_000, () => console.log("reminder: your basket is waiting"));
await schedule("checkout", 20, () => console.log(`checkout: done; reminder cancelled: ${cancel("reminder")}`));
await schedule("receipt", 40, (attempt) => {
  if (attempt < 3) throw new Error("the mail server is busy");
  console.log(`receipt: sent at attempt ${attempt}`);
});
await schedule("webhook", 60, () => Promise.reject(new Error("no answer")));

// A job counts as in work until `retry` has put it back, so the queue is idle only when every job is over.
const processing = jobs.process((job) => job.run(job.attempt), { concurrency: 2, onError: retry });
await jobs.idle();
jobs.close();
await processing;
console.log("Nothing is left to run.");

import { SharedPriorityQueue } from "@heapworks/concurrent";

/** Moves jobs round the queue for ever, with one in work, until its pool terminates it. */
export default function churn({ buffer, started }) {
  const jobs = SharedPriorityQueue.attach(buffer);
  return jobs.process(() => {
    for (let n = 0; ; n++) {
      jobs.tryEnqueue(-1, -1);
      jobs.tryRemove(-1);
      if (n === 100) Atomics.add(started, 0, 1);
    }
  });
}

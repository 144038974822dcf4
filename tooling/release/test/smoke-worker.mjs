import { workerData } from "node:worker_threads";
import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { ConcurrentHashMap } from "@heapworks/concurrent-set";
import { Mutex } from "@heapworks/shared-memory";

const [jobs, results, counts, mutex] = [SharedPriorityQueue, SharedQueue, ConcurrentHashMap, Mutex].map(
  (Shared, index) => Shared.attach(workerData[index]),
);
for await (const text of jobs) {
  mutex.withLockSync(() => counts.increment(text));
  results.enqueueSync({ text });
}
results.close();

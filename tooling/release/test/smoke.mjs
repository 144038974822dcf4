// Uses every package on whichever runtime runs it, with a real worker, and prints what it saw as JSON.
import { Worker } from "node:worker_threads";
import { AsyncQueue, SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { ConcurrentHashMap } from "@heapworks/concurrent-set";
import { FlatHeap, QuickHeap } from "@heapworks/heap-core";
import { PriorityQueueNode, StablePriorityQueue } from "@heapworks/intrusive-queue";
import { SimplePriorityQueue } from "@heapworks/priority-queue";
import { Mutex, supervise } from "@heapworks/shared-memory";
import * as weighted from "@heapworks/weighted-random";
import { seededPicks } from "../../../packages/weighted-random/test/seeded-picks.mjs";

const entries = Array.from({ length: 5000 }, (_, step) => (step * 7919) % 5000).map((n) => [n, n]);
const sorts = [FlatHeap, QuickHeap, SimplePriorityQueue].map((Queue) =>
  [...Queue.from(entries).drain()].every((n, i) => n === i),
);
const nodes = new StablePriorityQueue();
for (const priority of [2, 1]) nodes.enqueue(new PriorityQueueNode(), priority);

const jobs = SharedPriorityQueue.create({ type: "string", maxSize: 3 });
const results = SharedQueue.create({ type: "json", maxSize: 2 });
const counts = ConcurrentHashMap.create({ keyType: "string", valueType: "int32" });
const mutex = Mutex.create();
const workerData = [jobs, results, counts, mutex].map(({ buffer }) => buffer);
new Worker(new URL("smoke-worker.mjs", import.meta.url), { workerData }).on("error", (error) => {
  throw error;
});

const texts = entries.slice(0, 2000).map(([n]) => `${n} 日本語😀\ud800`);
for (const text of texts) jobs.enqueue(text, 0);
jobs.flush().then(() => jobs.close());
const echoed = new AsyncQueue();
for await (const { text } of results)
  echoed.tryEnqueue(await mutex.withLock(() => counts.increment(text) === 2 && text));

async function recover() {
  const held = Mutex.create();
  supervise([held]);
  const worker = new Worker(new URL("smoke-holder.mjs", import.meta.url), { workerData: held.buffer });
  await new Promise((resolve) => worker.once("message", resolve));
  worker.terminate();
  await held.lock();
}

console.log(
  JSON.stringify({
    sorts,
    first: nodes.peekEntry()[1],
    echoed: String(echoed.toArray()) === String(texts),
    counted: counts.size,
    recovery: await recover().catch((error) => error.code),
    picks: seededPicks(weighted),
  }),
);

import { SharedQueue, supervise } from "@heapworks/concurrent";

const jobs = SharedQueue.create<number>({ maxSize: 64 });
const results = SharedQueue.create<number>({ maxSize: 64 });
supervise([jobs, results]);

const worker = new Worker(new URL("./worker.ts", import.meta.url), {
  type: "module",
});
worker.postMessage([jobs.buffer, results.buffer]);

for (const n of [1, 2, 3]) jobs.enqueue(n);
results.process((square) => document.body.append(`${square} `));

// A supervisor polls a source that keeps returning a record until it is done. Two stages of workers process them.
// The set keeps a record from being taken twice, and the map counts results.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { SharedQueue } from "@heapworks/concurrent";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";

const RECORDS = 500;

interface Graded {
  id: number;
  grade: string;
}

type Buffers = Record<"source" | "inWork" | "counts" | "taken" | "graded", SharedArrayBuffer>;

async function grade(buffers: Buffers): Promise<void> {
  const graded = SharedQueue.attach<Graded>(buffers.graded);
  for await (const id of SharedQueue.attach<number>(buffers.taken)) {
    await sleep(id % 3);
    await graded.enqueue({ id, grade: id % 10 === 0 ? "rejected" : "accepted" });
  }
}

async function store(buffers: Buffers): Promise<void> {
  const source = ConcurrentHashSet.attach<number>(buffers.source);
  const inWork = ConcurrentHashSet.attach<number>(buffers.inWork);
  const counts = ConcurrentHashMap.attach<string, number>(buffers.counts);
  for await (const { id, grade } of SharedQueue.attach<Graded>(buffers.graded)) {
    counts.increment(grade);
    // In this order, a record that is no longer in work is no longer in the source either.
    source.delete(id);
    inWork.delete(id);
  }
}

async function supervise(): Promise<void> {
  // It stands for a table of unfinished records in a database.
  const source = ConcurrentHashSet.create({ type: "int32" });
  for (let id = 0; id < RECORDS; id++) source.add(id);

  const inWork = ConcurrentHashSet.create({ type: "int32" });
  const counts = ConcurrentHashMap.create({ keyType: "string", valueType: "int32" });
  const taken = SharedQueue.create({ type: "int32", maxSize: 32 });
  const graded = SharedQueue.create<Graded>({ maxSize: 32 });
  const buffers = Object.fromEntries(
    Object.entries({ source, inWork, counts, taken, graded }).map(([name, { buffer }]) => [name, buffer]),
  );
  const start = (stage: string): Promise<unknown> =>
    once(new Worker(new URL(import.meta.url), { workerData: { stage, buffers } }), "exit");
  const graders = [start("grade"), start("grade")];
  const storer = start("store");

  let skipped = 0;
  for (; source.size > 0; await sleep(5)) {
    for (const id of source.toArray().slice(0, 50)) {
      if (!inWork.add(id)) skipped++;
      // The poll may be out of date: a record that was finished since has left both sets.
      else if (source.has(id)) await taken.enqueue(id);
      else inWork.delete(id);
    }
  }

  taken.close();
  await Promise.all(graders);
  graded.close();
  await storer;
  console.log(`accepted ${counts.get("accepted")}, rejected ${counts.get("rejected")}, still in work ${inWork.size}`);
  console.log(`The source returned a record that was already in work ${skipped} times.`);
}

if (isMainThread) await supervise();
else await (workerData.stage === "grade" ? grade : store)(workerData.buffers);

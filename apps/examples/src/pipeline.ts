// Two stages of workers process records, and die at random.
import { setTimeout as sleep } from "node:timers/promises";
import {
  isMainThread,
  parentPort,
  Worker,
  workerData,
} from "node:worker_threads";
import { SharedQueue } from "@heapworks/concurrent";
import {
  ConcurrentHashMap,
  ConcurrentHashSet,
  supervise,
  withoutBlocking,
} from "@heapworks/concurrent-set";

interface Job {
  id: number;
  grade?: string;
}

type Name = "claims" | "results" | "taken" | "graded";
type Buffers = Record<Name, SharedArrayBuffer>;

/** Stands for a crash, or for a pool that ends a slow task. */
function riskDeath(): void {
  if (Math.random() < 0.004) parentPort?.postMessage("terminate me");
}

const STAGES = {
  grade(buffers: Buffers): Promise<void> {
    const graded = SharedQueue.attach<Job>(buffers.graded);
    return SharedQueue.attach<Job>(buffers.taken).process(({ id }) => {
      riskDeath();
      const grade = id % 10 === 0 ? "rejected" : "accepted";
      return graded.enqueue({ id, grade });
    });
  },
  store(buffers: Buffers): Promise<void> {
    const claims = ConcurrentHashSet.attach(buffers.claims);
    const results = ConcurrentHashMap.attach(buffers.results);
    return SharedQueue.attach<Job>(buffers.graded).process((job) => {
      riskDeath();
      // A record that comes twice keeps its first result.
      results.setIfAbsent(job.id, job.grade);
      claims.delete(job.id);
    });
  },
};

async function main(records: number): Promise<void> {
  const claims = ConcurrentHashSet.create({ type: "int32" });
  const results = ConcurrentHashMap.create({ keyType: "int32" });
  const taken = SharedQueue.create<Job>({ maxSize: 32 });
  const graded = SharedQueue.create<Job>({ maxSize: 32 });
  supervise([claims, results, taken, graded], {
    // The next poll then takes the record again.
    onLost: ({ id }) => withoutBlocking(() => claims.delete(id)),
  });

  const buffers: Buffers = {
    claims: claims.buffer,
    results: results.buffer,
    taken: taken.buffer,
    graded: graded.buffer,
  };
  let deaths = 0;
  const start = (stage: keyof typeof STAGES): void => {
    const workerData = { stage, buffers };
    const worker = new Worker(new URL(import.meta.url), { workerData });
    worker.once("message", () => worker.terminate());
    worker.once("exit", () => {
      if (taken.closed) return;
      deaths++;
      start(stage);
    });
  };
  for (const stage of ["grade", "grade", "store"] as const)
    start(stage);

  // It polls for unfinished records, as it would a database.
  const claim = (id: number): boolean =>
    !results.has(id) && claims.add(id);
  while ((await withoutBlocking(() => results.size)) < records) {
    for (let id = 0; id < records; id++)
      if (await withoutBlocking(() => claim(id)))
        await taken.enqueue({ id });
    await sleep(20);
  }
  await taken.idle();
  await graded.idle();
  for (const queue of [taken, graded]) queue.close();

  const grades = await withoutBlocking(() => [...results.values()]);
  const accepted = grades.filter((each) => each === "accepted").length;
  const left = await withoutBlocking(() => claims.size);
  const rejected = grades.length - accepted;
  console.log(
    `accepted ${accepted}, rejected ${rejected}, still in work ${left}`,
  );
  console.log(`${deaths} workers were terminated on the way.`);
}

if (isMainThread) {
  const records = Number(process.argv[2] ?? 500);
  if (Number.isInteger(records) && records >= 0) await main(records);
  else {
    console.error("Usage: npm run example:pipeline -- [RECORDS]");
    process.exitCode = 2;
  }
} else {
  const stage: keyof typeof STAGES = workerData.stage;
  await STAGES[stage](workerData.buffers);
}

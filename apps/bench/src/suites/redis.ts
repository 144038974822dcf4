// Small JSON jobs at 100 priorities, through ioredis, on a server that shares the two cores and saves nothing to disk.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import type { Case, Gauge, Race, Trial } from "../case.js";
import { scientific } from "../inputs.js";
import { spreadOf } from "../statistics.js";

const AT_A_TIME = 50;
const SLICE = 2000;

interface Job {
  id: number;
  to: string;
}

/** One library's queue. */
interface Driver {
  /** Adds the jobs, each by a call of its own or all in one, and resolves when the server has them. */
  add(ids: number[]): Promise<unknown>;
  /** Starts a consumer, and returns a function that stops it. */
  work(fn: (job: Job) => Promise<void>): () => Promise<unknown>;
}

const jobOf = (id: number): Job => ({ id, to: `user${id}@example.com` });
const priorityOf = (id: number): number => 1 + ((id * 37) % 100);

async function connect(): Promise<Redis> {
  const { Redis } = await import("ioredis");
  return new Redis({ host: "127.0.0.1", port: Number(process.env.BENCH_REDIS_PORT), maxRetriesPerRequest: null });
}

async function heapworks(): Promise<Driver> {
  const { RedisPriorityQueue } = await import("@heapworks/redis");
  const name = randomUUID().slice(0, 8);
  const producer = await RedisPriorityQueue.open<Job>(await connect(), name, { type: "json" });
  const consumer = await RedisPriorityQueue.open<Job>(await connect(), name, { type: "json" });
  return {
    add: (ids) => Promise.all(ids.map((id) => producer.enqueue(jobOf(id), priorityOf(id)))),
    work(fn: (job: Job) => Promise<void>): () => Promise<unknown> {
      const stop = new AbortController();
      const done = consumer.process(fn, { concurrency: AT_A_TIME, signal: stop.signal });
      return () => {
        stop.abort();
        return done.catch((error) => (error === stop.signal.reason ? undefined : Promise.reject(error)));
      };
    },
  };
}

async function bullmq(inBulk: boolean): Promise<Driver> {
  const { Queue, Worker } = await import("bullmq");
  const [name, connection] = [randomUUID().slice(0, 8), await connect()];
  const queue = new Queue<Job>(name, { connection: await connect(), defaultJobOptions: { removeOnComplete: true } });
  const optionsOf = (id: number): { priority: number } => ({ priority: priorityOf(id) });
  return {
    add: (ids) =>
      inBulk
        ? queue.addBulk(ids.map((id) => ({ name: "job", data: jobOf(id), opts: optionsOf(id) })))
        : Promise.all(ids.map((id) => queue.add("job", jobOf(id), optionsOf(id)))),
    work(fn: (job: Job) => Promise<void>): () => Promise<unknown> {
      const worker = new Worker<Job>(name, (job) => fn(job.data), { connection, concurrency: AT_A_TIME });
      return () => worker.close();
    },
  };
}

const DRIVERS: Record<string, () => Promise<Driver>> = {
  RedisPriorityQueue: heapworks,
  BullMQ: () => bullmq(false),
  "BullMQ addBulk": () => bullmq(true),
};

async function fill(driver: Driver, first: number, count: number, atATime: number = AT_A_TIME): Promise<number> {
  for (let start = first; start < first + count; start += atATime)
    await driver.add(Array.from({ length: atATime }, (_, i) => start + i));
  return count;
}

/** Starts a consumer, and stops it after `count` jobs. Returns the sum of their ids. */
async function drain(driver: Driver, count: number): Promise<number> {
  let [sum, left] = [0, count];
  let stop!: () => Promise<unknown>;
  await new Promise<void>((resolve) => {
    stop = driver.work(async ({ id }) => {
      sum += id;
      if (--left === 0) resolve();
    });
  });
  await stop();
  return sum;
}

function race(name: string, peers: string[], target: number, trial: (driver: Driver) => Trial): Race {
  const contenders = Object.entries(DRIVERS).map(([key, open]) => [key, async () => trial(await open())]);
  const comparisons = [{ ours: "RedisPriorityQueue", peers, target }];
  return { name: `Redis: ${name}`, ownProcesses: true, contenders: Object.fromEntries(contenders), comparisons };
}

function wakeUp(library: string): Gauge {
  const measure = async (): Promise<number> => {
    const driver = await DRIVERS[library]();
    const times: number[] = [];
    let sentAt = 0;
    driver.work(async () => void times.push(performance.now() - sentAt));
    while (times.length < 100) {
      await sleep(15);
      sentAt = performance.now();
      await fill(driver, 0, 1, 1);
    }
    return spreadOf(times).median;
  };
  return { name: `Redis wake-up: ${library}, from the enqueue to an idle consumer`, unit: "milliseconds", measure };
}

function bytesAnItem(library: string): Gauge {
  const measure = async (): Promise<number> => {
    const [driver, client] = [await DRIVERS[library](), await connect()];
    const used = async (): Promise<number> => Number((await client.info("memory")).match(/used_memory:(\d+)/)?.[1]);
    await fill(driver, 0, 1000);
    const before = await used();
    await fill(driver, 1000, 20_000);
    return ((await used()) - before) / 20_000;
  };
  return { name: `Redis memory: ${library}, jobs of about 40 bytes`, unit: "server bytes an item", measure };
}

/** Adds and processes 50,000 jobs, 2,000 at a time, while `n` others are queued. */
function rateAt(n: number): Gauge {
  const measure = async (): Promise<number> => {
    const driver = await heapworks();
    await fill(driver, 0, n, 10_000);
    await drain(driver, SLICE);
    const started = performance.now();
    for (let first = n; first < n + 50_000; first += SLICE) await drain(driver, await fill(driver, first, SLICE));
    return 50_000_000 / (performance.now() - started);
  };
  const name = `Redis rate: RedisPriorityQueue, enqueue and process, n = ${scientific(n)}`;
  return { name, unit: "items a second", measure };
}

export function redisCases(): Case[] {
  const libraries = ["RedisPriorityQueue", "BullMQ"];
  return [
    race(`enqueue, ${AT_A_TIME} at a time`, ["BullMQ", "BullMQ addBulk"], 2.5, (driver) => ({
      operations: SLICE,
      slices: 3,
      run: (slice) => fill(driver, slice * SLICE, SLICE),
    })),
    race(`process, concurrency ${AT_A_TIME}`, ["BullMQ"], 3, (driver) => ({
      operations: 2 * SLICE,
      slices: 2,
      prepare: (slice) => fill(driver, 2 * slice * SLICE, 2 * SLICE),
      run: () => drain(driver, 2 * SLICE),
    })),
    ...libraries.map(wakeUp),
    ...libraries.map(bytesAnItem),
    ...[1e5, 1e6].map(rateAt),
  ];
}

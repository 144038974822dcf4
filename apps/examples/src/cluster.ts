// The worker pool's jobs, in several processes on Redis. One is killed in mid-job, and another takes that job over.

import { type ChildProcess, fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { hasCode, RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { redisVersion, startRedis } from "@heapworks/testing/redis-server";
import { Redis } from "ioredis";
import { JOBS, type Job, runJob } from "./jobs/count-primes.js";

const NO_SERVER = `This example needs Redis 7 or Valkey. Set REDIS_URL, or install redis-server, and it will start its own:
  Debian or Ubuntu: sudo apt install redis-server
  macOS:            brew install redis
  Docker:           docker run --rm -p 127.0.0.1:6379:6379 redis, and REDIS_URL=redis://localhost`;

async function openQueues(client: Redis, run: string): Promise<[RedisPriorityQueue<Job>, RedisQueue<string>]> {
  return [
    // A lease is how long a dead worker's job stays away. The default is 30 seconds.
    await RedisPriorityQueue.open<Job>(client, `${run}:jobs`, { type: "json", lease: 2000 }),
    await RedisQueue.open(client, `${run}:results`, { type: "string" }),
  ];
}

async function work(client: Redis, run: string, role: string): Promise<void> {
  const [jobs, results] = await openQueues(client, run);
  await jobs.process(async (job) => {
    if (role === "victim") {
      process.send?.(job.id);
      await once(process, "disconnect");
    }
    await results.enqueue(runJob(job));
  });
}

async function lead(client: Redis, url: string): Promise<void> {
  const run = `example:${randomUUID()}`;
  const [jobs, results] = await openQueues(client, run);
  await Promise.all(JOBS.map((job) => jobs.enqueue(job, job.urgent ? 0 : 1)));
  await jobs.close();

  const env = { ...process.env, REDIS_URL: url };
  const start = (role: string): ChildProcess => fork(fileURLToPath(import.meta.url), [run, role], { env });
  const victim = start("victim");
  const [held] = await once(victim, "message");
  const exits = [1, 2].map(() => once(start("worker"), "exit"));
  victim.kill("SIGKILL");
  console.log(`Killed the process that held job ${held}.`);

  // Delivery is at least once, so a result may come twice.
  const finished = new Set<string>();
  const report = (line: string): void => {
    finished.add(line);
    console.log(line);
  };
  await Promise.all([Promise.all(exits).then(() => results.close()), results.process(report)]);
  console.log(`${finished.size} of ${JOBS.length} jobs finished, and ${(await jobs.failures()).length} failed.`);
  if (finished.size < JOBS.length) process.exitCode = 1;
  await Promise.all([jobs.destroy(), results.destroy()]);
}

async function main([run, role]: string[]): Promise<void> {
  const server = process.env.REDIS_URL || !redisVersion() ? undefined : await startRedis();
  const url = server?.url ?? process.env.REDIS_URL;
  if (!url) return fail(NO_SERVER);
  // The queues report an outage, so the client need not log each attempt to reconnect.
  const client = new Redis(url).on("error", () => {});
  try {
    await (role ? work(client, run, role) : lead(client, url));
  } catch (error) {
    if (!hasCode(error, "ERR_UNAVAILABLE") && !hasCode(error, "ERR_UNSUPPORTED")) throw error;
    fail(error.message);
  } finally {
    client.disconnect();
    await server?.stop();
  }
}

function fail(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

await main(process.argv.slice(2));

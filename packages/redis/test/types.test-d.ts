import { RedisPriorityQueue, RedisQueue, type WorkQueue } from "@heapworks/redis";
import { Cluster, Redis } from "ioredis";
import { Cluster as Cluster5, Redis as Redis5 } from "ioredis5";
import { Redis as Valkey } from "iovalkey";
import { createClient, createCluster } from "redis";
import * as nodeRedis5 from "redis5";
import { expectTypeOf, test } from "vitest";

test("both clients are accepted, and the type option gives the item type", async () => {
  for (const client of [new Redis(), new Cluster([]), createClient(), createCluster({ rootNodes: [] })])
    expectTypeOf(await RedisQueue.open(client, "q", { type: "string" })).toExtend<WorkQueue<string>>();
  for (const client of [new Redis5(), new Cluster5([]), new Valkey(), nodeRedis5.createClient({ RESP: 3 })])
    await RedisQueue.open(client, "q", { type: "string" });
  const jobs = await RedisPriorityQueue.open<{ id: number }>(new Redis(), "q", { type: "json" });
  expectTypeOf(await jobs.dequeueEntry()).toEqualTypeOf<[{ id: number }, number]>();
  await jobs.process((_, { attempt, signal }) => [attempt.toFixed(), signal.aborted], { retry: { attempts: 2 } });
  // @ts-expect-error only a job that may be retried has an attempt
  await jobs.process((_, { attempt }) => attempt, { jobTimeout: 1 });
  // @ts-expect-error a client that has not been awaited
  await RedisQueue.open(createClient().connect(), "q", { type: "string" });
});

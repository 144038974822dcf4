// What a call costs in scripts, beside a large item or a backlog.

import { RedisQueue } from "@heapworks/redis";
import { coded } from "@heapworks/testing/errors";
import { gated } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { add, addAll, connect, eventually, open, PAIRINGS, scriptCalls, serverForFile, serverForTest } from "./setting";

const server = await serverForFile();

async function scriptsOf(action) {
  const before = await scriptCalls(server.admin);
  await action();
  return (await scriptCalls(server.admin)) - before;
}

describe.each(PAIRINGS)("a $kind with $client", ({ client, Queue }) => {
  const fresh = async (options) => open(await connect(client, server), { Queue, maxItemBytes: 2 ** 24, ...options });

  test("takes, lists and retries small items in full batches beside a large one", async () => {
    const [queue, seen] = [await fresh(), []];
    await add(queue, "x".repeat(1e7));
    await expect(queue.process(() => JSON.parse("{"))).rejects.toThrow(SyntaxError);
    await addAll(queue, range(2000));
    await queue.close();
    const fail = async (item) => Promise.reject(seen.push(item));
    expect(await scriptsOf(() => queue.toArray())).toBeLessThan(9);
    expect(await scriptsOf(() => queue.process(fail, { concurrency: 200, onError() {} }))).toBeLessThan(25);
    expect(await scriptsOf(() => Promise.all([queue.failures(), queue.retryFailures()]))).toBeLessThan(15);
    expect(seen).toEqual(range(2000));
  });

  test("adds, counts and finds without first moving a backlog, and keeps the order exact", async () => {
    const [queue, seen] = [await fresh(), []];
    await add(queue, "failed");
    await expect(queue.process(() => JSON.parse("{"))).rejects.toThrow(SyntaxError);
    await queue.has(0);
    await addAll(queue, range(12_000), { delay: 1e9 });
    // Halving every time makes them all due, in the same order.
    const key = `heapworks:{${queue.name.replace(" ", "%0020")}}:delayed`;
    await server.admin.zunionstore(key, 1, key, "WEIGHTS", 0.5);
    const calls = [
      () => add(queue, "new"),
      () => queue.retryFailures(),
      async () => expect(await queue.has(11_999)).toBe(true),
      async () => expect(await queue.getSize()).toBe(12_002),
      async () => expect(await queue.getCounts()).toEqual({ ready: 12_002, delayed: 0, inProgress: 0, failed: 0 }),
      () => add(queue, "last"),
    ];
    if (Queue === RedisQueue) calls.push(async () => seen.push(await queue.dequeue()));
    for (const call of calls) expect(await scriptsOf(call)).toBeLessThanOrEqual(3);
    await queue.close();
    await queue.process((item) => seen.push(item), { concurrency: 500 });
    expect(seen).toEqual([...range(12_000), "new", "failed", "last"]);
  });
});

test("a call moves 500 of the items that are due, and a consumer by priority waits for them all", async () => {
  const queue = await open(await connect("ioredis", server), { name: "due" });
  await addAll(queue, range(1800), { delay: 1e9 });
  await queue.enqueue("urgent", -1, { delay: 2e9 });
  const key = "heapworks:{due}:delayed";
  await server.admin.zunionstore(key, 1, key, "WEIGHTS", 0.5);
  await add(queue, "new");
  expect([await server.admin.zcard("heapworks:{due}:ready"), await queue.dequeue()]).toEqual([500, "urgent"]);
});

test("a script takes only a few items that are all large", async () => {
  const queue = await open(await connect("ioredis", server), { type: "bytes", maxItemBytes: 2 ** 23 });
  await addAll(
    queue,
    range(9).map((id) => new Uint8Array(2 ** 23).fill(id)),
    { delay: 1 },
  );
  await eventually(async () => (await queue.getCounts()).ready === 9);
  let ids;
  expect(await scriptsOf(async () => (ids = (await queue.toArray()).map((bytes) => bytes[0])))).toBeGreaterThanOrEqual(
    3,
  );
  expect(ids).toEqual(range(9));
});

test("a RedisQueue names itself, refuses tryEnqueue when full, and has an iterator that can be looped over", async () => {
  const [queue, seen] = [await open(await connect("ioredis", server), { Queue: RedisQueue, maxSize: 1 }), []];
  expect([String(queue), await queue.tryEnqueue(1), await queue.tryEnqueue(2)]).toEqual([
    "[object RedisQueue]",
    true,
    false,
  ]);
  await queue.close();
  for await (const item of queue.values()) seen.push(item);
  expect(seen).toEqual([1]);
});

test("thousands of jobs that end in one tick are all reported", async () => {
  const [queue, fn] = [await open(await connect("ioredis", server)), gated()];
  await addAll(queue, range(2500));
  await queue.close();
  const done = queue.process(fn, { concurrency: 2500, onError() {} });
  await fn.started(2500);
  for (const { item, resolve, reject } of fn.calls) (item % 2 ? resolve : reject)(new Error("even"));
  await done;
  await queue.idle({ timeout: 1000 });
  expect(await queue.retryFailures()).toBe(1250);
});

test("process rejects if it cannot report a job because the server has gone", async () => {
  const [own, fn] = [await serverForTest(), gated()];
  const queue = await open(await connect("ioredis", own), { serverTimeout: 200 });
  await add(queue, 1);
  const done = queue.process(fn);
  await fn.started(1);
  await own.stop();
  fn.calls[0].resolve();
  await expect(done).rejects.toThrow(coded("ERR_UNAVAILABLE"));
});

import { RedisQueue } from "@heapworks/redis";
import { coded } from "@heapworks/testing/errors";
import { gated } from "@heapworks/testing/gates";
import { range, seededIntegers } from "@heapworks/testing/random";
import { createClientPool } from "redis";
import { createClient as createClient4 } from "redis4";
import { createSentinel as createSentinel5 } from "redis5";
import { describe, expect, test } from "vitest";
import { add, addAll, connect, consume, open, PAIRINGS, scriptCalls, serverForFile, serverForTest } from "./setting";

const server = await serverForFile();

describe.each(PAIRINGS)("a $kind with $client", ({ client, Queue }) => {
  async function withFailures(items) {
    const queue = await open(await connect(client, server), { Queue });
    await addAll(queue, items);
    const stop = consume(queue, () => JSON.parse("{"), { concurrency: 500, onError() {} });
    await queue.idle();
    await stop();
    return [queue, await queue.failures()];
  }
  const failedItems = async (queue) => (await queue.failures()).map(({ item }) => item);

  test("getCounts counts each state", async () => {
    const [[queue], fn] = [await withFailures([0]), gated()];
    await Promise.all([addAll(queue, range(5)), addAll(queue, range(4), { delay: 1e9 })]);
    consume(queue, fn, { concurrency: 2 });
    await fn.started(2);
    expect(await queue.getCounts()).toEqual({ ready: 3, delayed: 4, inProgress: 2, failed: 1 });
  });

  test("acts on just the chosen failures that are still there, also among equal items and from another handle", async () => {
    const [queue, [a, b, c, d]] = await withFailures(["same", "same", "same", "other"]);
    const other = await open(await connect(client, server), { Queue, name: queue.name });
    await queue.clearFailures([]);
    await queue.clearFailures([a, a]);
    expect(await failedItems(queue)).toEqual(["same", "same", "other"]);
    expect([await other.retryFailures([d, a, b]), await queue.toArray()]).toEqual([2, ["other", "same"]]);
    await expect(queue.process(() => JSON.parse("{"))).rejects.toThrow(SyntaxError);
    expect([await queue.retryFailures([d, c]), await failedItems(queue)]).toEqual([1, ["other"]]);
  });

  test("gets through more chosen failures than one script does", async () => {
    const [queue, failures] = await withFailures(range(1500));
    expect(await queue.retryFailures(failures.filter(({ item }) => item % 2))).toBe(750);
    expect([await queue.toArray(), await failedItems(queue)]).toEqual(
      [1, 0].map((odd) => range(750).map((n) => 2 * n + odd)),
    );
  });

  test("refuses any other choice of failures, and changes nothing", async () => {
    const [[queue, [own]], [, [foreign]]] = [await withFailures([1]), await withFailures([1])];
    for (const which of [own, 1, null, new Set([own]), [own, { ...own }], [own, foreign], [1], Array(1)])
      for (const call of ["retryFailures", "clearFailures"])
        await expect(queue[call](which)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT", /failures\(\) returned/));
    expect(await failedItems(queue)).toEqual([1]);
  });

  test.runIf(Queue !== RedisQueue)("tryPeekEntry and tryGetPriority read without taking", async () => {
    const queue = await open(await connect(client, server), { order: "max" });
    await add(queue, "later", { delay: 1e9 });
    expect([await queue.tryPeekEntry(), await queue.tryGetPriority("later"), await queue.tryGetPriority("a")]).toEqual([
      undefined,
      0,
      undefined,
    ]);
    await Promise.all([queue.enqueue("a", 0.1), queue.enqueue("a", Infinity)]);
    expect([await queue.tryPeekEntry(), await queue.tryGetPriority("a"), await queue.getSize()]).toEqual([
      ["a", Infinity],
      0.1,
      3,
    ]);
  });
});

async function failuresOf(own, count) {
  const queue = await open(await connect("ioredis", own));
  await addAll(queue, range(count));
  await queue.close();
  await queue.process(() => Promise.reject("no"), { concurrency: 500, onError() {} });
  return [queue, await queue.failures()];
}

test("chosen failures cost scripts by their number, in any order, again and again, and after older ones have gone", async () => {
  const [[queue, failures], below] = [await failuresOf(server, 50_000), seededIntegers(1)];
  const tenth = (offset) => failures.filter(({ item }) => item >= 100 && item % 10 === offset);
  const shuffled = tenth(2)
    .map((failure) => [below(1e9), failure])
    .sort(([a], [b]) => a - b)
    .map(([, failure]) => failure);
  const retried = [];
  async function expectFewScripts(chosen) {
    const before = await scriptCalls(server.admin);
    expect(await queue.retryFailures(chosen)).toBe(4990);
    expect((await scriptCalls(server.admin)) - before).toBeLessThanOrEqual(22);
    retried.push(...chosen.map(({ item }) => item));
  }
  for (const chosen of [tenth(0), tenth(1).reverse(), shuffled]) await expectFewScripts(chosen);
  await queue.clearFailures(await queue.failures(100));
  await expectFewScripts(tenth(3));
  expect([await queue.toArray(), await queue.retryFailures(shuffled)]).toEqual([retried, 0]);
  expect((await queue.failures()).map(({ item }) => item)).toEqual(range(49_900, 100).filter((item) => item % 10 > 3));
});

test("chosen failures can be retried without the right to LSET", async () => {
  const own = await serverForTest();
  await own.admin.acl("SETUSER", "default", "-lset");
  const [queue, failures] = await failuresOf(own, 6);
  expect(await queue.retryFailures([failures[1], failures[4], failures[2], failures[1]])).toBe(3);
  expect([await queue.toArray(), (await queue.failures()).map(({ item }) => item)]).toEqual([
    [1, 4, 2],
    [0, 3, 5],
  ]);
});

test.each([
  [createClient4(), /node-redis 5 or 6, not one of node-redis 4/],
  [createClientPool(), /node-redis 5 or 6, not a client pool/],
  [createSentinel5({ name: "primary", sentinelRootNodes: [] }), /not a Sentinel client of node-redis 5/],
  [Promise.resolve(), /not a promise; await it/],
])("open says which clients work, and what it got (%#)", async (client, message) => {
  await expect(RedisQueue.open(client, "q", { type: "json" })).rejects.toThrow(coded("ERR_INVALID_ARGUMENT", message));
});

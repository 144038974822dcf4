// The three fixtures have keys that layout 1 wrote, as hexadecimal. Every later release must open them. Never change them.
import { RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { coded } from "@heapworks/testing/errors";
import { expect, test } from "vitest";
import { CLIENT_NAMES, connect, open, serverForTest } from "./setting";
import commands from "./stored-keys.json";
import retryCommands from "./stored-retries.json";
import typeCommands from "./stored-types.json";
import { STORED_TYPES } from "./stored-types.mjs";

async function serverWith(stored) {
  const server = await serverForTest();
  for (const [command, key, ...rest] of stored)
    await server.admin.call(command, key, ...rest.map((hex) => Buffer.from(hex, "hex")));
  return server;
}

test.each(CLIENT_NAMES)("the keys of layout 1 open whole with %s", async (name) => {
  const client = await connect(name, await serverWith(commands));

  const jobs = await open(client, { Queue: RedisPriorityQueue, name: "jobs {é}", order: "max", maxSize: 9 });
  expect(await jobs.failures()).toMatchObject([
    { item: "failed", priority: 9, deliveries: 1, error: { message: "no" } },
  ]);
  expect([await jobs.tryRemove("delayed"), await jobs.enqueue("new", 0.1), await jobs.retryFailures()]).toEqual([
    true,
    true,
    1,
  ]);
  for (const entry of [
    ["failed", 9],
    ["in work", 8],
    [{ a: 1 }, 0.1],
    ["tie", 0.1],
    ["new", 0.1],
    ["last", -Infinity],
  ])
    expect(await jobs.tryDequeueEntry()).toEqual(entry);
  await jobs.idle({ timeout: 0 });

  for (const [type, items] of [
    ["int32", [-2]],
    ["float64", [0.1]],
    ["bigint64", [-3n]],
    ["string", ["é", "\ud800"]],
    ["bytes", [Uint8Array.of(0, 255)]],
  ]) {
    const queue = await open(client, { Queue: RedisQueue, name: type, type });
    for (const item of items) expect([await queue.has(item), await queue.dequeue()]).toEqual([true, item]);
    await expect(queue.dequeue()).rejects.toThrow(type === "bytes" ? "ended" : coded("ERR_CLOSED"));
  }
});

test.each(CLIENT_NAMES)(
  "a queue of every value type opens, and still matches its items, with %s",
  async (clientName) => {
    const client = await connect(clientName, await serverWith(typeCommands));
    for (const Queue of [RedisQueue, RedisPriorityQueue]) {
      for (const { name, type, items } of STORED_TYPES) {
        const queue = await open(client, { Queue, name: `${Queue.name}-${name}`, type });
        expect(await queue.toArray()).toEqual(items);
        for (const item of items) expect([await queue.has(item), await queue.dequeue()]).toEqual([true, item]);
      }
    }
  },
);

test.each(CLIENT_NAMES)("counts of retries and the details of failures open whole with %s", async (name) => {
  const [queue, seen] = [await open(await connect(name, await serverWith(retryCommands)), { name: "retries" }), []];
  const error = { name: "RangeError", message: "no", stack: "RangeError: no\n    at send (mail.js:1:1)" };
  expect(await queue.failures()).toMatchObject([
    { item: "failed", priority: 1, deliveries: 2, attempts: 2, failedAt: 1797842972390, error },
    { item: "coded", error: { ...error, code: "E_MINE" } },
    { item: "lapsed", attempts: 2, failedAt: 1797842972888, error: coded("ERR_OWNER_DIED") },
  ]);
  await queue.close();
  await queue.process((item, { attempt }) => seen.push([item, attempt]), { retry: { attempts: 9 } });
  expect(seen).toEqual([
    ["waiting", 4],
    ["in work", 2],
  ]);
});

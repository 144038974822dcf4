// stored-keys.json has the keys that layout 1 wrote, as hexadecimal. Every later release must open them. Never change it.
import { RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { coded } from "@heapworks/tooling/errors";
import { expect, test } from "vitest";
import { CLIENT_NAMES, connect, open, serverForTest } from "./setting";
import commands from "./stored-keys.json";

test.each(CLIENT_NAMES)("the keys of layout 1 open whole with %s", async (name) => {
  const server = await serverForTest();
  for (const [command, key, ...rest] of commands)
    await server.admin.call(command, key, ...rest.map((hex) => Buffer.from(hex, "hex")));
  const client = await connect(name, server);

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

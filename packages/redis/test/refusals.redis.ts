import { inspect } from "node:util";
import { RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { coded } from "@heapworks/testing/errors";
import { freePort } from "@heapworks/testing/ports";
import { range } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { CLIENTS } from "./clients.mjs";
import { CLIENT_NAMES, connect, fill, open, serverForTest } from "./setting";

describe.each(CLIENT_NAMES)("with %s", (name) => {
  async function setUp(options = {}) {
    const server = await serverForTest();
    const client = await connect(name, server);
    const queue = await open(client, { name: "q", ...options });
    await fill(queue, [1, 2]);
    return { server, admin: server.admin, client, queue };
  }

  test("a server that is down, and a client that is closed, give ERR_UNAVAILABLE", async () => {
    const { server, client, queue } = await setUp({ serverTimeout: 200 });
    await server.kill();
    await expect(queue.enqueue(3, 0)).rejects.toThrow(coded("ERR_UNAVAILABLE", /200 ms/));
    await expect(open(client, { serverTimeout: 200 })).rejects.toThrow(coded("ERR_UNAVAILABLE"));
    CLIENTS[name].end(client);
    await expect(queue.getSize()).rejects.toThrow(coded("ERR_UNAVAILABLE"));
  });

  test("a server that is out of memory takes nothing new, and can still be emptied", async () => {
    const { admin, client, queue } = await setUp();
    await admin.config("SET", "maxmemory", 1);
    await expect(fill(queue, [3, 4])).rejects.toThrow(coded("ERR_OUT_OF_MEMORY", /maxmemory/));
    await expect(open(client)).rejects.toThrow(coded("ERR_OUT_OF_MEMORY"));
    const [again, seen] = [await open(client, { name: "q" }), []];
    await again.close();
    await again.process((item) => seen.push(item));
    await again.destroy();
    expect([seen, await admin.keys("*")]).toEqual([[1, 2], []]);
  });

  test("a read-only server changes nothing", async () => {
    const { admin, queue } = await setUp({ serverTimeout: 300 });
    const nobody = await freePort();
    await admin.replicaof("127.0.0.1", nobody);
    for (const call of [() => queue.enqueue(3, 0), () => queue.dequeue(), () => queue.process(() => {})])
      await expect(call()).rejects.toThrow(coded("ERR_UNAVAILABLE", /read-only/));
    await admin.replicaof("NO", "ONE");
    expect(await queue.toArray()).toEqual([1, 2]);
  });

  test("open refuses a server that may evict, where it may ask", async () => {
    const { admin, client } = await setUp();
    await admin.config("SET", "maxmemory-policy", "volatile-lru");
    await open(client, { name: "q" });
    for (const key of await admin.keys("*")) expect(await admin.ttl(key)).toBe(-1);
    await admin.config("SET", "maxmemory-policy", "allkeys-lru");
    await expect(open(client)).rejects.toThrow(coded("ERR_UNSUPPORTED", /allkeys-lru.*noeviction/));
    await admin.acl("SETUSER", "default", "-info");
    expect(await (await open(client, { name: "q" })).getSize()).toBe(2);
  });

  test("keys of another kind or layout are refused and left alone", async () => {
    const { admin, client, queue } = await setUp();
    await admin.set("heapworks:{q}:leased", "mine");
    await admin.zadd("heapworks:{theirs}:ready", 1, "mine");
    await admin.hset("heapworks:{hash}:meta", "mine", 1);
    for (const call of [() => queue.dequeue(), ...["q", "theirs", "hash"].map((name) => () => open(client, { name }))])
      await expect(call()).rejects.toThrow(coded("ERR_INVALID_ARGUMENT", /heapworks:.* holds other data/));
    expect(await admin.getdel("heapworks:{q}:leased")).toBe("mine");
    await admin.hset("heapworks:{q}:meta", "layout", 2);
    for (const call of [() => queue.enqueue(3, 0), () => open(client, { name: "q" })])
      await expect(call()).rejects.toThrow(coded("ERR_UNSUPPORTED", /layout 2/));
    await admin.hset("heapworks:{q}:meta", "layout", 1);
    expect(await queue.toArray()).toEqual([1, 2]);
  });

  test("the first open fixes the class, the type, the order and maxSize", async () => {
    const { client } = await setUp({ order: "max", maxSize: 5 });
    for (const other of [
      { Queue: RedisQueue },
      { type: "string" },
      { order: "min" },
      { maxSize: 6 },
      { maxSize: Infinity },
    ])
      await expect(open(client, { name: "q", ...other })).rejects.toThrow(
        coded("ERR_INVALID_ARGUMENT", /was made with/),
      );
    expect((await open(client, { name: "q", lease: 5 })).maxSize).toBe(5);
  });

  test("a handle on a destroyed queue fails, also once the name is in use again", async () => {
    const { client, queue } = await setUp();
    await (await open(client, { name: "q" })).destroy();
    await expect(queue.enqueue(3, 0)).rejects.toThrow(coded("ERR_NOT_FOUND"));
    const fresh = await open(client, { name: "q", type: "int32" });
    await expect(queue.dequeue()).rejects.toThrow(coded("ERR_NOT_FOUND"));
    await queue.destroy();
    expect(await fresh.getSize()).toBe(0);
  });

  test("bad input is refused, and its neighbours in the batch are added", async () => {
    const { client, queue } = await setUp({ maxItemBytes: 10 });
    const calls = [
      [queue.enqueue(3, 0), true],
      [queue.enqueue("x".repeat(9), 0), "ERR_TOO_LARGE"],
      [queue.enqueue(undefined, 0), "ERR_INVALID_ARGUMENT"],
      ...[NaN, "1", undefined].map((priority) => [queue.enqueue(0, priority), "ERR_INVALID_PRIORITY"]),
      ...[{ delay: -1 }, { delay: Infinity }, { delay: "1" }, { unique: "priority" }, { dealy: 1 }, null].map(
        (options) => [queue.enqueue(0, 0, options), "ERR_INVALID_ARGUMENT"],
      ),
      [queue.tryUpdatePriority(1, NaN), "ERR_INVALID_PRIORITY"],
      [queue.tryUpdatePriority(1, undefined), "ERR_INVALID_PRIORITY"],
      [queue.failures(-1), "ERR_INVALID_ARGUMENT"],
      ...[
        { name: "" },
        { name: 1 },
        { type: "text" },
        { lease: 0 },
        { maxSize: 0 },
        { Queue: RedisQueue, order: "min" },
      ].map((options) => [open(client, options), "ERR_INVALID_ARGUMENT"]),
      ...[undefined, "redis://", Promise.resolve(client)].map((other) => [open(other), "ERR_INVALID_ARGUMENT"]),
      [queue.enqueue(4, 0), true],
    ];
    const outcomes = await Promise.all(calls.map(([call]) => call.catch((error) => error.code)));
    expect([outcomes, await queue.toArray()]).toEqual([calls.map(([, outcome]) => outcome), [1, 2, 3, 4]]);
    expect(() => new RedisPriorityQueue(client)).toThrow(coded("ERR_INVALID_ARGUMENT", /RedisPriorityQueue.open/));
    expect(inspect(queue)).toBe("RedisPriorityQueue { name: 'q', maxSize: Infinity }");
  });

  test("names and items stay data, and no two names share a key", async () => {
    const { admin, client, queue } = await setUp();
    await queue.destroy();
    const texts = [
      "a",
      "a:ready",
      "a}:ready",
      "{a}",
      "%007ba%007d",
      "\ud800",
      "\ud801",
      "\ufffd",
      "\"'\r\n",
      "]] redis.call('FLUSHALL') --",
    ];
    const queues = await Promise.all(texts.map((text) => open(client, { name: text, type: "string" })));
    await Promise.all(queues.map((each) => fill(each, [each.name])));
    for (const i of range(texts.length)) expect(await queues[i].toArray()).toEqual([texts[i]]);
    expect(await admin.keys("*}:ready")).toHaveLength(texts.length);
  });
});

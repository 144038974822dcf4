// What each client's own options for time-outs, resending and offline queues do to a queue.
import { setTimeout as sleep } from "node:timers/promises";
import { coded } from "@heapworks/testing/errors";
import { gated } from "@heapworks/testing/gates";
import { describe, expect, onTestFinished, test } from "vitest";
import { proxyTo } from "./proxy";
import { ALL_CLIENT_NAMES, add, blocked, connect, consume, eventually, open, serverForTest, warnings } from "./setting";
import { clusterUntil, isPrimary, primaryAndReplica } from "./topologies";

const isNodeRedis = (name) => name.startsWith("node-redis");
const socketOf = ({ port }, options) => ({ socket: { host: "127.0.0.1", port, reconnectStrategy: 20, ...options } });

const IOREDIS_OPTIONS = [
  () => ({ autoResendUnfulfilledCommands: false }),
  () => ({ enableOfflineQueue: false }),
  () => ({ maxRetriesPerRequest: 0 }),
  () => ({ commandTimeout: 200 }),
  () => ({ socketTimeout: 200 }),
  () => ({ blockingTimeout: 200 }),
];
const NODE_REDIS_OPTIONS = [
  () => ({ disableOfflineQueue: true }),
  () => ({ commandOptions: { timeout: 200 } }),
  () => ({ commandsQueueMaxLength: 10 }),
  (proxy) => ({ pingInterval: 50, ...socketOf(proxy, { socketTimeout: 200 }) }),
];

describe.each(ALL_CLIENT_NAMES)("with %s", (name) => {
  const variants = (isNodeRedis(name) ? NODE_REDIS_OPTIONS : IOREDIS_OPTIONS).map((make) => [
    Object.keys(make({})),
    make,
  ]);

  test.each(variants)(
    "under %s, calls outlive lost replies, and a wait keeps its connection",
    async (_, optionsFor) => {
      const [server, texts, fn] = [await serverForTest(), warnings(), gated()];
      const proxy = await proxyTo(server);
      const queue = await open(await connect(name, proxy, optionsFor(proxy)), { serverTimeout: 3000 });
      let scripts = 0;
      proxy.onScript = () => ["cut after", "cut before"][scripts++];
      await add(queue, 1);
      expect([await queue.dequeue(), await queue.getSize()]).toEqual([1, 0]);

      consume(queue, fn);
      await blocked(server.admin);
      const reader = async () => /id=(\d+).*cmd=xreadgroup/.exec(await server.admin.client("LIST"))?.[1];
      const before = await reader();
      await sleep(500);
      expect(await reader()).toBe(before);
      await add(queue, 2);
      await fn.started(1);
      expect(texts).toEqual([]);
    },
  );

  test("an error names the option by which the client waits too long, or has given up", async () => {
    const server = await serverForTest();
    const strategy = (wait) =>
      isNodeRedis(name) ? socketOf(server, { reconnectStrategy: wait ?? false }) : { retryStrategy: () => wait };
    const queues = [];
    for (const wait of [2000, null])
      queues.push(await open(await connect(name, server, strategy(wait)), { serverTimeout: 300 }));
    await server.kill();
    await expect(queues[0].getSize()).rejects.toThrow(coded("ERR_UNAVAILABLE", /not reconnected; its re\w+Strategy/));
    await expect(queues[1].getSize()).rejects.toThrow(coded("ERR_UNAVAILABLE", /gives up if its re\w+Strategy/));
  });

  test("after a FAILOVER behind an address that moves, it recovers or the error says how", async () => {
    const [primary, replica] = await primaryAndReplica(onTestFinished);
    const endpoint = { port: primary.port };
    const proxy = await proxyTo(endpoint);
    const handle = async (options) => open(await connect(name, proxy, options), { name: "q", serverTimeout: 1000 });
    const plain = await handle({});
    const advised = isNodeRedis(name)
      ? undefined
      : await handle({ reconnectOnError: ({ message }) => message.startsWith("READONLY") });
    await primary.admin.call("FAILOVER");
    await eventually(() => isPrimary(replica));
    endpoint.port = replica.port;
    await expect(add(plain, 1)).rejects.toThrow(
      coded("ERR_UNAVAILABLE", advised ? /reconnectOnError/ : /make a new client/),
    );
    const queue = advised ?? (await handle({}));
    expect([await add(queue, 2), await queue.toArray()]).toEqual([true, [2]]);
  });
});

test.each(["ioredis", "ioredis 5", "node-redis", "node-redis 5 on RESP2"])(
  "when a cluster's primary dies, %s goes on, or the error names its version",
  async (name) => {
    const nodes = await clusterUntil(onTestFinished, { primaries: 3, replicas: 1 });
    const client = await connect(name, nodes[1], {}, "cluster");
    const isOld = name.startsWith("node-redis 5");
    // The name "b" has slot 3300, on the first shard.
    const queue = await open(client, { name: "b", serverTimeout: isOld ? 2000 : 30_000 });
    await nodes[0].admin.multi().set("{b}", 1).del("{b}").exec();
    await nodes[0].admin.wait(1, 0);
    await nodes[0].kill();
    await nodes[3].admin.cluster("FAILOVER", "TAKEOVER");
    if (isOld) await expect(add(queue, 1)).rejects.toThrow(coded("ERR_UNAVAILABLE", /node-redis 5 .* upgrade to 6/));
    else expect([await add(queue, 1), await queue.dequeue()]).toEqual([true, 1]);
  },
);

test("with the retryStrategy of the guide, process outlives 7.5 seconds without its server", async () => {
  const [server, fn] = [await serverForTest({ appendonly: "yes", appendfsync: "always" }), gated()];
  const queue = await open(await connect("ioredis", server, { retryStrategy: () => 500 }));
  await add(queue, 1);
  const done = queue.process(fn);
  await fn.started(1);
  await server.kill();
  fn.calls[0].resolve();
  await sleep(7500);
  await server.start();
  await Promise.all([queue.close(), done]);
  expect(fn.calls).toHaveLength(1);
});

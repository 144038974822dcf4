import { setTimeout as sleep } from "node:timers/promises";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { until } from "@heapworks/testing/threads";
import { describe, expect, test } from "vitest";
import { proxyTo } from "./proxy";
import { ALL_CLIENT_NAMES, blocked, connect, fill, open, serverForFile, serverForTest } from "./setting";

const server = await serverForFile();

describe.each(ALL_CLIENT_NAMES)("with %s", (name) => {
  /** A handle behind a proxy, and one that talks to the server itself. */
  async function behindProxy(options = {}) {
    const proxy = await proxyTo(server);
    const queue = await open(await connect(name, proxy), options);
    return [proxy, queue, await open(await connect(name, server), { name: queue.name })];
  }

  describe.each(["cut before", "cut after"])("a connection that is %s the server has run a command", (cut) => {
    test.each([
      ["enqueue", (queue) => queue.enqueue(3, 0), true, [1, 1, 2, 3]],
      ["a unique enqueue", (queue) => queue.enqueue(3, 0, { unique: "item" }), true, [1, 1, 2, 3]],
      ["dequeue", (queue) => queue.dequeue(), 1, [1, 2]],
      ["tryDequeue", (queue) => queue.tryDequeue(), 1, [1, 2]],
      ["tryRemove", (queue) => queue.tryRemove(1), true, [1, 2]],
      ["tryUpdatePriority", (queue) => queue.tryUpdatePriority(2, -1), true, [2, 1, 1]],
    ])("leaves %s done once", async (_, call, result, left) => {
      const [proxy, queue, direct] = await behindProxy();
      await fill(direct, [1, 1, 2]);
      let scripts = 0;
      proxy.onScript = () => [cut, undefined, cut][scripts++];
      expect([await call(queue), await direct.toArray(), scripts > 1]).toEqual([result, left, true]);
      await direct.clear();
      await direct.idle({ timeout: 0 });
    });
  });

  test("under random cuts and SCRIPT FLUSH, every item is added once, in order, and delivered once", async () => {
    const [proxy, queue] = await behindProxy({ maxSize: 30 });
    const below = seededIntegers(1);
    proxy.onScript = () => {
      if (below(20) === 0) server.admin.script("FLUSH");
      return ["cut before", "cut after"][below(12)];
    };
    const [processed, iterated] = [[], []];
    const consumers = [
      queue.process(async (item) => processed.push(item), { concurrency: 5 }),
      (async () => {
        for await (const item of queue) iterated.push(item);
      })(),
    ];
    for (const start of range(20))
      await fill(
        queue,
        range(20).map((item) => 20 * start + item),
      );
    await Promise.all([queue.close(), ...consumers]);
    const sorted = (items) => items.toSorted((a, b) => a - b);
    expect([sorted([...processed, ...iterated]), processed]).toEqual([range(400), sorted(processed)]);
  });

  test.each([
    ["an abort", () => ({ signal: AbortSignal.timeout(50) }), { name: "TimeoutError" }],
    ["a timeout", () => ({ timeout: 0 }), { code: "ERR_TIMEOUT" }],
  ])("%s while the item is on its way puts it back in its place", async (_, options, error) => {
    const [proxy, queue, direct] = await behindProxy();
    await fill(direct, [1, 2]);
    await queue.dequeue();
    await direct.enqueue(3, 0);
    let letThrough;
    const held = new Promise((resolve) => (letThrough = resolve));
    proxy.onScript = () => held;
    await expect(queue.dequeue(options())).rejects.toMatchObject(error);
    expect(await direct.toArray()).toEqual([3]);
    letThrough();
    expect(await queue.toArray()).toEqual([2, 3]);
  });

  test("a dequeue whose reply never comes loses nothing, and counts as no delivery", async () => {
    const [proxy, queue, direct] = await behindProxy({ serverTimeout: 300, lease: 100, maxDeliveries: 1 });
    await direct.enqueue("job", 0);
    proxy.onScript = () => new Promise(() => {});
    await expect(queue.dequeue()).rejects.toThrow(coded("ERR_UNAVAILABLE"));
    expect(await direct.dequeue()).toBe("job");
  });

  test("calls fail together while the server is out of reach, and do not happen when it is back", async () => {
    const [proxy, queue, direct] = await behindProxy({ serverTimeout: 300 });
    await direct.enqueue("kept", 0);
    proxy.isDown = true;
    proxy.cutAll();
    const calls = [queue.enqueue("lost", 0), queue.clear(), queue.dequeue(), queue.idle(), queue.process(() => {})];
    const errors = (await Promise.allSettled(calls)).map(({ reason }) => reason);
    expect(errors).toEqual(calls.map(() => coded("ERR_UNAVAILABLE", /check that it is up/)));
    proxy.isDown = false;
    expect(await queue.toArray()).toEqual(["kept"]);
  });

  test("an enqueue that could not be sent yet is aborted at once, and its neighbour still arrives", async () => {
    const [proxy, controller] = [await proxyTo(server), new AbortController()];
    const client = await connect(name, proxy);
    const queue = await open(client, { serverTimeout: 1e9 });
    proxy.isDown = true;
    proxy.cutAll();
    await until(() => client.isReady === false || client.status === "reconnecting");
    const calls = [queue.enqueue("aborted", 0, { signal: controller.signal }), queue.enqueue("kept", 0)];
    await new Promise(setImmediate);
    controller.abort("why");
    await expect(calls[0]).rejects.toBe("why");
    proxy.isDown = false;
    expect([await calls[1], await queue.toArray()]).toEqual([true, ["kept"]]);
  });

  test("a thread that is busy for longer than serverTimeout does not blame the server", async () => {
    const [proxy, queue] = await behindProxy({ serverTimeout: 400 });
    proxy.onScript = () => {
      proxy.onScript = () => undefined;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 900);
    };
    await queue.enqueue(1, 0);
    expect(await queue.toArray()).toEqual([1]);
  });

  test("a server that crashes and restarts has every confirmed item once, and waiters wake", async () => {
    const durable = await serverForTest({ appendonly: "yes", appendfsync: "always" });
    const [producer, empty] = [await open(await connect(name, durable)), await open(await connect(name, durable))];
    const waiting = empty.dequeue();
    await blocked(durable.admin);
    let confirmed = 0;
    const producing = (async () => {
      for (const item of range(120)) confirmed += await producer.enqueue(item, 0);
    })();
    for (const mark of [30, 80]) {
      await until(() => confirmed >= mark);
      await durable.kill();
      await sleep(100);
      await durable.start();
    }
    await producing;
    await (await open(await connect(name, durable), { name: empty.name })).enqueue("wake", 0);
    expect([await producer.toArray(), await waiting]).toEqual([range(120), "wake"]);
  });
});

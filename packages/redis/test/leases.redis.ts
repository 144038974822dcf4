import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { coded } from "@heapworks/testing/errors";
import { gated } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { until } from "@heapworks/testing/threads";
import { describe, expect, onTestFinished, test } from "vitest";
import { proxyTo } from "./proxy";
import { CLIENT_NAMES, connect, consume, eventually, fill, open, serverForFile } from "./setting";

const server = await serverForFile();
const LEASE = 300;

describe.each(CLIENT_NAMES)("with %s", (client) => {
  /** Starts a consumer process, and resolves once it has `concurrency` items in work. */
  async function holder({ name }, concurrency, options = {}, { port } = server) {
    const setting = { client, port, name, concurrency, options: { lease: LEASE, ...options } };
    const child = fork(new URL("consumer-task.mjs", import.meta.url), [JSON.stringify(setting)], { execArgv: [] });
    onTestFinished(() => child.kill("SIGKILL"));
    const items = [];
    child.on("message", (item) => items.push(item));
    await until(() => items.length === concurrency);
    return child;
  }

  test("the items of a killed consumer return to their old places", async () => {
    const queue = await open(await connect(client, server));
    await fill(queue, range(6));
    (await holder(queue, 3)).kill("SIGKILL");
    await queue.enqueue("urgent", -1);
    await sleep(2 * LEASE);
    expect([await queue.toArray(), await queue.has(0)]).toEqual([["urgent", ...range(6)], true]);
  });

  test("process on a closed queue stays to take over from a consumer that dies", async () => {
    const [queue, seen] = [await open(await connect(client, server)), []];
    await fill(queue, range(4));
    await queue.close();
    const child = await holder(queue, 2);
    const done = queue.process((item) => seen.push(item));
    await until(() => seen.length === 2);
    child.kill("SIGKILL");
    await done;
    expect(seen).toEqual([2, 3, 0, 1]);
  });

  test.each(["return", "throw"])("a frozen consumer's late %s leaves the next lease alone", async (outcome) => {
    const queue = await open(await connect(client, server));
    await queue.enqueue("job", 0);
    const frozen = await holder(queue, 1);
    frozen.kill("SIGSTOP");
    const next = await holder(queue, 1, { lease: 1000 });
    frozen.kill("SIGCONT");
    frozen.send(outcome);
    await once(frozen, "exit");
    await expect(queue.idle({ timeout: 0 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    next.kill("SIGKILL");
    expect([await queue.dequeue(), await queue.failures()]).toEqual(["job", []]);
  });

  test("a lease is renewed for as long as its call runs", async () => {
    const [queue, seen] = [await open(await connect(client, server), { lease: 600 }), []];
    await fill(queue, range(600));
    await queue.close();
    await queue.process((item) => sleep(1500, seen.push(item)), { concurrency: 700 });
    expect(seen).toEqual(range(600));
  });

  test("at every moment a lease has its whole time left, and at most an eighth more", async () => {
    const [queue, fn, left] = [await open(await connect(client, server), { lease: 4000 }), gated(), []];
    await queue.enqueue("job", 0);
    consume(queue, fn);
    await fn.started(1);
    for (const _ of range(80)) {
      const reply = await server.admin.zrange(
        `heapworks:{${queue.name.replace(" ", "%0020")}}:leases`,
        0,
        0,
        "WITHSCORES",
      );
      await sleep(20, left.push(reply.flat()[1] - Date.now()));
    }
    // A timer may be a little late.
    expect([Math.min(...left) > 3800, Math.max(...left) <= 4501]).toEqual([true, true]);
  });

  test.each(["is frozen", "is cut off"])("a consumer that %s for 0.8 leases keeps its item", async (how) => {
    const [queue, proxy] = [await open(await connect(client, server)), await proxyTo(server)];
    await queue.enqueue("job", 0);
    const child = await holder(queue, 1, { lease: 2000 }, proxy);
    // A lease that was renewed only every third of its time would have two thirds left by now.
    await sleep(640);
    if (how === "is frozen") child.kill("SIGSTOP");
    else proxy.cutAll(Object.assign(proxy, { isDown: true }));
    const isOver = AbortSignal.timeout(1600);
    await eventually(async () => (await queue.getCounts()).ready > 0 || isOver.aborted);
    proxy.isDown = false;
    child.kill("SIGCONT");
    await sleep(600);
    expect(await queue.getCounts()).toMatchObject({ ready: 0, inProgress: 1 });
  });

  test("an item that kills maxDeliveries consumers becomes a failure, and can be retried", async () => {
    const queue = await open(await connect(client, server));
    await queue.enqueue("poison", 7);
    for (const _ of range(2)) (await holder(queue, 1, { maxDeliveries: 2 })).kill("SIGKILL");
    await queue.idle();
    expect(await queue.failures()).toEqual([
      {
        item: "poison",
        priority: 7,
        deliveries: 2,
        error: coded("ERR_OWNER_DIED"),
        attempts: 1,
        failedAt: expect.any(Number),
      },
    ]);
    expect([await queue.retryFailures(), await queue.dequeueEntry(), await queue.failures()]).toEqual([
      1,
      ["poison", 7],
      [],
    ]);
  });

  test("items whose function throws are kept with their errors, however many", async () => {
    const queue = await open(await connect(client, server));
    await fill(queue, range(1300));
    await queue.close();
    const fail = (item) => Promise.reject(Object.assign(new RangeError(`no ${item}`), { code: "E_MINE" }));
    await queue.process(fail, { concurrency: 2000, onError() {} });
    await queue.clear();
    expect((await queue.failures()).map(({ item }) => item)).toEqual(range(1300));
    expect(await queue.failures(1)).toMatchObject([
      { deliveries: 1, error: { name: "RangeError", message: "no 0", code: "E_MINE" } },
    ]);
    expect([await queue.retryFailures(), await queue.toArray()]).toEqual([1300, range(1300)]);
    await expect(queue.process(fail)).rejects.toThrow("no 0");
    await queue.clearFailures();
    expect([await queue.failures(), await queue.getSize()]).toEqual([[], 1299]);
  });

  test("an item that cannot be decoded becomes a failure with its bytes, and the next is served", async () => {
    const type = { name: "odd", encode: (n) => Uint8Array.of(n), decode: ([n]) => (n % 2 ? n : JSON.parse("{")) };
    const queue = await open(await connect(client, server), { type });
    await fill(queue, [2, 4, 5]);
    await queue.close();
    await expect(queue.dequeue()).rejects.toThrow(coded("ERR_INVALID_ARGUMENT", /decode/));
    const seen = [];
    await queue.process((item) => seen.push(item));
    const failures = await queue.failures();
    expect([failures.length, seen]).toEqual([2, [5]]);
    expect(() => failures[1].item).toThrow(expect.objectContaining({ bytes: Uint8Array.of(4) }));
  });
});

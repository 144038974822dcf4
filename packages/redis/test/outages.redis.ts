// That work goes on, and none is repeated, through an outage, a pause or a lost lease.
import { setTimeout as sleep } from "node:timers/promises";
import { Limiter } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { gated, turn, watched } from "@heapworks/testing/gates";
import { pause } from "@heapworks/testing/in-thread";
import { range } from "@heapworks/testing/random";
import { describe, expect, test, vi } from "vitest";
import { proxyTo } from "./proxy";
import { CLIENT_NAMES, connect, consume, eventually, fill, open, serverForFile } from "./setting";

const server = await serverForFile();
const SERVER_TIMEOUT = 200;

describe.each(CLIENT_NAMES)("with %s", (client) => {
  /** Returns a handle that can be cut off, and one that cannot. */
  async function handles(options = {}) {
    const [direct, proxy] = [await open(await connect(client, server)), await proxyTo(server)];
    const settings = { name: direct.name, serverTimeout: SERVER_TIMEOUT, maxDeliveries: 1, ...options };
    const queue = await open(await connect(client, proxy), settings);
    const cutOff = (isDown) => Object.assign(proxy, { isDown }).isDown && proxy.cutAll();
    return { queue, direct, cutOff };
  }

  describe.each([SERVER_TIMEOUT / 4, 3 * SERVER_TIMEOUT])("an outage of %i ms", (ms) => {
    test("repeats and fails no job that ended in it, though process is not called again", async () => {
      const [{ queue, direct, cutOff }, fn] = [await handles(), gated()];
      await fill(direct, range(600));
      await direct.close();
      const done = watched(queue.process(fn, { concurrency: 600, onError() {} }));
      await fn.started(600);
      cutOff(true);
      for (const { item, resolve, reject } of fn.calls) (item === 7 ? reject : resolve)(new Error("mine"));
      await sleep(ms);
      if (ms > SERVER_TIMEOUT) expect(await done).toEqual(coded("ERR_UNAVAILABLE"));
      cutOff(false);
      await direct.idle();
      expect([await direct.failures(), fn.calls.length]).toMatchObject([
        [{ item: 7, error: { message: "mine" } }],
        600,
      ]);
    });

    test.each([
      ["a concurrency", () => ({ concurrency: 8 })],
      ["a limiter", () => ({ limiter: new Limiter({ concurrency: 8 }) })],
    ])("leaves no place of %s idle beside a long job", async (_, places) => {
      const [{ queue, direct, cutOff }, fn] = [await handles(), gated()];
      await fill(direct, range(2));
      const stop = consume(queue, fn, places());
      await fn.started(2);
      cutOff(true);
      fn.calls[1].resolve();
      await fill(direct, range(7, 2));
      await sleep(ms);
      cutOff(false);
      await fn.started(9);
      for (const { resolve } of fn.calls) resolve();
      await stop();
      expect(fn.calls.map(({ item }) => item)).toEqual(range(9));
      expect(await direct.getCounts()).toEqual({ ready: 0, delayed: 0, inProgress: 0, failed: 0 });
    });
  });

  test("once an outage is known, it holds no place of a limiter, and an abort still ends process", async () => {
    const [{ queue, direct, cutOff }, fn, limiter] = [await handles(), gated(), new Limiter({ concurrency: 2 })];
    await fill(direct, range(9));
    const stop = consume(queue, fn, { limiter });
    await fn.started(2);
    cutOff(true);
    fn.calls[1].resolve();
    await turn();
    // This waits for the request that finds the outage.
    await limiter.run(() => {}, { priority: 1 });
    for (const _ of range(20)) await sleep(SERVER_TIMEOUT / 4, await limiter.run(() => {}, { timeout: 0 }));
    const stopped = watched(stop());
    fn.calls[0].resolve();
    expect([await stopped, fn.calls.length]).toEqual(["resolved", 2]);
  });

  test.each([{ concurrency: 3 }, { rate: { count: 3, ms: 20 } }])(
    "when a job sets %o, the most urgent of the items that came with it start first",
    async (limits) => {
      const [{ queue }, limiter, started] = [
        await handles({ serverTimeout: 10_000 }),
        new Limiter({ concurrency: 10 }),
        [],
      ];
      for (const item of range(20)) await queue.enqueue(item, item);
      await queue.close();
      const work = (item) => sleep(1, started.push(item) === 1 && Object.assign(limiter, limits));
      await queue.process(work, { limiter });
      expect(started).toEqual(range(20));
    },
  );

  test("no job starts in a pause, and the items that came for it keep their order and their deliveries", async () => {
    const [{ queue }, limiter] = [await handles({ serverTimeout: 10_000 }), new Limiter({ concurrency: 50 })];
    await fill(queue, range(600));
    await queue.close();
    const [started, inPause] = [[], []];
    function work(item) {
      if (limiter.paused) inPause.push(item);
      started.push(item);
      if (item % 120 === 10) limiter.pauseFor(20);
      if (item % 120 === 70) setImmediate(() => limiter.pauseFor(20));
      return sleep(item % 3);
    }
    await queue.process(work, { limiter });
    expect([inPause, started, await queue.failures(), limiter.running]).toEqual([[], range(600), [], 0]);
  });

  test.each([{ retry: { attempts: 1 } }, { jobTimeout: 60_000 }])(
    "with %o, a job that loses its lease is aborted, and its error is no failure",
    async (options) => {
      const { queue, direct, cutOff } = await handles({ lease: 200, maxDeliveries: 5 });
      const [signals, onError] = [[], vi.fn()];
      await fill(direct, ["job"]);
      const work = (_, { signal }) => sleep(60_000, signals.push(signal), { signal });
      const stop = consume(queue, work, { ...options, onError });
      await eventually(() => signals.length > 0);
      cutOff(true);
      expect(await direct.dequeue()).toBe("job");
      cutOff(false);
      await eventually(() => signals[0].aborted);
      await stop();
      expect([signals[0].reason, onError.mock.calls, await direct.failures()]).toEqual([
        coded("ERR_TIMEOUT", /lease lapsed/),
        [],
        [],
      ]);
    },
  );

  test.each([
    ["is told of an error after a long block, if the lease has survived it", false, 1],
    ["is not told of one, if the item has been handed on meanwhile", true, 0],
  ])("onError %s", async (_, isHandedOn, failures) => {
    const [queue, onError] = [await open(await connect(client, server), { lease: 100 }), vi.fn()];
    await fill(queue, ["job"]);
    await queue.close();
    let runs = 0;
    function work() {
      if (runs++ > 0) return;
      pause(200);
      // This call goes first, and finds the lease overdue.
      if (isHandedOn) queue.getCounts();
      throw new Error("late");
    }
    await queue.process(work, { onError });
    expect([onError.mock.calls.length, (await queue.failures()).length, runs]).toEqual([
      failures,
      failures,
      2 - failures,
    ]);
  });
});

test.each([200, 30_000])("with a lease of %i ms, tries that fail at once do not pile up", async (lease) => {
  const [doomed, fn] = [await connect("ioredis", server), gated()];
  const sent = vi.spyOn(doomed, "evalshaBuffer");
  const queue = await open(doomed, { lease });
  await fill(queue, range(41));
  const done = watched(queue.process(fn, { concurrency: 50 }));
  await fn.started(41);
  doomed.disconnect();
  sent.mockClear();
  const start = performance.now();
  for (const { resolve } of fn.calls.slice(1)) await sleep(15, resolve());
  await sleep(1000);
  // Beside one for each job that ended: eight renewals a lease, and in each pause a renewal, a report and a request.
  const most = 40 + (performance.now() - start) * (8 / lease + 3 / 100);
  expect(sent.mock.calls.length).toBeGreaterThan(1);
  expect(sent.mock.calls.length).toBeLessThanOrEqual(most);
  fn.calls[0].resolve();
  expect(await done).toEqual(coded("ERR_UNAVAILABLE"));
});

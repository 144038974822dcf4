// During a deploy, handles of an earlier release and of this one share a queue.
import * as current from "@heapworks/redis";
import { coded } from "@heapworks/testing/errors";
import { gated, turn } from "@heapworks/testing/gates";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { CLIENTS } from "./clients.mjs";
import * as second from "./release-6a8e2c8.mjs";
import * as third from "./release-f77f926.mjs";
import { add, addAll, blocked, connect, consume, eventually, open, serverForTest } from "./setting";

const RELEASES = { "6a8e2c8": second, f77f926: third };

describe.each(
  Object.keys(RELEASES).flatMap((commit) => [
    [commit, "RedisPriorityQueue", "ioredis"],
    [commit, "RedisQueue", "node-redis"],
  ]),
)("beside %s, a %s with %s", (commit, kind, clientName) => {
  const released = RELEASES[commit];

  async function setUp() {
    const server = await serverForTest();
    const shared = await connect(clientName, server);
    const handle = (version, options = {}, client = shared) =>
      open(client, { Queue: version[kind], name: "q", ...options });
    return { server, admin: server.admin, handle };
  }

  test("that the release left with leases, delays, failures and an index opens whole", async () => {
    const { server, handle } = await setUp();
    const doomed = await connect(clientName, server);
    const [old, fn] = [await handle(released, { lease: 200, serverTimeout: 50 }, doomed), gated()];
    await Promise.all([addAll(old, ["failed", "leased", "ready"]), add(old, "delayed", { delay: 300 }), old.has(0)]);
    old.process(fn, { onError() {} }).catch(() => {});
    await fn.started(1);
    fn.calls[0].reject(new Error("no"));
    await fn.started(2);
    CLIENTS[clientName].end(doomed);

    const queue = await handle(current);
    await eventually(async () => (await queue.getCounts()).ready === 3);
    const failures = await queue.failures();
    expect(failures).toMatchObject([{ item: "failed", error: { message: "no" } }]);
    expect(Object.keys(failures[0]).sort()).toEqual(["deliveries", "error", "item", "priority"]);
    expect([await queue.retryFailures(failures), await queue.has("delayed")]).toEqual([1, true]);
    expect(await queue.toArray()).toEqual(["leased", "ready", "delayed", "failed"]);
  });

  test.each([
    ["the release", released, current],
    ["this one", current, released],
  ])("whose producer is of %s wakes the other's consumers, by notifications", async (_, producing, consuming) => {
    const [{ admin, handle }, fn] = [await setUp(), gated()];
    const [producer, done] = [await handle(producing), []];
    for (const _ of range(6)) done.push((await handle(consuming)).process(fn));
    await blocked(admin, 6);
    // A waiter looks by itself only after 3 seconds.
    const wasSlow = AbortSignal.timeout(2500);
    for (const items of [[0], [1], [2, 3, 4]]) {
      await addAll(producer, items);
      await fn.started(items.at(-1) + 1);
    }
    for (const call of fn.calls) call.resolve();
    await producer.idle();
    await producer.close();
    await Promise.all(done);
    expect(wasSlow.aborted).toBe(false);
  });

  test("gives the release a retried item, and failures that it can read and retry", async () => {
    const [{ server, admin, handle }, fn] = [await setUp(), gated()];
    const doomed = await connect(clientName, server);
    const queue = await handle(current, { lease: 100, serverTimeout: 50, maxDeliveries: 1 }, doomed);
    const [old, seen] = [await handle(released), []];
    await addAll(queue, ["failed", "retried", "lapsed"]);
    queue.process(fn, { retry: { attempts: 2, delay: (_, { code }) => !code && 500 }, onError() {} }).catch(() => {});
    for (const [index, code] of ["E_MINE", undefined].entries()) {
      await fn.started(index + 1);
      fn.calls[index].reject(Object.assign(new RangeError("no"), { code }));
    }
    await fn.started(3);
    CLIENTS[clientName].end(doomed);
    const watcher = await handle(current);
    await eventually(async () => (await watcher.failures()).length === 2);

    expect(await old.failures()).toMatchObject([
      { item: "failed", error: { name: "RangeError", message: "no", code: "E_MINE" } },
      { item: "lapsed", error: coded("ERR_OWNER_DIED") },
    ]);
    await Promise.all([old.retryFailures(), old.close(), old.process((item) => seen.push(item))]);
    await old.destroy();
    expect([seen.sort(), await admin.keys("*")]).toEqual([["failed", "lapsed", "retried"], []]);
  });

  test("under both at once delivers every item once, and can be destroyed and made again by either", async () => {
    const [{ admin, handle }, below, seen] = [await setUp(), seededIntegers(3), []];
    const handles = [];
    for (const index of range(6)) handles.push(await handle(index % 2 ? released : current, { maxSize: 40 }));
    const work = async (item) => (below(10) === 0 ? Promise.reject("again") : seen.push(item) && below(2) && turn());
    const retryOf = (index) => (index % 2 ? {} : { retry: { attempts: 2, delay: () => below(5) } });
    const stops = handles.map((queue, index) =>
      consume(queue, work, { concurrency: 1 + below(5), onError() {}, ...retryOf(index) }),
    );
    for (const start of range(150)) {
      const queue = handles[below(6)];
      await addAll(queue, range(5, 5 * start), { delay: below(3) ? 0 : below(20) });
      if (below(10) === 0) await (below(2) ? queue.has(start) : queue.retryFailures());
    }
    do await handles[below(6)].idle();
    while ((await handles[below(6)].retryFailures()) > 0);
    expect(seen.sort((a, b) => a - b)).toEqual(range(750));

    await handles[1].destroy();
    await Promise.allSettled(stops.map((stop) => stop()));
    await (await handle(current)).destroy();
    expect(await admin.keys("*")).toEqual([]);
  });
});

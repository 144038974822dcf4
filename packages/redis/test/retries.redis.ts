import { Limiter } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { gated } from "@heapworks/testing/gates";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { CLIENTS } from "./clients.mjs";
import { proxyTo } from "./proxy";
import {
  add,
  addAll,
  blocked,
  connect,
  consume,
  eventually,
  open,
  PAIRINGS,
  serverForFile,
  serverForTest,
} from "./setting";

const server = await serverForFile();
const keyOf = ({ name }, part) => `heapworks:{${name.replace(" ", "%0020")}}:${part}`;
const fail = (_, { attempt }) => Promise.reject(new RangeError(`attempt ${attempt}`));

describe.each([PAIRINGS[0], PAIRINGS[5]])("a $kind with $client", ({ client, Queue }) => {
  async function closedWith(items, options = {}, through = server) {
    const queue = await open(await connect(client, through), { Queue, ...options });
    await addAll(queue, items);
    await queue.close();
    return queue;
  }

  test.each([
    ["", () => ({ concurrency: 7 })],
    [" under a limiter", () => ({ limiter: new Limiter({ concurrency: 7 }) })],
  ])("retries jobs that succeed at their third attempt%s, full and closed, and leaves nothing", async (_, places) => {
    const [queue, attempts] = [await closedWith(range(100), { maxSize: 100 }), range(100).map(() => [])];
    const work = (item, context) => attempts[item].push(context.attempt) < 3 && fail(item, context);
    await queue.process(work, { ...places(), retry: { attempts: 3, delay: 5 }, onError: expect.unreachable });
    expect([attempts, await queue.failures()]).toEqual([range(100).map(() => [1, 2, 3]), []]);
    expect(await server.admin.exists(keyOf(queue, "leased"))).toBe(0);
  });

  test("keeps the last error, with its stack and its time, and retryFailures starts afresh", async () => {
    const [queue, heard, before] = [await closedWith(["job"]), [], Date.now()];
    const options = { retry: { attempts: 3, delay: 0 }, onError: (error, item) => heard.push([error, item]) };
    await queue.process(fail, options);
    const [failure] = await queue.failures();
    expect(heard).toEqual([[new RangeError("attempt 3"), "job"]]);
    expect(failure).toMatchObject({ item: "job", attempts: 3, deliveries: 3, error: { stack: heard[0][0].stack } });
    expect([failure.failedAt >= before - 1, failure.failedAt <= Date.now(), "code" in failure.error]).toEqual([
      true,
      true,
      false,
    ]);
    await queue.retryFailures([failure]);
    await expect(queue.process(fail, { retry: { attempts: 2, delay: 0 } })).rejects.toThrow("attempt 2");
    expect(await queue.failures()).toMatchObject([{ attempts: 2 }]);
  });

  test("retries a job that times out, and counts equal items apart", async () => {
    const [queue, seen] = [await closedWith(["same", "same"]), []];
    const work = (_, { attempt, signal }) => new Promise(() => seen.push({ attempt, signal }));
    await queue.process(work, { jobTimeout: 5, retry: { attempts: 2, delay: 0 }, onError() {} });
    expect(seen.map(({ attempt, signal }) => [attempt, signal.reason.code]).join(" ")).toBe(
      "1,ERR_TIMEOUT 1,ERR_TIMEOUT 2,ERR_TIMEOUT 2,ERR_TIMEOUT",
    );
  });

  test.each([
    [() => false, { message: "attempt 2" }],
    [() => JSON.parse("{"), { name: "SyntaxError" }],
    [() => undefined, { code: "ERR_INVALID_ARGUMENT", message: expect.stringContaining("threw attempt 2") }],
  ])("a delay function can give up, and one that is wrong loses nothing (%#)", async (second, error) => {
    const [queue, asked] = [await closedWith(["job"]), []];
    const delay = (attempt, { message }) => (asked.push([attempt, message]) === 1 ? 0 : second());
    await expect(queue.process(fail, { retry: { attempts: Infinity, delay } })).rejects.toMatchObject(error);
    expect([asked.join(" "), await queue.failures()]).toMatchObject([
      "1,attempt 1 2,attempt 2",
      [{ item: "job", error }],
    ]);
  });

  test("by default the delay doubles from a second up to an hour, with jitter", async () => {
    const queue = await closedWith(range(20));
    const delayed = keyOf(queue, "delayed");
    for (const attempt of range(14, 1)) {
      const [before, seen] = [Date.now(), []];
      const stop = consume(queue, (...args) => fail(...args, seen.push(args)), {
        concurrency: 20,
        retry: { attempts: 99 },
      });
      await eventually(() => seen.length === 20);
      await stop();
      const times = (await server.admin.zrange(delayed, 0, -1, "WITHSCORES"))
        .flat()
        .filter((_, i) => i % 2)
        .map(Number);
      const usual = Math.min(1000 * 2 ** (attempt - 1), 3_600_000);
      expect(times[0] - before).toBeGreaterThanOrEqual(0.8 * usual - 1);
      expect(times[19] - Date.now()).toBeLessThanOrEqual(Math.min(1.2 * usual, 3_600_000) + 1);
      expect(new Set(times).size).toBeGreaterThan(2);
      // This makes them all due.
      await server.admin.zunionstore(delayed, 1, delayed, "WEIGHTS", 0.5);
    }
  });

  test("an item that waits for its retry is a delayed one, with its priority", async () => {
    const queue = await open(await connect(client, server), { Queue });
    await (queue.dequeueEntry ? queue.enqueue("job", 7) : queue.enqueue("job"));
    await add(queue, "other");
    consume(queue, fail, { retry: { attempts: 2, delay: 1e9 } });
    await eventually(async () => (await queue.getCounts()).delayed === 2);
    expect([await queue.getSize(), await queue.has("job"), (await queue.tryGetPriority?.("job")) ?? 7]).toEqual([
      2,
      true,
      7,
    ]);
    const counts = () => server.admin.hlen(keyOf(queue, "leased"));
    expect([await queue.tryRemove("job"), await counts(), await queue.clear(), await counts()]).toEqual([
      true,
      1,
      undefined,
      0,
    ]);
  });

  test("another handle is woken for a retry, once the one that failed it has left", async () => {
    const own = await serverForTest();
    const handle = async () => open(await connect(client, own), { Queue, name: "q" });
    const [first, fn, seen] = [await handle(), gated(), []];
    await add(first, "job");
    const stop = consume(first, fn, { retry: { attempts: 2, delay: 50 } });
    await fn.started(1);
    consume(await handle(), (_, { attempt }) => seen.push(attempt), { retry: { attempts: 2 } });
    await blocked(own.admin);
    // It looks by itself only after 3 seconds.
    const wasSlow = AbortSignal.timeout(2500);
    await Promise.all([stop(), fn.calls[0].reject(new Error("no"))]);
    await eventually(() => seen.length > 0);
    expect([seen, wasSlow.aborted]).toEqual([[2], false]);
  });

  test("counts attempts and lapsed leases apart, and neither resets the other", async () => {
    const [queue, seen] = [await closedWith(["job"]), []];
    // Each consumer throws once, and dies in the next attempt.
    for (const _ of range(3)) {
      const doomed = await connect(client, server);
      const handle = await open(doomed, { Queue, name: queue.name, lease: 100, serverTimeout: 50, maxDeliveries: 3 });
      const work = (item, context) =>
        seen.push(context.attempt) % 2 ? fail(item, context) : new Promise(() => CLIENTS[client].end(doomed));
      const goal = seen.length + 2;
      handle.process(work, { retry: { attempts: 9, delay: 1 } }).catch(() => {});
      await eventually(() => seen.length === goal);
    }
    await queue.idle();
    expect([seen, await queue.failures()]).toMatchObject([
      [1, 2, 2, 3, 3, 4],
      [{ attempts: 4, deliveries: 6, error: coded("ERR_OWNER_DIED") }],
    ]);
  });

  test("under lost requests and replies, each attempt is made exactly once", async () => {
    const [proxy, below, attempts] = [await proxyTo(server), seededIntegers(5), range(60).map(() => [])];
    const queue = await closedWith(range(60), {}, proxy);
    proxy.onScript = () => ["cut before", "cut after"][below(5)];
    const work = (item, context) => fail(item, context, attempts[item].push(context.attempt));
    await queue.process(work, { concurrency: 5, retry: { attempts: 4, delay: () => below(3) }, onError() {} });
    expect(attempts).toEqual(range(60).map(() => [1, 2, 3, 4]));
    expect((await queue.failures()).map((failure) => failure.attempts)).toEqual(Array(60).fill(4));
  });

  test("refuses a bad retry, and takes nothing", async () => {
    const queue = await closedWith(["job"]);
    const attempts = [undefined, 0, 1.5, "2", null].map((attempts) => ({ attempts }));
    const delays = [-1, NaN, Infinity, "1", null, false].map((delay) => ({ attempts: 2, delay }));
    const retries = [3, null, true, { attempts: 2, backoff: 1 }, ...attempts, ...delays].map((retry) => ({ retry }));
    const others = [{ jobTimeout: -1 }, { onError: 1 }, { concurrency: 0 }, { retries: 1 }].map((other) => ({
      retry: { attempts: 2 },
      ...other,
    }));
    for (const options of [...retries, ...others])
      await expect(queue.process(expect.unreachable, options)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    await expect(queue.process(undefined, { retry: { attempts: 2 } })).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(await queue.toArray()).toEqual(["job"]);
  });
});

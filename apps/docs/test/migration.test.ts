// Runs each row of the tables for p-limit, p-map, p-throttle and p-queue, on both sides.
import { setImmediate as turn } from "node:timers/promises";
import { promisify } from "node:util";
import { AsyncPriorityQueue, AsyncQueue, Limiter } from "@heapworks/concurrent";
import pLimit, { limitFunction } from "p-limit";
import pMap, { pMapIterable, pMapSkip } from "p-map";
import PQueue from "p-queue";
import pThrottle from "p-throttle";
import { afterEach, describe, expect, test, vi } from "vitest";

const never = () => new Promise(() => {});
const after = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const fateOf = (promise) =>
  Promise.race([promise.catch((error) => error.code ?? error.name ?? error), turn("pending")]);
afterEach(() => vi.useRealTimers());

test("a worker of fastq's callback form runs under process", async () => {
  const [queue, errors] = [new AsyncQueue(), []];
  for (const task of [0, 1]) queue.tryEnqueue(task);
  queue.close();
  const worker = (task, done) => setTimeout(done, 1, task ? "failed" : null);
  const onError = (error, task) => errors.push([error, task]);
  await queue.process((task) => promisify(worker)(task), { concurrency: 2, jobTimeout: 1e4, onError });
  expect(errors).toEqual([["failed", 1]]);
});

describe("p-limit", () => {
  test("results, arguments, map and limitFunction", async () => {
    const [limit, limiter, double] = [pLimit(1), new Limiter({ concurrency: 1 }), (n) => 2 * n];
    const limited = (n) => limiter.run(() => double(n));
    expect([await limited(1), await limited(2), await Promise.all([3, 4].map(limited))]).toEqual([
      await limit(double, 1),
      await limitFunction(double, { concurrency: 1 })(2),
      await limit.map([3, 4], double),
    ]);
  });

  test("map over a Set, with the index", async () => {
    const [items, fn] = [new Set("ab"), (item, index) => item + index];
    expect(await new Limiter().map(items, (item, { index }) => fn(item, index))).toEqual(
      await pLimit(1).map(items, fn),
    );
  });

  test("no concurrency is no limit, where p-limit throws", () => {
    expect(new Limiter({ concurrency: undefined }).concurrency).toBe(Infinity);
    expect(() => pLimit(undefined)).toThrow(TypeError);
  });

  test("the counts, a new limit and clearing", async () => {
    const [limit, limiter] = [pLimit(1), new Limiter({ concurrency: 1 })];
    const [theirs, ours] = [[1, 2, 3].map(() => limit(never)), [1, 2, 3].map(() => limiter.run(never))];
    limit.concurrency = limiter.concurrency = 2;
    await turn();
    expect([limiter.running, limiter.size]).toEqual([limit.activeCount, limit.pendingCount]);
    limit.clearQueue();
    limiter.clear();
    expect(await Promise.all([theirs[2], ours[2]].map(fateOf))).toEqual(["pending", "AbortError"]);
  });
});

describe("p-map", () => {
  const limiter = new Limiter({ concurrency: 2 });

  test("results, the index, an item that is a promise, and a signal", async () => {
    const items = ["a", Promise.resolve("b")];
    expect(await pMap(items, (item, index) => item + index, { concurrency: 2 })).toEqual(["a0", "b1"]);
    expect(await limiter.map(items, (item, { index }) => typeof item + index)).toEqual(["string0", "object1"]);
    const signal = AbortSignal.timeout(1);
    const maps = [pMap(items, never, { signal }), limiter.map(items, never, { signal })];
    expect(await Promise.all(maps.map((map) => map.catch(({ name }) => name)))).toEqual([
      "TimeoutError",
      "TimeoutError",
    ]);
  });

  test("only p-map rejects while a job still runs", async () => {
    const fn = (item) => (item ? Promise.reject("failed") : never());
    expect(await Promise.all([pMap([0, 1], fn), new Limiter().map([0, 1], fn)].map(fateOf))).toEqual([
      "failed",
      "pending",
    ]);
  });

  test("going on after an error, and skipping", async () => {
    const parse = async (text) => JSON.parse(text);
    const ours = await limiter.map("1{2", (text) => parse(text).catch(() => undefined));
    expect(ours.filter(Boolean)).toEqual(await pMap("1{2", (text) => parse(text).catch(() => pMapSkip)));
  });

  test("backpressure is highWaterMark", async () => {
    const [theirs, ours, items] = [vi.fn(), vi.fn(), Array(20).fill(0)];
    await pMapIterable(items, theirs, { concurrency: 2, backpressure: 5 })[Symbol.asyncIterator]().next();
    await limiter.mapIterable(items, ours, { highWaterMark: 5 }).next();
    await turn();
    expect(ours.mock.calls.length).toBe(theirs.mock.calls.length);
  });
});

describe("p-throttle", () => {
  test.each([
    [{ limit: 2 }, { count: 2 }],
    [{ limit: 10, weight: (weight) => weight }, { weight: 10 }],
  ])("a rate of %j, and the count of waiting calls", async (options, rate) => {
    vi.useFakeTimers({ now: 1000 });
    const throttled = pThrottle({ ...options, interval: 100, strict: true })(() => Date.now());
    const limiter = new Limiter({ rate: { ...rate, ms: 100 } });
    const starts = [throttled, (weight) => limiter.run(Date.now, { weight })].map((call) =>
      Promise.all([4, 4, 4].map((weight) => call(weight))),
    );
    expect([limiter.size, throttled.queueSize]).toEqual([1, 1]);
    await vi.runAllTimersAsync();
    expect([await starts[0], await starts[1]]).toEqual([
      [1000, 1000, 1100],
      [1000, 1000, 1100],
    ]);
  });

  test("a signal rejects the waiting calls", async () => {
    const [controller, limiter] = [new AbortController(), new Limiter({ rate: { count: 1, ms: 1e6 } })];
    const { signal } = controller;
    const calls = [pThrottle({ limit: 1, interval: 1e6, signal })(String), () => limiter.run(String, { signal })];
    for (const call of calls) await call();
    const waiting = calls.map((call) => fateOf(call()));
    controller.abort("why");
    expect(await Promise.all(waiting)).toEqual(["why", "why"]);
  });
});

describe("p-queue", () => {
  test("priorities, autoStart, pause, the counts, addAll and onIdle", async () => {
    const [queue, limiter] = [
      new PQueue({ concurrency: 1, autoStart: false }),
      new Limiter({ concurrency: 1, order: "max" }),
    ];
    const [theirs, ours] = [[], []];
    limiter.pause();
    for (const [id, priority] of [0, 2, 1, 2].entries()) {
      queue.add(() => theirs.push(id), { priority });
      limiter.run(() => ours.push(id), { priority });
    }
    expect([limiter.paused, limiter.size, limiter.running]).toEqual([queue.isPaused, queue.size, queue.pending]);
    queue.start();
    limiter.resume();
    await Promise.all([queue.onIdle(), limiter.idle()]);
    expect(ours).toEqual(theirs);
    const fns = [() => 1, async () => 2];
    expect(await Promise.all(fns.map((fn) => limiter.run(fn)))).toEqual(await queue.addAll(fns));
  });

  test("add calls its function at once, and run does not", () => {
    const called = [];
    new PQueue().add(() => called.push("add"));
    new Limiter().run(() => called.push("run"));
    expect(called).toEqual(["add"]);
  });

  test("the rate is that of strict mode", async () => {
    vi.useFakeTimers({ now: 0 });
    const [queue, limiter] = [
      new PQueue({ intervalCap: 2, interval: 100, strict: true }),
      new Limiter({ rate: { count: 2, ms: 100 } }),
    ];
    const [theirs, ours] = [[], []];
    for (const gap of [90, 0, 0, 300]) {
      queue.add(() => theirs.push(Date.now()));
      limiter.run(() => ours.push(Date.now()));
      await vi.advanceTimersByTimeAsync(gap);
    }
    expect([ours, theirs]).toEqual([[0, 90, 100, 190], ours]);
  });

  test("timeout is jobTimeout, which also aborts the job's signal", async () => {
    const signals = [];
    const job = ({ signal }) => never(signals.push(signal));
    const runs = [new PQueue().add(job, { timeout: 1 }), new Limiter().run(job, { jobTimeout: 1 })];
    expect(await Promise.all(runs.map((run) => run.catch((error) => error.code ?? error.name)))).toEqual([
      "TimeoutError",
      "ERR_TIMEOUT",
    ]);
    expect(signals.map((signal) => signal?.aborted)).toEqual([undefined, true]);
  });

  test("a signal, a new limit and clear", async () => {
    const [queue, limiter, controller] = [
      new PQueue({ concurrency: 1 }),
      new Limiter({ concurrency: 1 }),
      new AbortController(),
    ];
    const options = [{}, {}, { signal: controller.signal }, {}];
    const runs = [options.map((each) => queue.add(never, each)), options.map((each) => limiter.run(never, each))];
    queue.concurrency = limiter.concurrency = 2;
    await turn();
    controller.abort("why");
    queue.clear();
    limiter.clear();
    expect(limiter.running).toBe(queue.pending);
    expect(await Promise.all(runs.flatMap((each) => each.slice(2)).map(fateOf))).toEqual([
      "why",
      "pending",
      "why",
      "AbortError",
    ]);
  });

  test("setPriority, onSizeLessThan and the error event are a work queue's", async () => {
    const [jobs, seen] = [new AsyncPriorityQueue({ order: "max" }), []];
    for (const job of ["a", "b"]) jobs.tryEnqueue(job, 0);
    jobs.tryUpdatePriority("b", 1);
    jobs.close();
    await jobs.process((job) => Promise.reject(job), {
      limiter: new Limiter({ concurrency: 1 }),
      onError: (error) => seen.push(error),
    });
    expect(seen).toEqual(["b", "a"]);

    const bounded = new AsyncQueue({ maxSize: 1 });
    const enqueues = [bounded.enqueue(1), bounded.enqueue(1)];
    expect(await Promise.all(enqueues.map(fateOf))).toEqual([undefined, "pending"]);
    bounded.process(after, { limiter: new Limiter({ concurrency: 1 }) });
    await enqueues[1];
  });
});

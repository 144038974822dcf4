import { AsyncLocalStorage } from "node:async_hooks";
import { getEventListeners } from "node:events";
import { promiseHooks } from "node:v8";
import { Limiter } from "@heapworks/limiter";
import { coded } from "@heapworks/testing/errors";
import { survivors } from "@heapworks/testing/garbage";
import { pause } from "@heapworks/testing/in-thread";
import { range, seededIntegers } from "@heapworks/testing/random";
import { afterEach, describe, expect, test, vi } from "vitest";

const never = () => new Promise(() => {});
const outcomeOf = (promise) => promise.catch((error) => error.code ?? error.name ?? error);
const counts = ({ size, running }) => [size, running];

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

test("run settles as its function does, and never calls it itself", async () => {
  const [limiter, fn] = [new Limiter({ concurrency: 2 }), vi.fn(() => 1)];
  const runs = [fn, async () => 2, () => JSON.parse("{"), () => Promise.reject("no")].map((job) => limiter.run(job));
  expect([fn.mock.calls, counts(limiter)]).toEqual([[], [2, 2]]);
  expect(await Promise.all(runs.map(outcomeOf))).toEqual([1, 2, "SyntaxError", "no"]);
  expect([counts(limiter), String(limiter)]).toEqual([[0, 0], "[object Limiter]"]);
});

test.each(["min", "max"])("jobs start by priority, ties as they came, whichever are aborted (%s)", async (order) => {
  const [limiter, below, started] = [new Limiter({ concurrency: 3, order }), seededIntegers(1), []];
  limiter.pause();
  const jobs = range(3000).map((id) => {
    const priority = [undefined, -0, Infinity, -Infinity, below(9) - 4, below(1000) / 7 - 70][below(6)];
    const controller = new AbortController();
    outcomeOf(limiter.run(() => started.push(id), { priority, signal: controller.signal }));
    return { id, key: (priority ?? 0) * (order === "min" ? 1 : -1), controller };
  });
  const kept = jobs.filter(({ controller }) => below(2) || controller.abort());
  limiter.resume();
  await limiter.idle();
  expect(started).toEqual(kept.sort((a, b) => a.key - b.key || a.id - b.id).map(({ id }) => id));
});

test("a job that had a place when the pause came waits again, in its old order and its own async context", async () => {
  const [limiter, storage, started] = [new Limiter({ concurrency: 3 }), new AsyncLocalStorage(), []];
  const add = (name, priority) =>
    storage.run(name, () => limiter.run(() => started.push(storage.getStore()), { priority }));
  for (const name of "abcde") add(name, 1);
  limiter.pause();
  expect(counts(limiter)).toEqual([5, 0]);
  add("urgent", 0);
  await expect(limiter.idle({ timeout: 1 })).rejects.toThrow(coded("ERR_TIMEOUT"));
  expect(started).toEqual([]);
  limiter.resume();
  await limiter.idle();
  expect(started).toEqual(["urgent", ..."abcde"]);
});

test.each([[undefined], [["setTimeout", "clearTimeout"]]])(
  "the rate is a sliding window (faking %j)",
  async (toFake) => {
    vi.useFakeTimers(toFake && { toFake });
    const [limiter, fn] = [new Limiter({ rate: { count: 2, ms: 10_000 } }), vi.fn()];
    for (const _ of range(2)) await limiter.run(fn);
    expect(vi.getTimerCount()).toBe(0);
    for (const _ of range(3)) limiter.run(fn);
    const calls = [];
    for (const step of [9000, 1500, 8500, 1500])
      calls.push((await vi.advanceTimersByTimeAsync(step)) && fn.mock.calls.length);
    expect([calls, vi.getTimerCount()]).toEqual([[2, 4, 4, 5], 0]);
  },
);

test("on the real clock, the rate counts from when a job is called, not from when it got its place", async () => {
  const [limiter, starts] = [new Limiter({ rate: { count: 2, ms: 20 } }), []];
  const job = () =>
    starts.push(performance.now()) === 1 && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15);
  await Promise.all(range(4).map(() => limiter.run(job)));
  expect(starts[3] - starts[0]).toBeGreaterThanOrEqual(35 - 2);
});

describe.each(["abort", "jobTimeout"])("at a running job's %s", (how) => {
  test.each(["before", "after"])("run rejects, the place is free, and a signal read %s it is aborted", async (when) => {
    vi.useFakeTimers();
    const [limiter, controller] = [new Limiter({ concurrency: 1 }), new AbortController()];
    let job;
    const fn = (context) =>
      new Promise((_, reject) => (job = { context, reject, early: when === "before" && context.signal }));
    const run = limiter.run(fn, { signal: controller.signal, jobTimeout: 100, timeout: 10 }).catch((error) => error);
    const next = limiter.run(() => "next");
    await vi.advanceTimersByTimeAsync(99);
    expect(counts(limiter)).toEqual([1, 1]);
    how === "abort" ? controller.abort("why") : vi.advanceTimersByTime(1);
    expect(await run).toEqual(how === "abort" ? "why" : coded("ERR_TIMEOUT", /jobTimeout/));
    expect([(job.early || job.context.signal).reason, await next]).toEqual([await run, "next"]);
    job.reject(new Error("ignored"));
    await limiter.idle();
    expect([counts(limiter), vi.getTimerCount(), getEventListeners(controller.signal, "abort")]).toEqual([
      [0, 0],
      0,
      [],
    ]);
  });
});

test("clear rejects the waiting jobs, and leaves the running ones", async () => {
  const limiter = new Limiter({ concurrency: 1 });
  const runs = [limiter.run(() => "done"), limiter.run(never), limiter.run(never, { priority: 1 })];
  limiter.clear();
  runs.push(limiter.run(never));
  limiter.clear("why");
  expect(await Promise.all(runs.map(outcomeOf))).toEqual(["done", "AbortError", "AbortError", "why"]);
});

test("a clear on the first error stops the job that was about to take its place", async () => {
  const limiter = new Limiter({ concurrency: 1 });
  limiter.run(() => JSON.parse("{")).catch(() => limiter.clear());
  await expect(limiter.run(expect.unreachable)).rejects.toMatchObject({ name: "AbortError" });
});

test("jobs that are sent back and get their places in another order start in a few microtasks each", async () => {
  const [limiter, started] = [new Limiter(), []];
  for (const id of range(300)) limiter.run(() => started.push(id), { priority: -id });
  limiter.pause();
  limiter.resume();
  let promises = 0;
  const stopCounting = promiseHooks.onInit(() => promises++);
  await limiter.idle();
  stopCounting();
  expect(started).toEqual(range(300).reverse());
  expect(promises).toBeLessThan(10 * 300);
});

test("a job that never reads its signal needs no AbortController, and no timer", async () => {
  for (const name of ["AbortController", "setTimeout", "clearTimeout"]) vi.stubGlobal(name, undefined);
  const limiter = new Limiter({ concurrency: 1 });
  const runs = [
    limiter.run(() => 1),
    limiter.idle(),
    limiter.run(never, { jobTimeout: 1 }),
    limiter.idle({ timeout: 1 }),
  ];
  const outcomes = await Promise.all(runs.map(outcomeOf));
  expect(() => new Limiter({ rate: { count: 1, ms: 1 } })).toThrow(coded("ERR_UNSUPPORTED"));
  vi.unstubAllGlobals();
  expect(outcomes).toEqual([1, undefined, "ERR_UNSUPPORTED", "ERR_UNSUPPORTED"]);
});

test("a bad argument gets a coded error, and changes nothing", async () => {
  const invalid = coded("ERR_INVALID_ARGUMENT");
  const limiter = new Limiter({ concurrency: 2 });
  for (const concurrency of [0, -1, 1.5, NaN, "2", null]) {
    expect(() => new Limiter({ concurrency })).toThrow(invalid);
    expect(() => Object.assign(limiter, { concurrency })).toThrow(invalid);
  }
  const rates = [5, null, {}, { count: 1 }, { count: 0.5, ms: 1 }, { count: 1, ms: 1, per: 1 }];
  for (const rate of [...rates, ...[0, NaN, Infinity, "1"].map((ms) => ({ count: 1, ms }))])
    expect(() => new Limiter({ rate })).toThrow(invalid);
  for (const options of [4, null, { order: "up" }, { interval: 1 }])
    expect(() => new Limiter(options)).toThrow(invalid);
  const times = [-1, NaN, "1", null].flatMap((ms) => [{ timeout: ms }, { jobTimeout: ms }]);
  for (const options of [...times, { signal: 1 }, { id: 1 }, 1, null])
    await expect(limiter.run(expect.unreachable, options)).rejects.toThrow(invalid);
  for (const priority of [NaN, "1", null, 1n])
    await expect(limiter.run(expect.unreachable, { priority })).rejects.toThrow(coded("ERR_INVALID_PRIORITY"));
  await expect(limiter.run(Promise.resolve())).rejects.toThrow(invalid);
  await expect(limiter.idle({ timeout: -1 })).rejects.toThrow(invalid);
  await expect(limiter.run(expect.unreachable, { signal: AbortSignal.abort("why") })).rejects.toBe("why");
  expect([limiter.concurrency, counts(limiter)]).toEqual([2, [0, 0]]);
});

test("nothing of a job is kept once it has ended or been given up, though others still wait", async () => {
  const [limiter, lasting] = [new Limiter({ concurrency: 2, rate: { count: 1e9, ms: 1 } }), new AbortController()];
  limiter.run(never);
  const refs = [];
  const add = (options) => {
    const fn = () => fn;
    refs.push(new WeakRef(fn));
    return limiter.run(fn, options).then(Boolean, Boolean);
  };
  await Promise.all(range(50).map((priority) => add({ priority, signal: lasting.signal, jobTimeout: 1e6 })));
  limiter.pause();
  limiter.run(never, { priority: 3 });
  await Promise.all(range(50).map((priority) => add({ priority, timeout: 0 })));
  expect([await survivors(refs), counts(limiter)]).toEqual([0, [1, 1]]);
});

test("an abort ends a wait in idle, and leaves the jobs alone", async () => {
  const [limiter, controller] = [new Limiter({ concurrency: 1 }), new AbortController()];
  const jobs = [1, 2].map((n) => limiter.run(() => new Promise((resolve) => setImmediate(resolve, n))));
  const waiting = limiter.idle({ signal: controller.signal });
  controller.abort("stopped");
  await expect(waiting).rejects.toBe("stopped");
  expect(await Promise.all(jobs)).toEqual([1, 2]);
});

test.each([1, 8, Infinity])("timers run while its jobs block the thread, %d at a time", async (concurrency) => {
  const [limiter, signal, fn] = [new Limiter({ concurrency }), AbortSignal.timeout(20), vi.fn(() => pause(1))];
  const outcomes = await Promise.all(range(2000).map(() => outcomeOf(limiter.run(fn, { signal }))));
  expect([outcomes.at(-1), fn.mock.calls.length < 2000]).toEqual([DOMException.TIMEOUT_ERR, true]);
});

test("a timeout spares a job that has its place, unless that is sent back", async () => {
  vi.useFakeTimers();
  const limiter = new Limiter();
  const runs = range(2).map(() => outcomeOf(limiter.run(() => "done", { timeout: 0 })));
  vi.advanceTimersByTime(1);
  limiter.concurrency = 1;
  expect(await Promise.all(runs)).toEqual(["done", "ERR_TIMEOUT"]);
});

test("timers run though the limiter is idle between the jobs of a loop", async () => {
  const [limiter, signal] = [new Limiter(), AbortSignal.timeout(20)];
  const loop = async () => {
    for (const _ of range(2000)) await limiter.run(() => pause(1), { signal });
  };
  await expect(loop()).rejects.toMatchObject({ name: "TimeoutError" });
});

// A limiter or a queue that a module made lives through many tests, each with timers of its own. Jest has its own suite.
import { mock } from "node:test";
import { DelayQueue, Limiter } from "@heapworks/concurrent";
import { range } from "@heapworks/testing/random";
import FakeTimers from "@sinonjs/fake-timers";
import { afterEach, describe, expect, test, vi } from "vitest";

const HOUR = 3_600_000;
const TIMERS = ["setTimeout", "clearTimeout"];
/** What Vitest 2 fakes by default. */
const ALL_BUT_PERFORMANCE = [...TIMERS, "setImmediate", "clearImmediate", "setInterval", "clearInterval", "Date"];

const vitest = (toFake) => () => {
  vi.useFakeTimers(toFake && { toFake });
  return { skip: vi.advanceTimersByTime, restore: vi.useRealTimers };
};
const sinon = (toFake) => () => {
  const clock = FakeTimers.install({ toFake });
  return { skip: clock.tick, restore: clock.uninstall };
};
const nodeTest = (apis) => () => {
  mock.timers.enable({ apis });
  return { skip: (ms) => mock.timers.tick(ms), restore: () => mock.timers.reset() };
};

async function microtasks() {
  for (const _ of range(20)) await undefined;
}

describe.each([
  ["Vitest", vitest(), true],
  ["Vitest, as version 2 does it", vitest(ALL_BUT_PERFORMANCE), true],
  ["Vitest, with only the timers", vitest(TIMERS), true],
  ["Sinon", sinon([...ALL_BUT_PERFORMANCE, "performance", "hrtime"]), true],
  ["Sinon, with only the timers", sinon(TIMERS), true],
  ["node:test", nodeTest(undefined), true],
  ["node:test, with only the timers", nodeTest(["setTimeout"]), false],
])("under %s", (_, install, isTimeReadable) => {
  let fake;
  const restore = () => {
    fake?.restore();
    fake = undefined;
  };
  afterEach(restore);

  test("jobs and items that wait come when the timers say", async () => {
    const [limiter, queue, seen] = [new Limiter({ rate: { count: 1, ms: HOUR } }), new DelayQueue(), []];
    fake = install();
    for (const job of ["a", "b"]) limiter.run(() => seen.push(job));
    queue.tryEnqueue("item", { delay: 2 * HOUR });
    queue.dequeue().then((item) => seen.push(item));
    const steps = [];
    for (const ms of [0, HOUR / 2, HOUR / 2, HOUR]) {
      fake.skip(ms);
      await microtasks();
      steps.push(seen.join());
    }
    expect(steps).toEqual(["a", "a", "a,b", "a,b,item"]);
  });

  test.runIf(isTimeReadable)("time counts while no timer is set", async () => {
    fake = install();
    const [limiter, queue, fn] = [new Limiter({ rate: { count: 1, ms: HOUR } }), new DelayQueue(), vi.fn()];
    await limiter.run(() => limiter.pauseFor(HOUR));
    queue.tryEnqueue("item", { delay: HOUR });
    fake.skip(HOUR - 1);
    expect([limiter.paused, queue.tryDequeue()]).toEqual([true, undefined]);
    fake.skip(1);
    limiter.run(fn);
    await microtasks();
    expect([fn.mock.calls.length, queue.tryDequeue()]).toEqual([1, "item"]);
  });

  test.each(isTimeReadable ? ["real", "new fake"] : ["real"])(
    "an hour that was skipped is not waited for on %s timers",
    async (next) => {
      const [limiter, queue] = [new Limiter({ rate: { count: 2, ms: 100 } }), new DelayQueue()];
      fake = install();
      fake.skip(HOUR);
      await Promise.all([limiter.run(String), limiter.run(String)]);
      // These two leave a timer each, which will never fire.
      const left = [limiter.run(() => "job"), queue.dequeue()];
      queue.tryEnqueue("first", { delay: 100 });
      restore();
      if (next !== "real") fake = install();
      queue.tryEnqueue("second", { delay: 100 });
      const all = Promise.all([...left, limiter.run(() => "next"), queue.dequeue()]);
      for (const _ of range(2)) await microtasks(fake?.skip(101));
      expect(await all).toEqual(["job", "first", "next", "second"]);
    },
  );
});

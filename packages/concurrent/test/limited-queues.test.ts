// Queues that a limiter processes, under fake timers.
import { AsyncPriorityQueue, DelayQueue, Limiter } from "@heapworks/concurrent";
import { checkLimiterModel } from "@heapworks/testing/limiter-model";
import { range } from "@heapworks/testing/random";
import { afterEach, beforeEach, expect, test, vi } from "vitest";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test.each(range(200))("no limit is exceeded, no place or item is lost, and nothing is left (seed %d)", (seed) => {
  const [plain, delayed] = [new AsyncPriorityQueue(), new DelayQueue()];
  return checkLimiterModel(seed, Limiter, [
    {
      queue: delayed,
      isDelayed: true,
      add: (job, below) => delayed.tryEnqueue(job, { delay: below(20) }),
      ready: () => [...delayed.entries()].filter(([, at]) => at <= Date.now()).map(([job]) => job),
    },
    { queue: plain, add: (job) => plain.tryEnqueue(job, 0), ready: () => [...plain] },
  ]);
});

test("no timer is held unless a job waits for the rate", async () => {
  const [limiter, queue] = [new Limiter({ rate: { count: 1, ms: 1000 } }), new AsyncPriorityQueue()];
  const timers = [];
  const after = async (action) => timers.push([action(), await vi.advanceTimersByTimeAsync(0)] && vi.getTimerCount());
  queue.tryEnqueue(0, 0);
  const done = queue.process(() => {}, { limiter });
  await after(() => {});
  await after(() => limiter.run(() => {}).catch(() => {}));
  await after(() => limiter.pause());
  await after(() => limiter.resume());
  await after(() => limiter.clear());
  await after(() => queue.tryEnqueue(1, 0));
  await after(() => queue.clear());
  queue.close();
  await done;
  expect(timers).toEqual([0, 1, 0, 1, 0, 1, 0]);
});

// That work goes on in a queue that is full by bytes. Every bound is a count of steps, not a time.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Limiter, supervise } from "@heapworks/concurrent";
import { asThread, crashPoints, tryRepair } from "@heapworks/testing/crash-points";
import { coded } from "@heapworks/testing/errors";
import { gated, turn, watched } from "@heapworks/testing/gates";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { countSearchSteps, miscountOf, reserve, serveWaiters, wordsInUse } from "./internals";
import { jobsThatEnqueue, largeAmongSmall } from "./scenarios";
import { SHARED } from "./subjects";

const MIB = 2 ** 20;
const DEAD = 1001;
const bytes = (length) => new Uint8Array(length);

describe.each(SHARED)("$name", (subject) => {
  const { Queue, args } = subject;
  const create = (options) => Queue.create({ type: "bytes", maxSize: 512, maxBytes: MIB, ...options });
  const another = (queue) => Queue.attach(queue.buffer);
  function topUp(queue, length) {
    let count = 0;
    while (queue.tryEnqueue(...args(bytes(length)))) count++;
    return count;
  }
  /** Takes items while another handle tops the queue up, and returns how many had left when the promise settled. */
  async function stepsUntil(promise, waiter, most = 300) {
    const [outcome, consumer, rival] = [watched(promise), another(waiter), another(waiter)];
    for (const step of range(most)) {
      serveWaiters(waiter);
      await turn();
      if (outcome.settled) return promise.then(() => step);
      consumer.tryDequeue();
      topUp(rival, 10_000);
    }
    return Infinity;
  }

  test.each([1000, 16_000])("with %i items held, one more costs a few steps of a search", (held) => {
    const random = seededIntegers(held);
    const queue = create({ maxSize: 2 * held, maxBytes: 2000 * held });
    const add = () => queue.tryEnqueue(bytes(1000 + random(400)), ...(queue.has ? [random(1000)] : []));
    while (add());
    const [steps, { size }] = [countSearchSteps(queue), queue];
    for (const _ of range(4000)) for (queue.tryDequeue(); add(); );
    expect(steps() / 4000).toBeLessThan(150);
    expect([size < queue.maxSize, queue.size > 0.85 * size, miscountOf(queue)]).toEqual([true, true, 0]);
  });

  test("an item that leaves a full queue makes room for one of its size", () => {
    for (const length of [3000, 30_000]) {
      const queue = create({ maxSize: 2048, maxBytes: 4 * MIB });
      topUp(queue, length);
      expect(new Set(range(3000).map(() => queue.tryDequeue() && topUp(queue, length)))).toEqual(new Set([1]));
    }
  });

  test.each(range(6))(
    "every waiter of any size gets in before the queue has turned over twice (seed %i)",
    async (seed) => {
      const random = seededIntegers(seed);
      const queue = create({ maxSize: 2048, lockTimeout: 2 ** 30 });
      vi.useFakeTimers({ toFake: ["Date"] });
      onTestFinished(() => vi.useRealTimers());
      const rival = another(queue);
      const producers = [400, 3000, 50_000, 120_000, 200_000].map((most) => ({ handle: another(queue), most }));
      let [bytesLeft, longestWait, served] = [0, 0, 0];
      for (const _ of range(1500)) {
        for (const producer of producers.filter(({ wait }) => !wait)) {
          const [since, controller] = [bytesLeft, new AbortController()];
          const end = () => Object.assign(producer, { wait: undefined });
          producer.wait = { since, controller };
          const item = bytes(producer.most - random(producer.most / 4));
          producer.handle.enqueue(...args(item, { signal: controller.signal })).then(() => end(served++), end);
        }
        if (random(200) === 0) producers[random(5)].wait.controller.abort();
        bytesLeft += queue.tryDequeue()?.length ?? 0;
        topUp(rival, 5000 + random(5000));
        for (const { handle } of producers) serveWaiters(handle);
        await turn();
        longestWait = Math.max(longestWait, ...producers.map(({ wait }) => bytesLeft - (wait?.since ?? bytesLeft)));
      }
      queue.close();
      await turn();
      expect([served > 300, miscountOf(queue)]).toEqual([true, 0]);
      expect(longestWait).toBeLessThan(2 * MIB);
    },
  );

  test.each([200_000, 800_000])("an item of %i bytes gets in beside a thread's small ones", (length) =>
    largeAmongSmall(subject, { length, rounds: 3 }),
  );

  test.each(["enqueue", "enqueueSync"])("an %s that gives up leaves the room to others at once", async (method) => {
    const queue = create();
    topUp(queue, 10_000);
    const wait = async () => another(queue)[method](...args(bytes(200_000), { timeout: 1 }));
    await expect(wait()).rejects.toThrow(coded("ERR_TIMEOUT"));
    queue.tryDequeue();
    expect(topUp(another(queue), 10_000)).toBe(1);
  });

  test.each(["a second has passed", "it is repaired"])("a dead waiter holds nobody up once %s", async (how) => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const queue = create();
    topUp(queue, 10_000);
    asThread(DEAD, () => reserve(another(queue), 100_000));
    queue.tryDequeue();
    expect(topUp(another(queue), 10_000)).toBe(0);
    if (how === "it is repaired") tryRepair(queue, DEAD);
    else vi.advanceTimersByTime(1000);
    expect(await stepsUntil(queue.enqueue(...args(bytes(200_000))), queue)).toBeLessThan(30);
  });

  test("a large item that waits does not stop the consumer that enqueues as it works", async () => {
    const queue = create({ lockTimeout: 2 ** 30 });
    topUp(queue, 10_000);
    const large = watched(another(queue).enqueue(...args(bytes(200_000))));
    for (const _ of range(50)) await queue.enqueue(...args(await queue.dequeue()));
    expect(large.settled).toBe(false);
    queue.clear();
    expect(await large).toBe("resolved");
  });

  /** Makes 1,200 steps of 50 ms beside a large waiter, and returns the step by which that had got in. */
  async function besideLarge(queue, step) {
    vi.useFakeTimers({ toFake: ["Date", "performance"] });
    onTestFinished(() => vi.useRealTimers());
    topUp(queue, 10_000);
    const waiter = another(queue);
    const large = watched(waiter.enqueue(...args(bytes(200_000))));
    for (const index of range(1200)) {
      vi.advanceTimersByTime(50);
      serveWaiters(waiter);
      await turn();
      if (large.settled) return index;
      step(index);
    }
    queue.close();
    return Infinity;
  }

  test("one that must add through another handle before it goes on is held up for under a third of its steps", async () => {
    const queue = create();
    let [item, added] = [undefined, 0];
    const producer = another(queue);
    await besideLarge(queue, () => {
      item ??= queue.tryDequeue();
      if (producer.tryEnqueue(...args(item))) [item, added] = [undefined, added + 1];
    });
    expect(added).toBeGreaterThan(800);
  });

  test.each([1, 10, 30])("a large item gets in though an item leaves only once in %i steps", async (steps) => {
    const queue = create();
    const rival = another(queue);
    const step = (index) => [index % steps === 0 && queue.tryDequeue(), topUp(rival, 10_000)];
    expect(await besideLarge(queue, step)).toBeLessThan(35 * steps);
  });

  test.runIf(Queue.prototype.tryDequeueMany)("a consumer that dies with no supervisor takes no room with it", () => {
    const first = create();
    first.tryEnqueue(bytes(800_000));
    for (const buffer of crashPoints(Queue, first.buffer, DEAD, (queue) => queue.tryDequeue())) {
      const queue = Queue.attach(buffer);
      assert(queue.size === 0 && queue.tryEnqueue(bytes(800_000)));
    }
  });

  describe("under onLost", () => {
    function watchedQueue(options) {
      const queue = create(options);
      onTestFinished(supervise([queue], { onLost: expect.unreachable }));
      return queue;
    }

    test("twelve jobs that nearly fill the buffer finish, though each enqueues pieces", async () => {
      const [queue, lengths] = [watchedQueue({ maxSize: 64, maxBytes: 2_680_000 }), []];
      for (const _ of range(12)) assert(queue.tryEnqueue(...args(bytes(200_000))));
      const split = async ({ length }) => {
        if (length === 200_000) for (const _ of range(4)) await queue.enqueue(...args(bytes(50_000)));
        lengths.push(length);
      };
      await Promise.all([queue.process(split, { concurrency: 64 }), queue.idle().then(() => queue.close())]);
      expect([lengths.length, wordsInUse(queue), miscountOf(queue)]).toEqual([60, 0, 0]);
    });

    test("so do jobs on several threads", () => jobsThatEnqueue(subject, { seed: 1, roots: 60 }));

    test.each([
      ["long", { maxSize: 64 }, 4, () => bytes(240_000)],
      ["short", { type: "int32", maxSize: 8, maxBytes: undefined }, 264, () => 1],
    ])("%s jobs that can never enqueue get an error that names maxBytes", async (_, options, count, item) => {
      const [queue, gate] = [watchedQueue({ ...options, lockTimeout: 1 }), gated()];
      const feeder = another(queue);
      const filling = Promise.all(range(count).map(() => feeder.enqueue(...args(item()))));
      const opened = gate();
      const done = queue.process(() => opened.then(() => queue.enqueue(...args(item()))), { concurrency: Infinity });
      await filling.then(turn);
      gate.calls[0].resolve();
      await expect(done).rejects.toThrow(coded("ERR_FULL", /onLost.*raise maxBytes/));
    });

    test("so does one job that seeded the queue, and would finish but for its own bytes", async () => {
      const queue = watchedQueue({ maxSize: 64, lockTimeout: 1 });
      queue.tryEnqueue(...args(bytes(400_000)));
      const split = () => Promise.all(range(8).map(() => queue.enqueue(...args(bytes(100_000)))));
      await expect(queue.process(split)).rejects.toThrow(coded("ERR_FULL"));
    });

    /** Runs `process`, lets its waiting enqueues look many times, and then expects all to end well after `release`. */
    async function expectPatience(queue, job, options, release) {
      const done = queue.process(job, options);
      for (const _ of range(20)) await sleep(1, serveWaiters(queue));
      release();
      await expect(Promise.all([queue.idle().then(() => queue.close()), done])).resolves.toHaveLength(2);
    }

    test("a job's many enqueues do not stand for a slow job beside it", async () => {
      const [queue, slow] = [watchedQueue({ maxSize: 64, lockTimeout: 1 }), gated()];
      for (const length of [500_000, 1]) queue.tryEnqueue(...args(bytes(length)));
      const split = () => Promise.all(range(6).map(() => queue.enqueue(...args(bytes(200_000)))));
      const job = ({ length }) => (length === 1 ? split() : length === 500_000 && slow());
      await expectPatience(queue, job, { concurrency: 2 }, () => slow.calls[0].resolve());
    });

    test.each([
      ["pause", (limiter) => limiter.pause(), (limiter) => limiter.resume()],
      [
        "rate",
        (limiter) => Object.assign(limiter, { rate: { weight: 1, ms: 1e9 } }).run(() => {}),
        (limiter) => Object.assign(limiter, { rate: undefined }),
      ],
    ])("a job waits for the room that a limiter's %s is keeping", async (_, hold, release) => {
      const [queue, limiter] = [watchedQueue({ maxSize: 64, lockTimeout: 1 }), new Limiter()];
      queue.tryEnqueue(...args(bytes(300_000)));
      async function job({ length }) {
        if (length !== 300_000) return;
        hold(limiter);
        for (const _ of range(6)) await queue.enqueue(...args(bytes(200_000)));
      }
      await expectPatience(queue, job, { limiter }, () => release(limiter));
    });

    test.each([1, 16])(
      "a feeder of the same handle outlasts %i slow jobs, however many of its calls wait",
      async (concurrency) => {
        const [queue, gate] = [watchedQueue({ maxSize: 64, lockTimeout: 1 }), gated()];
        const slow = gate();
        const done = queue.process(() => slow, { concurrency });
        await queue.enqueue(...args(bytes(100_000))).then(turn);
        const feeding = Promise.all(range(40).map(() => queue.enqueue(...args(bytes(100_000)))));
        for (const _ of range(20)) await sleep(1, serveWaiters(queue));
        gate.calls[0].resolve();
        await expect(Promise.all([feeding.then(() => queue.close()), done])).resolves.toHaveLength(2);
      },
    );

    test("an item that only a long job keeps out does not leave the consumers idle", async () => {
      const [queue, fn] = [watchedQueue({ maxSize: 64, lockTimeout: 2 ** 30 }), gated()];
      queue.tryEnqueue(...args(bytes(400_000)));
      const done = queue.process((item) => item.length === 400_000 && fn(), { concurrency: 4 });
      await fn.started(1);
      const [large, small] = [watched(another(queue).enqueue(...args(bytes(650_000)))), another(queue)];
      for (const _ of range(50)) await small.enqueue(...args(bytes(1000)));
      expect(large.settled).toBe(false);
      fn.calls[0].resolve();
      expect(await large).toBe("resolved");
      await Promise.all([queue.close(), done]);
    });

    test("a producer beside slow jobs only waits", async () => {
      const [queue, fn] = [watchedQueue({ maxSize: 64, lockTimeout: 1 }), gated()];
      const count = topUp(queue, 200_000) + 1;
      const done = queue.process(fn, { concurrency: 64 });
      await fn.started(3);
      const waiting = watched(queue.enqueue(...args(bytes(250_000))));
      for (const _ of range(20)) await sleep(1, serveWaiters(queue));
      expect([waiting.settled, fn.calls.length]).toEqual([false, 3]);
      for (const index of range(count)) await fn.started(index + 1).then(() => fn.calls[index].resolve());
      queue.close();
      expect([await waiting, await done]).toEqual(["resolved", undefined]);
    });
  });
});

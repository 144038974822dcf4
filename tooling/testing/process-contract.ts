// What `process` promises on every `WorkQueue` about limiters, job timeouts and the event loop.
// A subject is that of `work-queue-contract.ts`.
import { describe, expect, test } from "vitest";
import { coded } from "./errors.js";
import { gated, turn, watched } from "./gates.js";
import { pause } from "./in-thread.js";
import { range, seededIntegers } from "./random.js";
import { until } from "./threads.js";

export function processContract({ name, open, add, Limiter }) {
  async function filled(items) {
    const queue = await open();
    for (const item of items) await add(queue, item);
    return queue;
  }
  async function closed(items) {
    const queue = await filled(items);
    await queue.close();
    return queue;
  }
  /** On Redis, it also waits for the handle's earlier requests. */
  async function left(queue) {
    await turn();
    await queue.toArray();
    return [...(await queue.toArray())];
  }

  describe(`${name}'s process`, () => {
    test("takes an item only when its limiter would start it, and follows a pause and a new limit", async () => {
      const [queue, fn, limiter] = [await closed(range(7)), gated(), new Limiter({ concurrency: 2 })];
      const expectStarted = async (count, running) => {
        await fn.started(count);
        expect([await left(queue), fn.calls.length, limiter.running]).toEqual([range(7).slice(count), count, running]);
      };
      limiter.pause();
      const done = queue.process(fn, { limiter });
      await expectStarted(0, 0);
      limiter.resume();
      await expectStarted(2, 2);
      limiter.concurrency = 3;
      await expectStarted(3, 3);
      limiter.concurrency = 1;
      for (const index of [0, 1]) fn.calls[index].resolve();
      await expectStarted(3, 1);
      limiter.clear();
      fn.calls[2].resolve();
      await expectStarted(4, 1);
      limiter.concurrency = Infinity;
      await expectStarted(7, 4);
      for (const call of fn.calls) call.resolve();
      await Promise.all([done, limiter.idle()]);
    });

    test("keeps its own concurrency beside a limiter", async () => {
      const [queue, fn] = [await closed(range(3)), gated()];
      const done = watched(queue.process(fn, { limiter: new Limiter(), concurrency: 2 }));
      await fn.started(2);
      for (const call of fn.calls) call.reject("stop");
      expect([await done, await left(queue)]).toEqual(["stop", [2]]);
    });

    test("holds no place and none of the rate while its queue is empty", async () => {
      const [queue, limiter, seen] = [await open(), new Limiter({ concurrency: 1, rate: { count: 3, ms: 1e7 } }), []];
      const done = queue.process((item) => seen.push(item), { limiter });
      for (const item of range(2)) {
        await left(queue);
        await limiter.run(() => seen.push("run"), { timeout: 0 });
        await add(queue, item);
        if (item === 0) await queue.idle();
      }
      expect([await left(queue), seen]).toEqual([[1], ["run", 0, "run"]]);
      await queue.close();
      await queue.tryDequeue();
      await done;
    });

    test("shares one limiter fairly with another queue and with functions", async () => {
      const [limiter, seen] = [new Limiter({ concurrency: 1 }), []];
      const queues = [await closed(range(10)), await closed(range(10, 10))];
      let running = 0;
      const fn = async (item) => {
        seen.push(++running === 1 && item);
        await turn();
        running--;
      };
      limiter.pause();
      const done = [...queues.map((queue) => queue.process(fn, { limiter })), limiter.run(() => fn(20))];
      for (const queue of queues) await left(queue);
      limiter.resume();
      await Promise.all(done);
      expect(seen.toSorted((a, b) => a - b)).toEqual(range(21));
      expect(seen.slice(0, 5)).toEqual(expect.arrayContaining([0, 10, 20]));
    });

    test.each([
      ["a rate", { rate: { count: 8, ms: 20 } }],
      ["a concurrency", { concurrency: 8 }],
    ])("takes even turns with another queue under %s, between better and worse priorities", async (_, options) => {
      const [limiter, seen] = [new Limiter(options), []];
      const queues = [await closed(range(60)), await closed(range(60, 60))];
      const fn = (item) => turn(seen.push(item));
      limiter.pause();
      const done = queues.map((queue) => queue.process(fn, { limiter }));
      for (const queue of queues) await left(queue);
      for (const priority of [1, -1])
        for (const _ of range(30)) done.push(limiter.run(() => fn(`${priority}`), { priority }));
      limiter.resume();
      await Promise.all(done);
      const ofFirst = seen.slice(30, 90).filter((item) => item < 60).length;
      // A request to a server may be out with all the places.
      expect(Math.abs(ofFirst - 30)).toBeLessThanOrEqual(8);
      expect([seen.lastIndexOf("-1"), seen.indexOf("1") >= 150 - 8]).toEqual([29, true]);
    });

    test("rejects if its limiter's rate could never allow a job, and takes nothing", async () => {
      const [queue, limiter] = [await closed([0]), new Limiter()];
      limiter.pause();
      const done = watched(queue.process(expect.unreachable, { limiter }));
      await left(queue);
      limiter.rate = { weight: 0.5, ms: 1 };
      const again = await watched(queue.process(expect.unreachable, { limiter }));
      expect([await done, again, await left(queue)]).toEqual([coded("ERR_TOO_LARGE"), coded("ERR_TOO_LARGE"), [0]]);
    });

    test.each([
      ["an abort", (_, controller) => controller.abort("why"), "why"],
      ["the end of its queue", async (queue) => [await queue.close(), await queue.clear()], "resolved"],
      ["the failure of its queue", async (queue) => [await queue.fail("why"), await queue.values().next()], "why"],
    ])("ends at %s though its limiter is paused", async (_, end, outcome) => {
      const [queue, fn, controller] = [await filled([0, 1]), gated(), new AbortController()];
      const limiter = new Limiter({ concurrency: 1 });
      const done = watched(queue.process(fn, { limiter, signal: controller.signal }));
      await fn.started(1);
      limiter.pause();
      fn.calls[0].resolve();
      await left(queue);
      await end(queue, controller);
      expect([await done, fn.calls.length]).toEqual([outcome, 1]);
      limiter.resume();
      expect(await limiter.run(() => limiter.running, { timeout: 0 })).toBe(1);
    });

    test("loses no item and no place, whenever a pause, an abort or a new limit comes", async () => {
      const below = seededIntegers(2);
      for (const _ of range(25)) {
        const [queue, limiter, seen] = [await closed(range(10)), new Limiter({ concurrency: 3 }), []];
        const controller = new AbortController();
        const strike = () => {
          const how = below(12);
          if (how === 0) controller.abort();
          else if (how < 4) limiter.pause();
          else if (how < 9) limiter.resume();
          else limiter.concurrency = 1 + below(4);
        };
        const fn = (item) => [seen.push(item), strike(), undefined, turn()][2 + below(2)];
        const done = watched(queue.process(fn, { limiter, signal: controller.signal }));
        while (!done.settled) strike(await (below(2) ? turn() : undefined));
        expect([...seen, ...(await left(queue))].sort()).toEqual(range(10));
        limiter.resume();
        limiter.concurrency = 1;
        expect(await limiter.run(() => limiter.running, { timeout: 0 })).toBe(1);
      }
    });

    test("gives up a job at its jobTimeout, aborts its signal, and ignores what it does later", async () => {
      const [queue, heard, stuck] = [await closed(range(3)), [], []];
      const fn = (item, { signal }) => (item === 1 ? item : new Promise((_, reject) => stuck.push({ signal, reject })));
      await queue.process(fn, { jobTimeout: 5, onError: (error, item) => heard.push([error, item]) });
      expect(heard).toEqual([0, 2].map((item) => [coded("ERR_TIMEOUT", /jobTimeout/), item]));
      expect(stuck.map(({ signal }) => signal.reason)).toEqual(heard.map(([error]) => error));
      for (const { reject } of stuck) reject(new Error("too late"));
      await expect((await closed([0])).process(fn, { jobTimeout: 0 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    });

    test("passes a second argument only with a jobTimeout", async () => {
      const counts = [];
      for (const options of [{}, { limiter: new Limiter() }, { jobTimeout: Infinity }, { jobTimeout: 1e7 }])
        await (await closed([0])).process((...args) => counts.push(args.length), options);
      expect(counts).toEqual([1, 1, 2, 2]);
    });

    test.each([
      ["one at a time", () => ({})],
      ["all at once", () => ({ concurrency: 40 })],
      ["with a limiter", () => ({ limiter: new Limiter() })],
    ])("lets timers run while its jobs keep the thread busy, %s", async (_, options) => {
      for (const isAsync of [false, true]) {
        const [queue, ticksSeen] = [await closed(range(12)), new Set()];
        let ticks = 0;
        const timer = setInterval(() => ticks++, 1);
        const block = () => [ticksSeen.add(ticks), pause(6)];
        await queue.process(isAsync ? async () => block() : block, options());
        clearInterval(timer);
        expect(ticksSeen.size).toBeGreaterThan(3);
      }
    });

    test("hears an abort from a timer, though its queue never runs dry", async () => {
      const queue = await filled(range(4));
      const done = watched(queue.process((item) => add(queue, item), { signal: AbortSignal.timeout(20) }));
      await until(() => done.settled);
      expect([(await done).name, (await left(queue)).sort()]).toEqual(["TimeoutError", range(4)]);
    });

    test("refuses a bad limiter or jobTimeout, and changes nothing", async () => {
      const queue = await filled([0]);
      const limiters = [null, 2, {}, () => {}].map((limiter) => ({ limiter }));
      for (const options of [...limiters, ...[-1, NaN, "1", null].map((jobTimeout) => ({ jobTimeout }))])
        await expect(queue.process(() => {}, options)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(await left(queue)).toEqual([0]);
    });
  });
}

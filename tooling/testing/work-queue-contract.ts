// What every `WorkQueue` promises. Every call is awaited, so a queue whose methods are all asynchronous can run it.
// A subject is: name, open(), add(queue, item), the class Limiter, and optionally sibling(queue), which opens another handle on it.
import { getEventListeners } from "node:events";
import { describe, expect, test } from "vitest";
import { coded } from "./errors.js";
import { gated, turn, watched } from "./gates.js";
import { processContract } from "./process-contract.js";
import { range, seededIntegers } from "./random.js";

export function workQueueContract({ name, open, add, sibling, Limiter }) {
  processContract({ name, open, add, Limiter });
  async function filled(items) {
    const queue = await open();
    for (const item of items) await add(queue, item);
    return queue;
  }
  const left = async (queue) => [...(await queue.toArray())];
  const staysBusy = (queue) => expect(queue.idle({ timeout: 10 })).rejects.toThrow(coded("ERR_TIMEOUT"));

  describe(`${name} as a work queue`, () => {
    test("an error that is thrown into yield* comes out as it is, and leaves the rest queued", async () => {
      const queue = await filled([0, 1]);
      const outer = (async function* () {
        yield* queue;
      })();
      await outer.next();
      await expect(outer.throw("mine")).rejects.toBe("mine");
      expect(await left(queue)).toEqual([1]);
    });

    test.each([(seen, item) => seen.push(item), async (seen, item) => seen.push(item)])(
      "process gets every item in order, and resolves after the close (%#)",
      async (fn) => {
        const [queue, seen] = [await filled([0, 1]), []];
        const done = watched(queue.process((item) => fn(seen, item)));
        await queue.idle();
        await add(queue, 2);
        await queue.idle();
        expect([seen, done.settled]).toEqual([[0, 1, 2], false]);
        await queue.close();
        expect(await done).toBe("resolved");
      },
    );

    test.each([1, 3, Infinity])("process takes an item only when one of %d places is free", async (concurrency) => {
      const [queue, fn] = [await filled(range(5)), gated()];
      await queue.close();
      const done = watched(queue.process(fn, { concurrency }));
      for (const ended of range(5)) {
        const expected = Math.min(ended + concurrency, 5);
        await fn.started(expected);
        expect([await left(queue), fn.calls.length, done.settled]).toEqual([range(5).slice(expected), expected, false]);
        fn.calls[ended].resolve();
      }
      expect(await done).toBe("resolved");
    });

    test.each(["abort", "throw"])("after the first %s, process lets its calls end and takes no more", async (how) => {
      const [queue, fn, controller] = [await filled(range(5)), gated(), new AbortController()];
      const done = watched(queue.process(fn, { concurrency: 3, signal: controller.signal }));
      await fn.started(3);
      if (how === "abort") controller.abort("first");
      fn.calls[0].reject(how === "abort" ? "second" : "first");
      fn.calls[1].reject("third");
      await turn();
      expect(done.settled).toBe(false);
      fn.calls[2].resolve();
      expect([await done, await left(queue), getEventListeners(controller.signal, "abort")]).toEqual([
        "first",
        [3, 4],
        [],
      ]);
    });

    test("an abort ends a process that is waiting, and later items stay", async () => {
      const [queue, controller] = [await filled([0]), new AbortController()];
      const done = watched(queue.process(() => {}, { signal: controller.signal }));
      await queue.idle();
      controller.abort("why");
      expect(await done).toBe("why");
      await add(queue, 1);
      await expect(queue.process(expect.unreachable, { signal: controller.signal })).rejects.toBe("why");
      expect(await left(queue)).toEqual([1]);
    });

    test("onError hears of each error and processing goes on, unless it throws itself", async () => {
      const [queue, heard] = [await filled(range(5)), []];
      const fn = (item) => (item % 2 ? Promise.reject(item) : JSON.parse("{"));
      const onError = async (error, item) => {
        heard.push([error.name ?? error, item]);
        if (item === 2) throw "enough";
      };
      await expect(queue.process(fn, { onError })).rejects.toBe("enough");
      expect([heard, await left(queue)]).toEqual([
        [
          ["SyntaxError", 0],
          [1, 1],
          ["SyntaxError", 2],
        ],
        [3, 4],
      ]);
    });

    test("an abort, a throw, a fail or a close at any moment loses no item", async () => {
      const below = seededIntegers(1);
      for (const _ of range(60)) {
        const [queue, controller, seen, added] = [await open(), new AbortController(), [], []];
        const [at, how] = [below(8), below(4)];
        const strike = [
          () => controller.abort(),
          () => JSON.parse("{"),
          () => queue.fail("failed"),
          () => queue.close(),
        ][how];
        const fromInside = how === 1 || below(2);
        const fn = (item) => {
          seen.push(item);
          if (fromInside && item === at) return strike();
          return [undefined, Promise.resolve(), turn()][below(3)];
        };
        const done = watched(queue.process(fn, { concurrency: 1 + below(3), signal: controller.signal }));
        for (const item of range(8)) {
          const adding = (async () => added.push([await add(queue, item), item][1]))().catch(() => {});
          if (!fromInside && item === at) await strike();
          await adding;
          if (below(2)) await turn();
        }
        await done;
        expect([...seen, ...(await left(queue))].sort()).toEqual(added);
      }
    });

    test("idle waits for queued items, for those in work and for onError", async () => {
      const [queue, fn, onError] = [await filled([0]), gated(), gated()];
      await staysBusy(queue);
      const done = (sibling ? await sibling(queue) : queue).process(fn, { onError });
      await fn.started(1);
      await staysBusy(queue);
      fn.calls[0].reject();
      await onError.started(1);
      await staysBusy(queue);
      const idle = queue.idle();
      onError.calls[0].resolve();
      await idle;
      await queue.close();
      await done;
    });

    test.each([
      (queue) => queue.dequeue(),
      (queue) => queue.values().next(),
      (queue) => queue.tryDequeue(),
      (queue) => queue.clear(),
    ])("idle resolves when the last item goes in another way (%#)", async (take) => {
      const queue = await filled([0]);
      const idle = watched(queue.idle());
      await staysBusy(queue);
      await take(queue);
      expect(await idle).toBe("resolved");
    });

    test("idle is not early in a chain in which each item adds the next", async () => {
      const queue = await filled([0]);
      let last;
      const fn = async (item) => {
        if (item % 3) await turn();
        last = item;
        if (item < 200) await add(queue, item + 1);
      };
      const done = [queue, sibling ? await sibling(queue) : queue].map((each) => each.process(fn, { concurrency: 2 }));
      await queue.idle();
      expect(last).toBe(200);
      await queue.close();
      await Promise.all(done);
    });

    test("fail lets consumers have what is left, and then rejects them with its error", async () => {
      const [queue, error] = [await filled([0, 1, 2]), Object.assign(new RangeError("no more"), { code: "E_MINE" })];
      await queue.fail(error);
      await queue.fail(new Error("too late"));
      await queue.close();
      await expect((async () => add(queue, 3))()).rejects.toThrow(coded("ERR_CLOSED"));
      const [values, seen] = [queue.values(), []];
      expect([await queue.dequeue(), (await values.next()).value]).toEqual([0, 1]);
      await expect(queue.process((item) => seen.push(item))).rejects.toBe(error);
      await expect(queue.dequeue()).rejects.toBe(error);
      await expect(values.next()).rejects.toBe(error);
      expect([seen, await queue.tryDequeue()]).toEqual([[2], undefined]);
    });

    test("fail wakes those who wait, and does nothing after a close", async () => {
      const [queue, closed] = [await open(), await open()];
      const waits = [queue.dequeue(), queue[Symbol.asyncIterator]().next(), queue.process(() => {})].map(watched);
      await turn();
      await queue.fail("why");
      expect(await Promise.all(waits)).toEqual(["why", "why", "why"]);
      await closed.close();
      await closed.fail("why");
      await expect(closed.dequeue()).rejects.toThrow(coded("ERR_CLOSED"));
    });

    test.runIf(sibling).each([
      [
        Object.assign(new TypeError("é\nb"), { code: "E_MINE" }),
        { name: "TypeError", message: "é\nb", code: "E_MINE" },
      ],
      [Object.assign(new Error("😀".repeat(999)), { code: 7 }), { message: "😀".repeat(253), code: 7 }],
      ["only text", { name: "Error", message: "only text" }],
      [Object.create(null), { name: "Error", message: expect.stringMatching(/could not be read/) }],
    ])("another handle gets the error's name, message and code, cut to 1 kB (%#)", async (error, expected) => {
      const queue = await open();
      const waiting = watched((await sibling(queue)).dequeue());
      await queue.fail(error);
      expect(await waiting).toBeInstanceOf(Error);
      expect(await waiting).toMatchObject(expected);
    });

    test("an abort ends values with its reason, waiting or not, and loses no item", async () => {
      const [queue, controller] = [await filled([0]), new AbortController()];
      const [waiting, resting] = [0, 1].map(() => queue.values({ signal: controller.signal }));
      expect((await resting.next()).value).toBe(0);
      const step = watched(waiting.next());
      controller.abort("why");
      await add(queue, 1);
      expect([await step, await watched(resting.next()), await left(queue)]).toEqual(["why", "why", [1]]);
      expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    });

    test("refuses bad arguments, and changes nothing", async () => {
      const queue = await filled([0]);
      const bad = [
        ...[0, -1, 1.5, NaN, "2", null].map((concurrency) => ({ concurrency })),
        { onError: 1 },
        { signal: 1 },
        { timeout: 1 },
        4,
        null,
      ];
      for (const options of bad)
        await expect(queue.process(() => {}, options)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
      await expect(queue.process()).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
      await expect(queue.idle({ timeout: -1 })).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
      for (const options of [{ signal: 1 }, { timeout: 1 }])
        expect(() => queue.values(options)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(await left(queue)).toEqual([0]);
    });
  });
}

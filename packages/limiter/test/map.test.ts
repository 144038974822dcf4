import { AsyncLocalStorage } from "node:async_hooks";
import { getEventListeners, once } from "node:events";
import { Readable } from "node:stream";
import { Limiter } from "@heapworks/limiter";
import { coded } from "@heapworks/testing/errors";
import { survivors } from "@heapworks/testing/garbage";
import { turn, watched } from "@heapworks/testing/gates";
import { pause } from "@heapworks/testing/in-thread";
import { range } from "@heapworks/testing/random";
import { afterEach, describe, expect, test, vi } from "vitest";

const never = () => new Promise(() => {});
const counts = ({ size, running }) => [size, running];
afterEach(() => vi.useRealTimers());

async function collect(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

/** A source of the numbers below `end`, which notes how far it was read, and whether it was closed. */
function counting(isAsync, end = Infinity) {
  const source = { reads: 0, closes: 0 };
  const answer = (step) => (isAsync ? Promise.resolve(step) : step);
  source[isAsync ? Symbol.asyncIterator : Symbol.iterator] = () => ({
    next: () => answer(source.reads < end ? { value: source.reads++ } : { done: true }),
    return: () => answer({ done: true, value: source.closes++ }),
  });
  return source;
}

/** A function whose calls stay running until the test ends them. */
function held() {
  const calls = [];
  const fn = (_, { signal }) => new Promise((resolve, reject) => calls.push({ signal, resolve, reject }));
  return Object.assign(fn, { calls, aborted: () => calls.map(({ signal }) => signal.aborted) });
}

const FORMS = {
  map: (limiter, ...args) => limiter.map(...args),
  mapIterable: async (limiter, ...args) => collect(limiter.mapIterable(...args)),
};

describe.each(Object.entries(FORMS))("%s", (name, map) => {
  /** In order, `mapIterable` lets the jobs before a failed one go on. */
  const anyOrder = name === "map" ? {} : { ordered: false };

  test("takes any iterable, passes the index, and keeps the order", async () => {
    const limiter = new Limiter({ concurrency: 3 });
    const fn = async (item, { index }) => [index === 0 && (await turn()), `${index}${item}`][1];
    for (const items of [[..."abc"], new Set("abc"), "abc", Readable.from([..."abc"])])
      expect(await map(limiter, items, fn)).toEqual(["0a", "1b", "2c"]);
    expect([await map(limiter, [], expect.unreachable), counts(limiter)]).toEqual([[], [0, 0]]);
  });

  test("keeps the order of thousands of results that are arrays, and finish backwards", async () => {
    const [fn, options] = [held(), name === "map" ? {} : { highWaterMark: Infinity }];
    const done = map(new Limiter(), range(2500), fn, options);
    await vi.waitFor(() => expect(fn.calls).toHaveLength(2500), { interval: 1 });
    for (const index of range(2500).reverse()) fn.calls[index].resolve([index]);
    expect(await done).toEqual(range(2500).map((index) => [index]));
  });

  test("calls its function later, in the caller's async context, with an item that is a promise as it is", async () => {
    const [limiter, storage, item] = [new Limiter({ concurrency: 1 }), new AsyncLocalStorage(), Promise.resolve()];
    const fn = vi.fn((each) => [each === item, storage.getStore()]);
    const maps = ["a", "b"].map((store) => storage.run(store, () => map(limiter, [item, item], fn)));
    expect(fn).not.toHaveBeenCalled();
    expect((await Promise.all(maps)).flat().join(" ")).toBe("true,a true,a true,b true,b");
  });

  describe.each([
    ["a source", false],
    ["an async source", true],
  ])("over %s", (_, isAsync) => {
    test("reads one item ahead, and leaves open a source that has ended", async () => {
      const [limiter, source, ahead] = [new Limiter({ concurrency: 4 }), counting(isAsync, 50), []];
      await map(limiter, source, async (item) => turn(ahead.push(source.reads - item)));
      expect([Math.max(...ahead), source.closes]).toEqual([1, 0]);
    });

    test("at a job's error it starts nothing more, aborts, closes, and rejects when the others have ended", async () => {
      const [limiter, source, fn] = [new Limiter({ concurrency: 3 }), counting(isAsync), held()];
      const done = watched(map(limiter, source, fn, anyOrder));
      await turn();
      const other = limiter.run(({ signal }) => signal.aborted, { priority: 1 });
      fn.calls[1].reject("first");
      expect(await other).toBe(false);
      fn.calls[0].reject("second");
      await turn();
      expect([fn.aborted(), source.closes, done.settled, counts(limiter)]).toEqual([
        [true, false, true],
        1,
        false,
        [0, 1],
      ]);
      fn.calls[2].resolve();
      expect([await done, source.reads, fn.calls.length]).toEqual(["first", 4, 3]);
    });

    test("an abort rejects at once, frees the places, and leaves no listener or timer", async () => {
      vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
      const [limiter, source, fn] = [new Limiter({ concurrency: 2 }), counting(isAsync), held()];
      const controller = new AbortController();
      const done = watched(map(limiter, source, fn, { signal: controller.signal, jobTimeout: 1e6 }));
      await turn();
      controller.abort("why");
      expect(counts(limiter)).toEqual([0, 0]);
      expect([await done, fn.calls.map(({ signal }) => signal.reason), source.closes]).toEqual([
        "why",
        ["why", "why"],
        1,
      ]);
      expect([getEventListeners(controller.signal, "abort"), vi.getTimerCount()]).toEqual([[], 0]);
    });

    test.each([1, 8, Infinity])("lets a timer abort it while its jobs block, %d at a time", async (concurrency) => {
      const done = map(new Limiter({ concurrency }), counting(isAsync), () => pause(1), {
        signal: AbortSignal.timeout(20),
      });
      await expect(done).rejects.toMatchObject({ name: "TimeoutError" });
    });
  });

  test("an error of the source, or of weight, ends it as a job's does", async () => {
    function* failing() {
      yield 0;
      throw "broken";
    }
    const cases = [
      [failing(), undefined, "broken"],
      [Readable.from(failing(), { highWaterMark: 0 }), undefined, "broken"],
      [[0, 1], (item) => item && JSON.parse("{"), expect.any(SyntaxError)],
      [[0, 1], (item) => -item, coded("ERR_INVALID_WEIGHT")],
      [[0, 1], (item) => 11 * item, coded("ERR_TOO_LARGE", new RegExp(`^${name}: .*rate.weight`))],
    ];
    for (const [items, weight, error] of cases) {
      const [limiter, fn] = [new Limiter({ rate: { weight: 10, ms: 1 } }), held()];
      const done = watched(map(limiter, items, fn, { weight, ...anyOrder }));
      await vi.waitFor(() => expect(fn.aborted()).toEqual([true]), { interval: 1 });
      expect(done.settled).toBe(false);
      fn.calls[0].resolve();
      expect(await done).toEqual(error);
    }
  });

  test("holds no place while its source is silent, and an error does not wait for that source", async () => {
    const [limiter, fn] = [new Limiter({ concurrency: 2 }), held()];
    async function* silent() {
      yield 0;
      await never();
    }
    const done = watched(map(limiter, silent(), fn));
    await turn();
    expect(await limiter.run(() => counts(limiter), { timeout: 0 })).toEqual([0, 2]);
    fn.calls[0].reject("failed");
    expect(await done).toBe("failed");
  });

  test.each([false, true])("does not close a source whose next has thrown (async: %s)", async (isAsync) => {
    const iterator = { next: () => JSON.parse("{"), return: vi.fn() };
    const items = { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
    await expect(map(new Limiter(), items, String)).rejects.toThrow(SyntaxError);
    expect(iterator.return).not.toHaveBeenCalled();
  });

  test.each([
    [
      "an async generator",
      async function* (items) {
        yield* items;
      },
    ],
    ["a stream", (items) => Readable.from(items)],
  ])("over %s, keeps its priority against a backlog under a rate", async (_, sourceOf) => {
    const [limiter, started] = [new Limiter({ rate: { count: 20, ms: 5 } }), []];
    for (const _ of range(400)) limiter.run(() => started.push("backlog"), { priority: 9 }).catch(() => {});
    await map(limiter, sourceOf(range(40)), () => started.push("urgent"), { priority: -9 });
    limiter.clear();
    expect(started.lastIndexOf("urgent") - started.indexOf("urgent")).toBe(39);
  });

  test.each(["real", "fake"])(
    "lets a worse priority go on while its source is silent, under %s timers",
    async (timers) => {
      if (timers === "fake") vi.useFakeTimers();
      const limiter = new Limiter();
      async function* silent() {
        yield 0;
        await never();
      }
      const worse = new Promise((resolve) =>
        map(limiter, silent(), () => resolve(limiter.run(() => "ran", { priority: 1 }))),
      );
      expect(await worse).toBe("ran");
    },
  );

  /** Starts a map whose first job is running, and whose source has no second item until `goOn`. */
  async function waitingForItem(limiter) {
    const [fn, source] = [held(), new Readable({ objectMode: true, read() {} })];
    const done = map(limiter, source, (item, context) => (item === 1 ? fn(item, context) : item));
    source.push(1);
    await vi.waitFor(() => expect(fn.calls.length).toBe(1), { interval: 1 });
    return () => [fn.calls[0].resolve(1), source.push(2), source.push(null), done].at(-1);
  }

  test("a clear leaves it alone while its source is silent", async () => {
    const limiter = new Limiter();
    const goOn = await waitingForItem(limiter);
    limiter.clear();
    expect(await goOn()).toEqual([1, 2]);
  });

  test("a worse priority does not time out beside a free place while its source is silent", async () => {
    const limiter = new Limiter();
    const goOn = await waitingForItem(limiter);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const worse = limiter.run(() => "ran", { priority: 1, timeout: 0 });
    vi.advanceTimersByTime(1);
    expect([await worse, await goOn()]).toEqual(["ran", [1, 2]]);
  });

  test("waits for its source to clean up, and keeps the first error", async () => {
    let isClean = false;
    async function* source() {
      try {
        yield* [0, 1];
      } finally {
        await turn();
        isClean = true;
        JSON.parse("{");
      }
    }
    const done = map(new Limiter({ concurrency: 1 }), source(), () => turn().then(() => Promise.reject("first")));
    expect([await watched(done), isClean]).toEqual(["first", true]);
  });

  test("a job that times out is its error, and is not waited for", async () => {
    const done = map(new Limiter({ concurrency: 1 }), [0, 1], never, { jobTimeout: 1 });
    await expect(done).rejects.toThrow(coded("ERR_TIMEOUT", new RegExp(`^${name}: `)));
  });

  test("keeps its priority when several places come free, and takes turns with its equals", async () => {
    const [limiter, started] = [new Limiter({ concurrency: 8, order: "max" }), []];
    const note = (item) => void started.push(item);
    limiter.pause();
    const all = [
      limiter.run(() => note("z")),
      map(limiter, "abc", note, { priority: 1 }),
      map(limiter, "ABC", note, { priority: 1 }),
    ];
    limiter.resume();
    await Promise.all(all);
    expect(started.join("")).toBe("aAbBcCz");
  });

  test("clear ends it, also from inside its own job", async () => {
    for (const clear of [(limiter) => limiter.clear("why"), (limiter) => turn().then(() => limiter.clear("why"))]) {
      const [limiter, source] = [new Limiter({ concurrency: 1 }), counting(false)];
      const fn = vi.fn(() => clear(limiter));
      expect([await watched(map(limiter, source, fn)), fn.mock.calls.length, source.closes]).toEqual(["why", 1, 1]);
    }
  });

  test("a clear from its last job leaves it alone", async () => {
    const limiter = new Limiter();
    expect(await map(limiter, [1, 2], (item) => (item === 2 && limiter.clear()) || item)).toEqual([1, 2]);
  });

  test("idle waits for the whole of a list", async () => {
    const [limiter, fn] = [new Limiter({ concurrency: 2 }), vi.fn(turn)];
    const done = map(limiter, range(9), fn);
    await limiter.idle();
    expect([fn.mock.calls.length, (await done).length]).toEqual([9, 9]);
  });

  test("refuses bad arguments before it opens the source", async () => {
    const [limiter, items] = [new Limiter({ rate: { weight: 5, ms: 1 } }), { [Symbol.iterator]: vi.fn() }];
    const refused = (error, ...args) => expect(map(limiter, ...args)).rejects.toEqual(error);
    const invalid = coded("ERR_INVALID_ARGUMENT");
    for (const bad of [undefined, null, 5, {}, Promise.resolve([])]) await refused(invalid, bad, String);
    await refused(invalid, items, undefined);
    const options = [null, 4, { concurrency: 2 }, { timeout: 1 }, { signal: 1 }, { jobTimeout: -1 }, { ordered: 0 }];
    for (const bad of [...options, ...[0, 1.5, NaN, "1", null].map((highWaterMark) => ({ highWaterMark }))])
      await refused(invalid, items, String, bad);
    for (const weight of [-1, NaN, Infinity, "1", null])
      await refused(coded("ERR_INVALID_WEIGHT"), items, String, { weight });
    await refused(coded("ERR_INVALID_PRIORITY"), items, String, { priority: NaN });
    await refused(coded("ERR_TOO_LARGE"), items, String, { weight: 6 });
    await refused("why", items, String, { signal: AbortSignal.abort("why") });
    expect(items[Symbol.iterator]).not.toHaveBeenCalled();
  });
});

describe("only mapIterable", () => {
  test("starts at the first next, and never if it is left before", async () => {
    const [limiter, source] = [new Limiter(), counting(false)];
    const results = limiter.mapIterable(source, expect.unreachable);
    await turn();
    await results.return();
    expect([await results.next(), source.reads]).toEqual([{ done: true }, 0]);
  });

  test("gives results as they finish, if it is not ordered", async () => {
    const fn = held();
    const done = collect(new Limiter().mapIterable(range(3), fn, { ordered: false }));
    await turn();
    for (const index of [2, 0, 1]) fn.calls[index].resolve(index);
    expect(await done).toEqual([2, 0, 1]);
  });

  test.each([
    [3, undefined, 6],
    [Infinity, undefined, 1024],
    [8, 2, 2],
  ])("with concurrency %d and highWaterMark %s, it runs %d jobs ahead", async (concurrency, highWaterMark, ahead) => {
    for (const ordered of [true, false]) {
      const [limiter, fn] = [new Limiter({ concurrency }), vi.fn()];
      const results = limiter.mapIterable(counting(false), fn, { highWaterMark, ordered });
      for (const taken of [1, 2]) {
        await results.next();
        await turn();
        await limiter.idle();
        expect(fn).toHaveBeenCalledTimes(taken + ahead);
      }
      await results.return();
    }
  });

  test("a break aborts the running jobs, closes the source, waits for them, and ignores their errors", async () => {
    const [limiter, source, fn] = [new Limiter({ concurrency: 2 }), counting(true), held()];
    const done = watched(
      (async () => {
        for await (const _ of limiter.mapIterable(source, fn, { highWaterMark: 2 })) break;
      })(),
    );
    await turn();
    fn.calls[0].resolve();
    await turn();
    expect([fn.calls[1].signal.reason.name, source.closes, done.settled]).toEqual(["AbortError", 1, false]);
    for (const call of fn.calls) call.reject("ignored");
    expect([await done, counts(limiter)]).toEqual(["resolved", [0, 0]]);
  });

  test("a break fails if the source cannot be closed", async () => {
    const items = { [Symbol.iterator]: () => ({ next: () => ({ value: 1 }), return: () => JSON.parse("{") }) };
    const results = new Limiter({ concurrency: 1 }).mapIterable(items, String);
    await results.next();
    await expect(results.return()).rejects.toThrow(SyntaxError);
  });

  test("gives the results that were ready before an error, then the error, and then ends", async () => {
    const results = new Limiter({ concurrency: 1 }).mapIterable(range(9), (item) =>
      item < 2 ? item : Promise.reject("no"),
    );
    const steps = range(4).map(() => results.next().catch((error) => error));
    expect(await Promise.all(steps)).toEqual([
      { value: 0, done: false },
      { value: 1, done: false },
      "no",
      { done: true },
    ]);
  });

  test("in order, gives what a plain loop would before an error", async () => {
    async function* pages() {
      yield* ["1", "2", "3"];
      throw new RangeError("no second page");
    }
    for (const [items, error] of [
      [["1", "2", "3", "{", "5"], SyntaxError],
      [pages(), RangeError],
    ]) {
      const got = [];
      const loop = async () => {
        for await (const n of new Limiter().mapIterable(items, (text) => turn(JSON.parse(text)).then(() => +text)))
          got.push(n);
      };
      await expect(loop()).rejects.toThrow(error);
      expect(got).toEqual([1, 2, 3]);
    }
  });

  test("in order, an error aborts only later jobs, and that of an earlier item comes first", async () => {
    const fn = held();
    const results = new Limiter({ concurrency: 5 }).mapIterable(range(9), fn);
    const steps = Promise.all(range(3).map(() => results.next().catch((error) => error)));
    await turn();
    fn.calls[3].reject("later");
    await turn();
    expect(fn.aborted()).toEqual([false, false, false, false, true]);
    fn.calls[1].reject("earlier");
    await turn();
    expect(fn.aborted()).toEqual([false, false, true, false, true]);
    for (const index of [4, 2, 0]) fn.calls[index].resolve(index);
    expect(await steps).toEqual([{ value: 0, done: false }, "earlier", { done: true }]);
  });

  test("a break before a failed item never sees its error, and aborts the jobs between", async () => {
    const fn = held();
    const results = new Limiter().mapIterable(range(3), fn);
    const first = results.next();
    await turn();
    fn.calls[2].reject("unseen");
    fn.calls[0].resolve(0);
    await first;
    const leaving = results.return();
    expect(fn.calls[1].signal.reason.name).toBe("AbortError");
    fn.calls[1].resolve();
    expect(await leaving).toEqual({ done: true });
  });

  test("passes on the error of a stream that is destroyed inside yield*, and closes its source", async () => {
    const source = counting(false);
    async function* delegating() {
      yield* new Limiter({ concurrency: 2 }).mapIterable(source, String);
    }
    const stream = Readable.from(delegating());
    await once(stream, "data");
    const [error] = await once(stream.destroy(new Error("mine")), "error");
    expect([error.message, source.closes]).toEqual(["mine", 1]);
  });

  test("an abort fails the next step, though results are ready", async () => {
    const controller = new AbortController();
    const results = new Limiter().mapIterable(range(3), String, { signal: controller.signal });
    await results.next();
    await turn();
    controller.abort("why");
    await expect(results.next()).rejects.toBe("why");
  });

  test("keeps no item or result that has been taken", async () => {
    const refs = [];
    const tracked = () => refs[refs.push(new WeakRef({})) - 1].deref();
    function* items() {
      for (;;) yield tracked();
    }
    const results = new Limiter({ concurrency: 2 }).mapIterable(items(), tracked);
    for (const _ of range(200)) await results.next();
    expect(await survivors(refs)).toBeLessThan(10);
    await results.return();
  });
});

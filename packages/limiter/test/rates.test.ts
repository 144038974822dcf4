import { Limiter } from "@heapworks/limiter";
import { coded } from "@heapworks/testing/errors";
import { watched } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";

beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => vi.useRealTimers());

/** Runs a job of each weight, and resolves to the times at which they started. */
const startsOf = (limiter, weights) => Promise.all(weights.map((weight) => limiter.run(Date.now, { weight })));
const settled = (promise) => vi.runAllTimersAsync().then(() => promise);

describe("rates", () => {
  test("all of several must allow a start", async () => {
    const rate = [
      { count: 2, ms: 100 },
      { count: 3, ms: 1000 },
      { weight: 10, ms: 5000 },
    ];
    expect(await settled(startsOf(new Limiter({ rate }), [1, 1, 1, 1, 7, 0]))).toEqual([0, 0, 100, 1000, 5000, 5000]);
  });

  test.each([1e18, 1e300, Number.MAX_VALUE])("a job of weight %d blurs no later rate", async (heavy) => {
    for (const weights of [[heavy], [heavy, heavy, 1], [...range(30).fill(0), heavy]]) {
      vi.setSystemTime(0);
      const limiter = new Limiter({ rate: { count: 99, ms: 1000 } });
      await startsOf(limiter, weights);
      limiter.rate = [
        { weight: 2, ms: 20 },
        { count: 99, ms: 1000 },
      ];
      expect(await settled(startsOf(limiter, [1, 1, 1, 1, 1]))).toEqual([20, 20, 40, 40, 60]);
    }
  });

  test("nor one that is set while light jobs have places beside it", async () => {
    const limiter = new Limiter();
    limiter.run(() => Object.assign(limiter, { rate: { weight: 2, ms: 20 } }), { weight: 1e18 });
    expect(await settled(startsOf(limiter, [1, 1, 1, 1, 1]))).toEqual([0, 0, 20, 20, 40]);
  });

  test("a heavy job waits until enough has left the window, and only a better priority passes it", async () => {
    const limiter = new Limiter({ rate: { weight: 10, ms: 100 } });
    for (const _ of range(3)) await vi.advanceTimersByTimeAsync(10, limiter.run(Date.now, { weight: 3 }));
    const starts = startsOf(limiter, [6, 1, 0]);
    expect(await limiter.run(Date.now, { priority: -1 })).toBe(30);
    expect(await settled(starts)).toEqual([110, 120, 120]);
  });

  test("a light job goes on when the heavy one before it is given up", async () => {
    const limiter = new Limiter({ rate: { weight: 10, ms: 100 } });
    const runs = [{ weight: 5 }, { weight: 6, timeout: 7 }, {}].map((options) =>
      limiter.run(Date.now, options).catch(({ code }) => code),
    );
    expect(await settled(Promise.all(runs))).toEqual([0, "ERR_TIMEOUT", 7]);
  });

  test("fractions fill a rate exactly, window after window", async () => {
    const starts = await settled(startsOf(new Limiter({ rate: { weight: 1, ms: 10 } }), Array(3000).fill(0.01)));
    expect(starts).toEqual(range(3000).map((index) => 10 * Math.floor(index / 100)));
  });

  test("a weight that a rate could never allow is refused, and so is a bad one", async () => {
    const limiter = new Limiter({
      rate: [
        { count: 1, ms: 1 },
        { weight: 0.5, ms: 1 },
      ],
    });
    for (const options of [undefined, { weight: 0.6, timeout: 5 }])
      await expect(limiter.run(expect.unreachable, options)).rejects.toThrow(coded("ERR_TOO_LARGE", /rate\.weight/));
    for (const weight of [-1, NaN, Infinity, "1", null, () => 1])
      await expect(limiter.run(expect.unreachable, { weight })).rejects.toThrow(coded("ERR_INVALID_WEIGHT"));
    expect([await startsOf(limiter, [0.5]), vi.getTimerCount()]).toEqual([[0], 0]);
  });
});

describe("setting the rate", () => {
  test.each([
    [{ count: 3, ms: 100 }, [10, 100, 100]],
    [{ count: 1, ms: 100 }, [100, 200, 300]],
    [{ count: 2, ms: 1000 }, [1000, 1000, 2000]],
    [{ weight: 9, ms: 50 }, [10, 50, 50]],
    [[], [10, 10, 10]],
    [undefined, [10, 10, 10]],
  ])("to %j goes on counting the starts in the window", async (rate, expected) => {
    const limiter = new Limiter({ rate: { count: 2, ms: 100 } });
    await startsOf(limiter, [4, 4]);
    const starts = startsOf(limiter, [1, 1, 1]);
    await vi.advanceTimersByTimeAsync(10);
    limiter.rate = rate;
    expect([await settled(starts), limiter.rate]).toEqual([expected, rate]);
  });

  test("takes back a job that has its place and has not started", async () => {
    const limiter = new Limiter();
    const starts = startsOf(limiter, [1, 1]);
    limiter.rate = { count: 1, ms: 100 };
    expect(await settled(starts)).toEqual([0, 100]);
  });

  test("rejects the waiting jobs that it could never allow, at once", async () => {
    const limiter = new Limiter();
    limiter.pause();
    const runs = [1, 9, 5].map((weight) => watched(limiter.run(Date.now, { weight })));
    limiter.rate = { weight: 5, ms: 10 };
    expect([await runs[1], limiter.size]).toEqual([coded("ERR_TOO_LARGE"), 2]);
  });

  test("keeps a copy, and refuses a bad rate with nothing changed", () => {
    const rate = [{ count: 1, ms: 5 }];
    const limiter = new Limiter({ rate });
    rate[0].count = 2;
    expect(() => Object.assign(limiter.rate[0], { count: 3 })).toThrow(TypeError);
    const weights = [0, -1, NaN, Infinity, "1", null].map((weight) => ({ weight, ms: 1 }));
    for (const bad of [
      null,
      5,
      { weight: 1 },
      { count: 1, weight: 1, ms: 1 },
      [rate],
      [rate[0], undefined],
      ...weights,
    ])
      expect(() => Object.assign(limiter, { rate: bad })).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(limiter.rate).toEqual([{ count: 1, ms: 5 }]);
  });
});

describe("pauseFor", () => {
  test("holds every job for its time, which a later call can only lengthen", async () => {
    const limiter = new Limiter();
    const starts = startsOf(limiter, [1]);
    for (const ms of [100, 10, 120]) await vi.advanceTimersByTimeAsync(20, limiter.pauseFor(ms));
    expect([limiter.paused, await settled(starts), limiter.paused]).toEqual([true, [160], false]);
  });

  test("its end does not undo a pause, and resume ends both", async () => {
    const limiter = new Limiter();
    limiter.pauseFor(10);
    limiter.pause();
    const starts = startsOf(limiter, [1]);
    await vi.advanceTimersByTimeAsync(50);
    expect([limiter.paused, limiter.size]).toEqual([true, 1]);
    limiter.pauseFor(1000);
    limiter.resume();
    expect([limiter.paused, await starts, vi.getTimerCount()]).toEqual([false, [50], 0]);
  });

  test("holds no timer while nothing waits, and refuses a bad time", () => {
    const limiter = new Limiter();
    for (const ms of [undefined, -1, NaN, Infinity, "1", new Date()])
      expect(() => limiter.pauseFor(ms)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    limiter.pauseFor(0);
    expect(limiter.paused).toBe(false);
    limiter.pauseFor(2 ** 32);
    expect([limiter.paused, vi.getTimerCount()]).toEqual([true, 0]);
    vi.advanceTimersByTime(2 ** 32);
    expect(limiter.paused).toBe(false);
  });
});

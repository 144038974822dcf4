import { spawnSync } from "node:child_process";
import { DelayQueue } from "@heapworks/concurrent";
import { collectionContract } from "@heapworks/testing/collection-contract";
import { coded } from "@heapworks/testing/errors";
import { foreignDate } from "@heapworks/testing/hostile";
import { QueueModel } from "@heapworks/testing/queue-model";
import { range, seededIntegers } from "@heapworks/testing/random";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";

collectionContract({
  name: "DelayQueue",
  filled: (count) => {
    const queue = new DelayQueue();
    for (const item of range(count)) queue.tryEnqueue(item, { at: 1000 + item });
    return queue;
  },
  json: [
    [0, 1000],
    [1, 1001],
  ],
  use: (queue) => [queue.reschedule(7, { at: 0 }), queue.tryDequeue(), queue.tryRemove(3), [...queue.entries()]],
});

test("on the real clock, no item is early, and equal times keep their order", async () => {
  const [queue, at] = [new DelayQueue(), Date.now() + 30];
  for (const item of range(20_000)) queue.tryEnqueue(item, { at });
  queue.close();
  const seen = [];
  await queue.process((item) => seen.push(Date.now() >= at && item));
  expect(seen).toEqual(range(20_000));
});

test("only a consumer that waits for a queued item keeps the process alive", () => {
  const program = `import { DelayQueue } from "@heapworks/concurrent";
    new DelayQueue().enqueue("nobody waits", { delay: 1e9 });
    new DelayQueue().dequeue();
    const queue = new DelayQueue();
    queue.enqueue("due", { delay: 50 });
    queue.process(console.log);`;
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], { timeout: 60_000 });
  expect([status, String(stdout)]).toEqual([0, "due\n"]);
});

describe("on fake timers", () => {
  beforeEach(() => vi.useFakeTimers());
  afterEach(() => vi.useRealTimers());

  test.each([1, 2, 3])("follows a model, with one timer and only while it is needed, seed %i", async (seed) => {
    const below = seededIntegers(seed);
    const [queue, model, seen, expected] = [
      new DelayQueue({ key: (job) => job.id }),
      new QueueModel("min", true),
      [],
      [],
    ];
    const controller = new AbortController();
    const done = queue.process((job) => seen.push([job.id, Date.now()]), { signal: controller.signal }).catch(() => {});
    for (const id of range(1500)) {
      const [roll, delay] = [below(10), below(40)];
      const when = below(2) ? { delay } : { at: (below(2) ? Number : foreignDate)(Date.now() + delay) };
      const entry = model.entries[below(model.entries.length)];
      if (roll < 5) queue.tryEnqueue({ id }, when) && model.add(id, Date.now() + delay);
      else if (roll < 6 && entry) queue.reschedule({ id: entry.item }, when) && model.move(entry, Date.now() + delay);
      else if (roll < 7 && entry) queue.tryRemove(queue.getByKey(entry.item)) && model.remove(entry);
      await vi.advanceTimersByTimeAsync(roll < 7 ? 0 : below(9));
      while (model.entries.at(-1)?.priority <= Date.now())
        expected.push([model.entries.at(-1).item, model.entries.pop().priority]);
      expect([queue.size, vi.getTimerCount()]).toEqual([model.entries.length, +(queue.size > 0)]);
    }
    expect([seen, seen.length > 400]).toEqual([expected, true]);
    expect([...queue.entries()]).toEqual(model.entries.map(({ item, priority }) => [{ id: item }, priority]).reverse());
    controller.abort();
    await done;
    expect(vi.getTimerCount()).toBe(0);
  });

  test("serves several consumers in turn, also after the close and past 2^31 ms", async () => {
    const [queue, seen] = [new DelayQueue(), []];
    for (const delay of [2 ** 33, 10, 20]) queue.tryEnqueue(delay, { delay });
    queue.close();
    const waits = range(4).map(() =>
      queue.dequeue().then(
        (item) => seen.push(item),
        ({ code }) => seen.push(code),
      ),
    );
    await vi.advanceTimersByTimeAsync(2 ** 33 - 1);
    expect([seen, queue.tryDequeue()]).toEqual([[10, 20], undefined]);
    await vi.advanceTimersByTimeAsync(1);
    await Promise.all(waits);
    expect(seen).toEqual([10, 20, 2 ** 33, "ERR_CLOSED"]);
  });

  test("is not moved by the system clock, and counts a waiting enqueue's delay from its call", async () => {
    const queue = new DelayQueue({ maxSize: 1 });
    queue.tryEnqueue("a", { at: Date.now() + 100 });
    const waiting = queue.enqueue("b", { delay: 100 });
    vi.setSystemTime(Date.now() + 1e6);
    expect([queue.tryEnqueue("c", { delay: 0 }), queue.tryDequeue()]).toEqual([false, undefined]);
    vi.advanceTimersByTime(100);
    expect([queue.tryDequeue(), await waiting, queue.tryDequeue()]).toEqual(["a", undefined, "b"]);
  });

  test("lets a producer and idle go on when an item falls due before the timer has run", async () => {
    const queue = new DelayQueue({ maxSize: 1 });
    const clock = vi.spyOn(performance, "now");
    queue.tryEnqueue("a", { delay: 20 });
    const waits = [queue.dequeue(), queue.enqueue("b", { delay: 20 }), queue.dequeue(), queue.idle()];
    clock.mockReturnValue(performance.now() + 25);
    expect([queue.tryDequeue(), await Promise.all(waits)]).toEqual([undefined, ["a", undefined, "b", undefined]]);
  });

  test("follows timers that are faked without the clock", async () => {
    vi.useRealTimers().useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const queue = new DelayQueue();
    queue.tryEnqueue("a", { delay: 1e6 });
    const waiting = queue.dequeue();
    vi.advanceTimersByTime(1e6);
    expect(await waiting).toBe("a");
  });

  test("refuses a bad time, and changes nothing", async () => {
    const queue = new DelayQueue();
    queue.tryEnqueue("a", { at: 5 });
    const bad = [undefined, 5, {}, { delay: 1, at: 1 }, { dealy: 1 }, { at: new Date(NaN) }];
    for (const value of [NaN, Infinity, "1", null, 1n]) bad.push({ delay: value }, { at: value });
    for (const when of [...bad, { delay: -1 }]) {
      for (const call of ["tryEnqueue", "reschedule"])
        expect(() => queue[call]("a", when)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      await expect(queue.enqueue("a", when)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
    expect([queue.toJSON(), queue.removeWhere((_, at) => at === 5), queue.has("a")]).toEqual([[["a", 5]], 1, false]);
  });
});

describe("the system clock", () => {
  beforeEach(() => vi.useFakeTimers({ now: 1e12 }));
  afterEach(() => vi.useRealTimers());
  const HOUR = 3_600_000;

  test.each([
    ["system", ["at", "delay"]],
    ["monotonic", []],
  ])("when it jumps forward, as after a sleep, the %s clock lets %j leave", async (clock, expected) => {
    const [queue, seen] = [new DelayQueue({ clock }), []];
    queue.tryEnqueue("at", { at: 1e12 + HOUR });
    queue.tryEnqueue("delay", { delay: HOUR + 1 });
    queue.process((item) => seen.push(item));
    await vi.advanceTimersByTimeAsync(10);
    vi.setSystemTime(1e12 + 2 * HOUR);
    await vi.advanceTimersByTimeAsync(1000);
    expect(seen).toEqual(expected);
  });

  test("when it is set back, no item that follows it is early", async () => {
    const [queue, seen] = [new DelayQueue({ clock: "system" }), []];
    queue.tryEnqueue("first", { delay: 500 });
    queue.process((item) => seen.push([item, Date.now()]));
    await vi.advanceTimersByTimeAsync(0);
    vi.setSystemTime(1e12 - 5000);
    queue.tryEnqueue("second", { at: 1e12 - 2000 });
    await vi.advanceTimersByTimeAsync(6000);
    expect([seen, vi.getTimerCount()]).toEqual([
      [
        ["second", 1e12 - 2000],
        ["first", 1e12 + 500],
      ],
      0,
    ]);
  });

  test.each(["system", "monotonic"])("tryPeekEntry gives the next item and its time, due or not (%s)", (clock) => {
    const queue = new DelayQueue({ clock });
    expect(queue.tryPeekEntry()).toBeUndefined();
    queue.tryEnqueue("later", { delay: HOUR });
    queue.tryEnqueue("sooner", { at: 1e12 + 5 });
    expect([queue.tryPeekEntry(), queue.size, queue.tryDequeue()]).toEqual([["sooner", 1e12 + 5], 2, undefined]);
    expect(() => new DelayQueue({ clock: "wall" })).toThrow(coded("ERR_INVALID_ARGUMENT"));
  });
});

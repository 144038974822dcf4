import { setTimeout as sleep } from "node:timers/promises";
import { RedisQueue } from "@heapworks/redis";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { CLIENT_NAMES, connect, fill, open, serverForFile } from "./setting";

const server = await serverForFile();
const { MAX_VALUE, MIN_VALUE, EPSILON } = Number;
const PRIORITIES = [0, 1, 1 + EPSILON, 0.1 + 0.2, 0.3, 2 ** 53, 2 ** 53 + 2, MIN_VALUE, MAX_VALUE, Infinity].flatMap(
  (priority) => [priority, -priority],
);

describe.each(CLIENT_NAMES)("with %s", (name) => {
  test.each([
    ["min", 1, 20],
    ["max", 2, 20],
    ["min", 3, 300],
  ])("order %s agrees with a sorted array (seed %d, maxSize %d)", async (order, seed, maxSize) => {
    const queue = await open(await connect(name, server), { order, maxSize });
    const below = seededIntegers(seed);
    const sign = order === "min" ? 1 : -1;
    let model = [];
    const sorted = () => model.toSorted((a, b) => sign * (+(a.priority > b.priority) - +(a.priority < b.priority)));
    const drop = (entry) => {
      model = model.filter((other) => other !== entry);
      return entry;
    };
    // Calls are often left unawaited, so this also shows that they take effect in the order in which they are made.
    const [answers, expected] = [[], []];
    const check = (answer, value) => answers.push(answer) && expected.push(value);
    for (const _ of range(3000)) {
      const [item, priority, action] = [below(60), PRIORITIES[below(PRIORITIES.length)], below(14)];
      const oldest = model.find((entry) => entry.item === item);
      if (action < 7) {
        const unique = action === 0 ? "item" : undefined;
        const isAdded = model.length < maxSize && !(unique && oldest);
        if (isAdded) model.push({ item, priority });
        check(queue.tryEnqueue(item, priority, { unique }), isAdded);
      } else if (action < 9) {
        const first = drop(sorted()[0]);
        check(queue.tryDequeueEntry(), first && [first.item, first.priority]);
      } else if (action === 9) check(queue.tryRemove(item), !!drop(oldest));
      else if (action === 10)
        check(queue.tryUpdatePriority(item, priority), !!(oldest && Object.assign(oldest, { priority })));
      else if (action === 11) check(queue.has(item), !!oldest);
      else if (action === 12) check(queue.getSize(), model.length);
      else if (below(50) === 0) check(queue.clear(), void model.splice(0));
      else
        check(
          queue.toArray(),
          sorted().map((entry) => entry.item),
        );
      if (below(8) === 0) await answers.at(-1);
    }
    expect(await Promise.all(answers)).toEqual(expected);
  });

  test("ties keep their order over thousands of items, in toArray and in process", async () => {
    const queue = await open(await connect(name, server));
    await Promise.all(range(2600).map((item) => queue.enqueue(item, [-Infinity, 0.1, Infinity][item % 3])));
    const [expected, seen] = [range(2600).sort((a, b) => (a % 3) - (b % 3)), []];
    expect(await queue.toArray()).toEqual(expected);
    await queue.close();
    await queue.process((item) => seen.push(item), { concurrency: Infinity });
    expect(seen).toEqual(expected);
  });

  test("a delayed item counts as queued, and joins the line when it is due", async () => {
    const queue = await open(await connect(name, server), { Queue: RedisQueue });
    await Promise.all([
      queue.enqueue("never", { delay: 2 ** 40 }),
      queue.enqueue("third", { delay: 200 }),
      queue.enqueue("second", { delay: 100 }),
      queue.enqueue("first"),
    ]);
    const all = ["first", "second", "third", "never"];
    expect([await queue.toArray(), await queue.getSize()]).toEqual([all, 4]);
    await sleep(220);
    await queue.enqueue("fourth");
    for (const item of ["first", "second", "third", "fourth", undefined]) expect(await queue.tryDequeue()).toBe(item);
    expect([await queue.has("never"), await queue.tryRemove("never"), await queue.getSize()]).toEqual([true, true, 0]);
  });

  test("a delayed item is never early, outlasts a close, and keeps its delay when its priority changes", async () => {
    const queue = await open(await connect(name, server));
    const started = performance.now();
    await queue.enqueue("late", 5, { delay: 150 });
    expect(await queue.enqueue("late", 1, { unique: "item" })).toBe(false);
    await queue.tryUpdatePriority("late", -0);
    await queue.close();
    expect(await queue.dequeueEntry()).toEqual(["late", -0]);
    expect(performance.now() - started).toBeGreaterThanOrEqual(150);
  });

  test("the best item leaves first when more fall due than one step moves", async () => {
    const queue = await open(await connect(name, server));
    await Promise.all(range(1800).map((item) => queue.enqueue(item, -item, { delay: 300 })));
    await sleep(320);
    const [first] = await Promise.all([queue.tryDequeue(), queue.clear()]);
    expect(first).toBe(1799);
  });

  test("dequeues and calls of many pages keep their place among a handle's calls", async () => {
    const queue = await open(await connect(name, server));
    await fill(queue, [..."abcd"]);
    const calls = [queue.tryDequeue(), queue.dequeue(), queue.dequeue(), queue.clear(), queue.enqueue("e", 5)];
    calls.push(queue.dequeue(), queue.enqueue("f", 1), queue.dequeue());
    expect(await Promise.all(calls)).toEqual(["a", "b", "c", undefined, true, "e", true, "f"]);

    await fill(queue, range(1200));
    await queue.close();
    await queue.process(() => Promise.reject(), { concurrency: 500, onError() {} });
    const paged = [queue.failures(), queue.retryFailures(), queue.clearFailures(), queue.toArray(), queue.clear()];
    const [failures, retried, , items] = await Promise.all(paged);
    expect([failures.length, retried, items]).toEqual([1200, 1200, range(1200)]);
  });

  test("the first look-up indexes a long queue, while another handle changes it", async () => {
    const queue = await open(await connect(name, server));
    const other = await open(await connect(name, server), { name: queue.name });
    await Promise.all(range(3000).map((item) => queue.enqueue(item, item % 7, { delay: item < 2000 ? 0 : 1e9 })));
    const [isAdded, taken] = await Promise.all([
      queue.enqueue(2999, 0, { unique: "item" }),
      other.dequeue(),
      other.enqueue(3000, -1),
    ]);
    const found = await Promise.all(range(3001).map((item) => queue.has(item)));
    expect([isAdded, range(3001).filter((item) => !found[item])]).toEqual([false, [taken]]);
  });

  test("every type comes back as it went in", async () => {
    const client = await connect(name, server);
    const codec = { name: "digit", encode: (digit) => Uint8Array.of(digit), decode: ([digit]) => digit };
    for (const [type, items] of [
      ["int32", [0, -1, 2 ** 31 - 1]],
      ["float64", [-0, NaN, MIN_VALUE]],
      ["bigint64", [-(2n ** 63n), 1n]],
      ["string", ["", "\0\r\n", "\ud800", "😀".repeat(2 ** 18)]],
      ["bytes", [new Uint8Array(0), Uint8Array.from(range(256))]],
      ["json", [null, { a: [1, "é"] }, false]],
      [codec, [0, 255]],
    ]) {
      const queue = await open(client, { type });
      await fill(queue, items);
      for (const item of items) expect([await queue.has(item), await queue.dequeue()]).toStrictEqual([true, item]);
    }
  });
});

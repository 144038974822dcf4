import { AsyncPriorityQueue, AsyncQueue, SnapshotList } from "@heapworks/concurrent";
import { GenericPriorityQueue, PriorityQueueNode } from "@heapworks/priority-queue";
import { collectionContract } from "@heapworks/testing/collection-contract";
import { coded } from "@heapworks/testing/errors";
import { survivors } from "@heapworks/testing/garbage";
import { watched } from "@heapworks/testing/gates";
import { longestChain } from "@heapworks/testing/hostile";
import { range } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test, vi } from "vitest";

describe.each([AsyncQueue, AsyncPriorityQueue].map((Queue) => [Queue.name, Queue]))("%s", (_, Queue) => {
  test("any value is an item", async () => {
    const items = [0, "", false, null, undefined, NaN, Symbol.iterator];
    const queue = new Queue();
    for (const item of items) queue.tryEnqueue(item, 0);
    expect([...items, "absent"].map((item) => queue.has(item))).toEqual([...items.map(() => true), false]);
    queue.close();
    const seen = [];
    for await (const item of queue) seen.push(item);
    expect(seen).toEqual(items);
  });

  test("an item that has left is not kept", async () => {
    const queue = new Queue();
    const waiting = [queue.dequeue().then(() => {})];
    const refs = range(4).map(() => new WeakRef({}));
    for (const index of range(4)) queue.tryEnqueue(refs[index].deref(), 0);
    queue.tryDequeue();
    queue.tryRemove(refs[2].deref());
    await Promise.all(waiting);
    expect(await survivors(refs)).toBe(1);
  });
});

test("AsyncQueue peeks and removes, and lets a waiting producer in", async () => {
  const queue = new AsyncQueue({ maxSize: 4 });
  for (const item of [1, NaN, 1, 2, 3]) queue.enqueue(item);
  expect([queue.tryPeek(), queue.tryRemove(3), queue.tryRemove(1), queue.tryRemove(NaN)]).toEqual([
    1,
    false,
    true,
    true,
  ]);
  expect([queue.removeWhere((item) => item === 2), queue.toArray()]).toEqual([1, [1, 3]]);
  expect(queue.removeWhere((item) => item === 3 && queue.tryDequeue())).toBe(1);
  expect([queue.size, queue.tryPeek()]).toEqual([0, undefined]);
});

describe("AsyncPriorityQueue", () => {
  test("takes compare and key, for unique too", () => {
    const queue = new AsyncPriorityQueue({ compare: (a, b) => a.length - b.length, key: (job) => job.id });
    queue.tryEnqueue({ id: 1 }, "ab");
    expect(queue.tryEnqueue({ id: 1 }, "abc", { unique: "item" })).toBe(false);
    expect(queue.tryEnqueue({ id: 2 }, "xy", { unique: "priority" })).toBe(false);
    expect(queue.tryEnqueue({ id: 2 }, "z", { unique: "priority" })).toBe(true);
    expect(queue.toArray()).toEqual([{ id: 2 }, { id: 1 }]);
  });

  test("matches Dates by their time", () => {
    const queue = new AsyncPriorityQueue();
    expect([5, 5, 6].map((ms) => queue.tryEnqueue("x", new Date(ms), { unique: "priority" }))).toEqual([
      true,
      false,
      true,
    ]);
  });

  test("wrap keeps the items and the bound of an intrusive queue", async () => {
    const inner = new GenericPriorityQueue({ maxSize: 1 });
    const [a, b] = range(2).map(() => new PriorityQueueNode());
    inner.enqueue(a, 2);
    const queue = AsyncPriorityQueue.wrap(inner);
    queue.enqueue(b, 1);
    expect(await queue.dequeue()).toBe(a);
    expect(await queue.dequeue()).toBe(b);
    expect(() => AsyncPriorityQueue.wrap([])).toThrow(coded("ERR_INVALID_ARGUMENT"));
  });
});

describe("SnapshotList", () => {
  test("passes on an error that is thrown into yield*", () => {
    const outer = (function* () {
      yield* new SnapshotList([1, 2]);
    })();
    outer.next();
    expect(() => outer.throw(new RangeError("mine"))).toThrow("mine");
  });

  test("acts as a list", () => {
    const list = new SnapshotList([1, NaN, 2, 1]);
    expect([list.at(-1), list.at(9), list.has(NaN), list.remove(1), list.remove(7)]).toEqual([
      1,
      undefined,
      true,
      true,
      false,
    ]);
    expect([list.removeWhere(Number.isNaN), list.toArray(), list.size]).toEqual([1, [2, 1], 2]);
    expect(() => list.removeWhere((item) => item === 2 || JSON.parse("{"))).toThrow(SyntaxError);
    expect(list.toArray()).toEqual([2, 1]);
  });

  test("a loop goes on over the items it started with", async () => {
    const list = new SnapshotList([1, 2, 3]);
    const seen = [];
    for (const item of list) {
      seen.push(item);
      await null;
      list.remove(item + 1);
      list.push(10 * item);
    }
    expect([seen, [...list]]).toEqual([
      [1, 2, 3],
      [1, 10, 20, 30],
    ]);
  });

  test("a snapshot is read-only, and stays the same array until a change", () => {
    const list = new SnapshotList([1]);
    const snapshot = list.snapshot();
    expect(list.snapshot()).toBe(snapshot);
    expect(() => snapshot.push(2)).toThrow(TypeError);
    list.push(2);
    const second = list.snapshot();
    list.clear();
    expect([snapshot, second, list.size]).toEqual([[1], [1, 2], 0]);
  });
});

collectionContract({
  name: "SnapshotList",
  filled: (count) => new SnapshotList(range(count)),
  use: (list) => [list.push({}), list.remove(list.at(-1)), list.push({}), [...list.snapshot()]],
});

test("an enqueue that waits for room keeps the time that its Date showed", async () => {
  const queue = new AsyncPriorityQueue({ maxSize: 2 });
  const date = new Date();
  for (const [item, time] of Object.entries({ x: 0, b: 2000, a: 1000, c: 3000 }))
    date.setTime(time) + queue.enqueue(item, date);
  expect(await Promise.all(range(4).map(() => queue.dequeue()))).toEqual(["x", "a", "b", "c"]);
});

test("unique priorities follow an edited Date, and stay cheap when one keeps returning", () => {
  const [dated, date] = [new AsyncPriorityQueue(), new Date(1)];
  const offer = (queue, priority) => queue.tryEnqueue("item", priority, { unique: "priority" });
  expect([offer(dated, date), date.setTime(2) && offer(dated, date), offer(dated, new Date(1))]).toEqual([
    true,
    true,
    false,
  ]);
  expect([dated.tryDequeue() && offer(dated, new Date(1)), offer(dated, date)]).toEqual([true, false]);

  const queue = new AsyncPriorityQueue();
  for (const priority of range(20_000)) offer(queue, priority);
  expect(longestChain(() => range(30_000).map(() => offer(queue, -1) && queue.tryDequeue()))).toBeLessThan(1000);
});

test("an enqueue that a throwing key has made goes in", async () => {
  let inner;
  const key = (item) => {
    if (item === "inner") return item;
    inner = queue.enqueue("inner", 1);
    throw new Error("mine");
  };
  const queue = new AsyncPriorityQueue({ maxSize: 1, key });
  expect(() => queue.tryEnqueue("outer", 1)).toThrow("mine");
  expect([queue.toArray(), await inner]).toEqual([["inner"], true]);
});

test("a key that enqueues cannot pass maxSize, and getByKey finds by it", () => {
  const results = [];
  const key = (item) => (item.id === 1 && results.push(queue.tryEnqueue({ id: 2 }, 0)) ? 1 : item.id);
  const queue = new AsyncPriorityQueue({ maxSize: 1, key });
  expect([queue.tryEnqueue({ id: 1 }, 0), results, queue.getByKey(1), queue.getByKey(2)]).toEqual([
    true,
    [false],
    { id: 1 },
    undefined,
  ]);
});

test("a wrapped queue of nodes answers getByKey and unique priorities", () => {
  const [first, second] = [new PriorityQueueNode(), new PriorityQueueNode()];
  const inner = new GenericPriorityQueue();
  inner.enqueue(first, 1);
  const queue = AsyncPriorityQueue.wrap(inner);
  expect([queue.getByKey(first) === first, queue.getByKey(second)]).toEqual([true, undefined]);
  expect([1, 2].map((priority) => queue.tryEnqueue(second, priority, { unique: "priority" }))).toEqual([false, true]);
});

test("the iterators of a list and of a queue can be looped over themselves", async () => {
  const [list, queue, seen] = [new SnapshotList(), new AsyncQueue(), []];
  list.push(1);
  queue.tryEnqueue(2);
  queue.close();
  for await (const item of queue.values()) seen.push(...list[Symbol.iterator](), item);
  expect(seen).toEqual([1, 2]);
});

test("a timeout longer than a timer can hold neither fires early nor is lost", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const waiting = watched(new AsyncQueue().dequeue({ timeout: 2 ** 32 }));
  await vi.advanceTimersByTimeAsync(2 ** 32 - 1);
  expect(waiting.settled).toBe(false);
  await vi.advanceTimersByTimeAsync(1);
  expect(await waiting).toEqual(coded("ERR_TIMEOUT"));
});

import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { turn } from "@heapworks/testing/gates";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describeSharedContract } from "@heapworks/testing/shared-contract";
import { POINT, VALUE_TYPES } from "@heapworks/testing/values";
import { describe, expect, test } from "vitest";
import { SHARED } from "./subjects";

const FUSSY = {
  name: "fussy",
  encode: (value) => (value < 0 ? JSON.parse("{") : Uint8Array.of(value)),
  decode: ([value]) => (value === 13 ? JSON.parse("{") : value),
};

describe.each(SHARED)("$name", ({ Queue, create, args }) => {
  describeSharedContract(Queue, { type: "int32", maxSize: 1 });

  test.each(VALUE_TYPES)("$type comes back exactly, and the rest is refused", async ({ type, good, bad }) => {
    const queue = create({ type, maxSize: 1 });
    const other = Queue.attach(queue.buffer, { type });
    for (const value of bad) {
      expect(() => queue.tryEnqueue(...args(value))).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(() => queue.enqueueSync(...args(value))).toThrow(coded("ERR_INVALID_ARGUMENT"));
      await expect(queue.enqueue(...args(value))).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
    for (const value of [...good, ...good.toReversed(), ...(type === "float64" ? [-0] : [])]) {
      expect(queue.tryEnqueue(...args(value))).toBe(true);
      expect([other.toArray(), other.dequeueSync()]).toStrictEqual([[value], value]);
    }
  });

  test("maxItemBytes counts bytes, and JSON must be writable", () => {
    const queue = create({ type: "string", maxItemBytes: 6, maxSize: 2 });
    for (const text of ["1234567", "日本語"])
      expect(() => queue.tryEnqueue(...args(text))).toThrow(coded("ERR_TOO_LARGE"));
    for (const text of ["123456", "日本"]) queue.tryEnqueue(...args(text));
    expect(queue.toArray()).toEqual(["123456", "日本"]);
    const cycle = [];
    cycle.push(cycle);
    expect(() => create({ type: "json" }).tryEnqueue(...args(cycle))).toThrow(coded("ERR_INVALID_ARGUMENT"));
  });

  test("a codec that throws leaves the queue working, and the error keeps what it could not decode", () => {
    const queue = create({ type: FUSSY, maxSize: 2 });
    expect(() => queue.tryEnqueue(...args(-1))).toThrow(SyntaxError);
    for (const item of [13, 14]) queue.tryEnqueue(...args(item));
    const error = { code: "ERR_INVALID_ARGUMENT", bytes: Uint8Array.of(13), cause: expect.any(SyntaxError) };
    expect(() => queue.tryDequeue()).toThrow(expect.objectContaining(error));
    expect(queue.tryDequeue()).toBe(14);
  });

  test("a waiting enqueue sends its item as it was at the call", async () => {
    const queue = create({ type: "json", maxSize: 1 });
    const job = { n: 0 };
    for (; job.n < 3; job.n++) queue.enqueue(...args(job));
    expect([queue.dequeueSync(), await queue.dequeue(), await queue.dequeue()]).toEqual(range(3).map((n) => ({ n })));
  });

  test("a Sync enqueue goes after the handle's waiting ones", () => {
    const queue = create({ maxSize: 3 });
    for (const item of range(5)) queue.enqueue(...args(item));
    expect(() => queue.enqueueSync(...args(9, { timeout: 1 }))).toThrow(coded("ERR_TIMEOUT"));
    Queue.attach(queue.buffer).clear();
    queue.enqueueSync(...args(5));
    expect(queue.toArray()).toEqual([3, 4, 5]);
  });

  test("attach needs the same type, and create a known one that fits in memory", () => {
    const { buffer } = create({ type: POINT });
    for (const type of [undefined, "bytes", FUSSY]) {
      expect(() => Queue.attach(buffer, { type })).toThrow(coded("ERR_INVALID_BUFFER"));
    }
    for (const type of [null, "int", "toString", { name: "x" }]) {
      expect(() => create({ type })).toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
    expect(() => create({ type: "string", maxSize: 2 ** 24 })).toThrow(coded("ERR_TOO_LARGE"));
  });
});

describe("SharedQueue's batches", () => {
  test.each(["int32", "float64", "string"])("of %s match an array, mixed with single calls", (type) => {
    const random = seededIntegers(1);
    const first = SharedQueue.create({ type, maxSize: 13 });
    const handles = [first, SharedQueue.attach(first.buffer)];
    const model = [];
    for (const step of range(3000)) {
      const queue = handles[random(2)];
      const items = range(random(9), step).map(type === "string" ? String : Number);
      const fitting = items.slice(0, 13 - model.length);
      expect(queue.tryEnqueueMany(items)).toBe(fitting.length);
      model.push(...fitting);
      const max = random(8);
      expect(handles[random(2)].tryDequeueMany(max)).toEqual(model.splice(0, max));
      expect(queue.tryDequeue()).toBe(model.shift());
    }
  });

  test("add nothing if one item is bad", () => {
    for (const [type, items] of [
      ["int32", [1, 0.5]],
      ["string", ["a", 1]],
      ["int32", 5],
      ["string", { length: 1.5, 0: "a" }],
    ]) {
      const queue = SharedQueue.create({ type, maxSize: 4 });
      expect(() => queue.tryEnqueueMany(items)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(() => queue.tryDequeueMany(-1)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(queue.size).toBe(0);
    }
  });

  test("lose no neighbour of an item that cannot be decoded", () => {
    const queue = SharedQueue.create({ type: FUSSY, maxSize: 4 });
    queue.tryEnqueueMany([12, 13, 14]);
    expect(queue.tryDequeueMany(Infinity)).toEqual([12]);
    expect(() => queue.tryDequeueMany(Infinity)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(queue.tryDequeueMany(Infinity)).toEqual([14]);
  });
});

test("SharedPriorityQueue matches items by their bytes, and refuses a removal from inside a predicate", () => {
  const queue = SharedPriorityQueue.create({ type: "json", maxSize: 4 });
  queue.tryEnqueue({ id: 1 }, 5);
  expect([queue.has({ id: 1 }), queue.has({ id: 10 })]).toEqual([true, false]);
  expect(() => queue.removeWhere(() => queue.tryDequeue())).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(queue.dequeueEntrySync()).toEqual([{ id: 1 }, 5]);
});

test("SharedPriorityQueue's predicate neither fails a waiter nor blocks under the lock", async () => {
  const queue = SharedPriorityQueue.create({ type: "int32", maxSize: 1 });
  queue.tryEnqueue(1, 0);
  const waiting = queue.enqueue(2, 0, { unique: "item" });
  expect(() => queue.removeWhere(() => queue.enqueueSync(3, 0))).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(queue.removeWhere(() => !queue.tryEnqueue(3, 0))).toBe(1);
  expect([await waiting, queue.toArray()]).toEqual([true, [2]]);
});

test("a codec that blocks on its own queue is refused", async () => {
  const queue = SharedQueue.create({ type: { ...FUSSY, decode: () => queue.dequeueSync() }, maxSize: 1 });
  const waiting = queue.dequeue();
  queue.tryEnqueue(1);
  await expect(waiting).rejects.toThrow(coded("ERR_INVALID_ARGUMENT", /may not block/));
});

describe.each(SHARED)("when the codec of a $name aborts the call that is decoding", ({ create, args }) => {
  function aborting() {
    const controller = new AbortController();
    const queue = create({ type: { ...FUSSY, decode: ([value]) => controller.abort() ?? value } });
    return { queue, signal: controller.signal };
  }

  test("a waiting dequeue still gets the item that it took", async () => {
    const { queue, signal } = aborting();
    const waiting = queue.dequeue({ signal });
    queue.tryEnqueue(...args(1));
    expect([await waiting, queue.size]).toEqual([1, 0]);
  });

  test("process runs that item, and takes no more", async () => {
    const [{ queue, signal }, seen] = [aborting(), []];
    const done = queue.process((item) => seen.push(item), { signal });
    await turn();
    for (const item of [1, 2]) queue.tryEnqueue(...args(item));
    await expect(done).rejects.toThrow(/abort/);
    expect([seen, queue.size]).toEqual([[1], 1]);
  });
});

test.each(SHARED)("process on a $name stops at an item that cannot be decoded", async ({ create, args }) => {
  const [queue, seen] = [create({ type: FUSSY }), []];
  for (const item of [12, 13, 14]) queue.tryEnqueue(...args(item));
  await expect(queue.process((item) => seen.push(item))).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect([seen, queue.toArray()]).toEqual([[12], [14]]);
});

test.each(SHARED)("a $name keeps a codec's name in any script", ({ Queue, create }) => {
  const { buffer } = create({ type: { ...POINT, name: "点" } });
  expect(Queue.attach(buffer, { type: { ...POINT, name: "点" } }).size).toBe(0);
  expect(() => Queue.attach(buffer, { type: POINT })).toThrow(coded("ERR_INVALID_BUFFER", /点/));
});

test("a typed array goes in as far as it fits, and comes out into another", () => {
  const [queue, target] = [SharedQueue.create({ type: "float64", maxSize: 3 }), new Float64Array(4)];
  expect(queue.tryDequeueInto(target)).toBe(0);
  expect([1, 2, 3].map((n) => queue.tryEnqueueMany(Float64Array.of(n, -n)))).toEqual([2, 1, 0]);
  expect([queue.tryDequeueInto(target), ...target]).toEqual([3, 1, -1, 2, 0]);
});

test("SharedPriorityQueue takes in and indexes thousands of items with copies, and refuses a unique one once closed", () => {
  const queue = SharedPriorityQueue.create({ type: "string", maxSize: 10_000 });
  for (const n of range(10_000)) queue.tryEnqueue(`item ${n % 5000}`, (n * 7919) % 10_007);
  expect([queue.tryRemove("item 1"), queue.tryGetPriority("item 1")]).toEqual([true, (5001 * 7919) % 10_007]);
  queue.close();
  expect(() => queue.tryEnqueue("item 2", 0, { unique: "item" })).toThrow(coded("ERR_CLOSED"));
});

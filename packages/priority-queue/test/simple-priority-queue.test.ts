import assert from "node:assert/strict";
import { inspect } from "node:util";
import { SimplePriorityQueue } from "@heapworks/priority-queue";
import { compareContract } from "@heapworks/testing/compare-contract";
import { coded } from "@heapworks/testing/errors";
import { deepProxy } from "@heapworks/testing/hostile";
import { queueContract } from "@heapworks/testing/queue-contract";
import { QueueModel } from "@heapworks/testing/queue-model";
import { range, seededIntegers } from "@heapworks/testing/random";
import fc from "fast-check";
import { expect, test } from "vitest";
import { comparingQueue, numbersOnly } from "./subjects.js";

const name = "SimplePriorityQueue";
const steps = {
  trim: ({ collection }) => collection.trim(),
  reorder({ collection, model, choice }) {
    model.reorder(["min", "max", "fifo"][choice % 3]);
    collection.reorder({ order: model.order });
  },
};

for (const variant of [{}, { compare: numbersOnly, key: (item) => item?.id }]) {
  const make = (options) => new SimplePriorityQueue({ ...variant, ...options });
  queueContract({ name, make, item: (id) => ({ id }), stable: true, anyItem: true, steps });
}

compareContract(
  comparingQueue(name, SimplePriorityQueue, () => ({}), {
    trim: (queue) => queue.trim(),
    reorder: (queue) => queue.reorder({ order: "max" }),
  }),
);

test("acts on the oldest copy, whenever its index was built", () => {
  const kinds = fc.constantFrom("add", "add", "add", "ifAbsent", "take", "update", "remove", "trim", "fifo", "max");
  const calls = fc.array(fc.tuple(kinds, fc.constantFrom("a", "b", NaN, undefined), fc.nat(3)), { size: "large" });
  const property = fc.property(calls, (each) => {
    const queue = new SimplePriorityQueue();
    const model = new QueueModel("min", true);
    for (const [kind, item, priority] of each) {
      const [oldest] = model.entries
        .filter((entry) => Object.is(entry.item, item))
        .sort((a, b) => a.arrival - b.arrival);
      if (kind === "add") queue.enqueue(item, priority);
      if (kind === "ifAbsent") assert.equal(queue.enqueueIfAbsent(item, priority), !oldest);
      if (kind === "add" || (kind === "ifAbsent" && !oldest)) model.add(item, priority);
      if (kind === "take" && queue.size > 0) model.remove(model.expectFirst(queue.dequeue()));
      if (kind === "update" && queue.tryUpdatePriority(item, priority)) model.move(oldest, priority);
      if (kind === "remove" && queue.tryRemove(item)) model.remove(oldest);
      if (kind === "trim") queue.trim();
      if (kind === "fifo" || kind === "max")
        steps.reorder({ collection: queue, model, choice: kind === "max" ? 1 : 2 });
      assert.deepEqual([...queue.entries()], model.entries.map((entry) => [entry.item, entry.priority]).reverse());
    }
  });
  fc.assert(property, { seed: 1 });
});

test("removes a million copies one by one, oldest first", { tags: ["long"] }, () => {
  const queue = SimplePriorityQueue.from(range(1e6).map((priority) => ["same", -priority]));
  for (let copy = 0; copy < 1e6; copy++) {
    if (queue.getPriority("same") !== -copy) assert.fail(`copy ${copy} is out of turn`);
    queue.remove("same");
  }
  expect(queue.size).toBe(0);
});

test("removes only the item with the key, and remembers keys as they were", () => {
  const [a, b] = [{ id: 1 }, { id: 2 }];
  const queue = SimplePriorityQueue.from(
    [
      [a, 5],
      [b, 5],
    ],
    { key: (x) => x.id },
  );
  a.id = 7;
  queue.remove({ id: 2 });
  expect([queue.toArray(), queue.has({ id: 1 }), queue.has(a)]).toEqual([[a], true, false]);
  queue.dequeue();
  expect(queue.has({ id: 1 })).toBe(false);
});

test("is unchanged when key throws", () => {
  const queue = SimplePriorityQueue.from([[{ id: 1 }, 1]], { key: (x) => x.id });
  for (const call of ["enqueue", "enqueueIfAbsent", "updatePriority", "remove"])
    expect(() => queue[call](null, 0)).toThrow(TypeError);
  expect([...queue.entries()]).toEqual([[{ id: 1 }, 1]]);
  expect(() => new SimplePriorityQueue({ key: "id" })).toThrow(coded("ERR_INVALID_ARGUMENT"));
});

test("builds from entries, which arrive in the order given", () => {
  const queue = SimplePriorityQueue.from(range(50).map((id) => [id, id % 2 ? "a" : "b"]));
  queue.enqueue(51, "a");
  expect(queue.toArray()).toEqual([...range(26).map((id) => 2 * id + 1), ...range(25).map((id) => 2 * id)]);
  expect(() =>
    SimplePriorityQueue.from([
      [1, 1],
      [2, "a"],
    ]),
  ).toThrow(coded("ERR_INVALID_PRIORITY"));
});

test("takes a new compare in reorder, and keeps it", () => {
  const queue = SimplePriorityQueue.from([
    ["x", "bb"],
    ["y", "c"],
    ["z", "aaa"],
  ]);
  queue.reorder({ order: "min", compare: (a, b) => a.length - b.length });
  expect(queue.toArray()).toEqual(["y", "x", "z"]);
  queue.reorder({ order: "fifo" });
  queue.reorder({ order: "max" });
  for (const bad of [undefined, {}, { order: "lifo" }, { order: "min", compare: 1 }]) {
    expect(() => queue.reorder(bad)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
  expect(queue.toArray()).toEqual(["z", "x", "y"]);
});

test("tells a stored undefined from an empty queue", () => {
  const queue = SimplePriorityQueue.from([[undefined, 0]]);
  expect([queue.has(undefined), queue.tryDequeueEntry(), queue.tryDequeueEntry()]).toEqual([
    true,
    [undefined, 0],
    undefined,
  ]);
});

test("logs an item that refers back to its queue", () => {
  const queue = new SimplePriorityQueue();
  queue.enqueue({ queue }, 1);
  for (const depth of [2, null])
    expect(inspect(queue, { depth })).toMatch(/^SimplePriorityQueue\(1\) \[.*queue: Simple/s);
});

test("finds every copy after compare has built the index in the middle of a dequeue", () => {
  let looks = false;
  const queue = new SimplePriorityQueue({ compare: (a, b) => (looks && queue.has("z")) || a - b });
  for (const [item, priority] of [
    ["a", 6],
    ["a", 6],
    ["c", 2],
  ])
    queue.enqueue(item, priority);
  looks = true;
  expect([queue.dequeue(), ...range(3).map(() => queue.tryRemove("a"))]).toEqual(["c", true, true, false]);
});

test("builds from one Date that a generator edits", () => {
  const date = new Date();
  function* entries() {
    for (const [item, time] of Object.entries({ c: 3000, a: 1000, b: 2000 })) yield date.setTime(time) && [item, date];
  }
  expect(SimplePriorityQueue.from(entries()).toArray()).toEqual(["a", "b", "c"]);
});

test("gets the oldest item with a key", () => {
  const [old, young] = [{ id: 1 }, { id: 1 }];
  const queue = SimplePriorityQueue.from(
    [
      [old, 9],
      [young, 0],
    ],
    { key: (item) => item.id },
  );
  expect([queue.getByKey(1) === old, queue.getByKey(2), queue.getByKey(old)]).toEqual([true, undefined, undefined]);
  queue.remove(queue.getByKey(1));
  expect(queue.getByKey(1)).toBe(young);
  expect(SimplePriorityQueue.from([["a", 1]]).getByKey("a")).toBe("a");
});

test.each([0, 5, 8, 9, 300])("keeps order and ties when the first search comes at %i items", (count) => {
  const queue = new SimplePriorityQueue({ order: "max" });
  const model = new QueueModel("max", true);
  const add = (item) => {
    queue.enqueue(item, item % 3);
    model.add(item, item % 3);
  };
  for (const item of range(count + 4)) add(item);
  for (const _ of range(4)) model.remove(model.expectFirst(queue.dequeue()));
  queue.trim();
  expect(queue.isValid()).toBe(true);
  expect(model.entries.every(({ item, priority }) => queue.getPriority(item) === priority) && !queue.has(-1)).toBe(
    true,
  );
  for (const item of range(20)) add(1000 + item);
  expect([...queue.drain()]).toEqual(model.entries.map(({ item }) => item).reverse());
});

test("gives back the very items behind a deep proxy, before its first search and after", () => {
  const queue = deepProxy(new SimplePriorityQueue());
  const items = range(30).map((id) => ({ id }));
  for (const item of items) queue.enqueue(item, item.id);
  expect([queue.peek() === items[0], queue.dequeue() === items[0], queue.toArray()[0] === items[1]]).toEqual([
    true,
    true,
    true,
  ]);
  expect([queue.has(items[29]), queue.dequeue() === items[1]]).toEqual([true, true]);
});

test.each([undefined, numbersOnly])("set, removeByKey and clone act on the oldest copy of a key (%#)", (compare) => {
  const below = seededIntegers(1);
  const model = new QueueModel("min", true);
  let keysAsked = 0;
  let queue = new SimplePriorityQueue({ compare, key: (item) => ++keysAsked && item.key });
  for (const id of range(4000)) {
    const [item, priority, roll] = [{ id, key: below(12) }, below(4), below(20)];
    const [oldest] = model.entries.filter((entry) => entry.item.key === item.key).sort((a, b) => a.arrival - b.arrival);
    keysAsked = 0;
    if (roll < 5) {
      queue.enqueue(item, priority);
      model.add(item, priority);
    } else if (roll < 12) {
      queue.set(item, priority);
      if (oldest) model.remove(oldest);
      model.add(item, priority, oldest?.arrival);
    } else if (roll < 19) {
      assert.equal(queue.removeByKey(item.key), oldest?.item);
      if (oldest) model.remove(oldest);
    } else {
      model.reorder(["min", "max", "fifo"][below(3)]);
      queue.reorder({ order: model.order });
      queue = queue.clone();
    }
    assert.equal(keysAsked, +(roll < 12));
    model.expectAll(queue.toArray());
  }
});

test("a set that throws keeps the old item", () => {
  const queue = SimplePriorityQueue.from(
    [
      [{ id: 1 }, 1],
      [{ id: 2 }, 2],
    ],
    { key: ({ id }) => id, compare: numbersOnly },
  );
  for (const id of [2, 3])
    for (const priority of [NaN, "1"])
      expect(() => queue.set({ id, isNew: true }, priority)).toThrow(
        expect.objectContaining({ code: "ERR_INVALID_PRIORITY" }),
      );
  expect(queue.toJSON()).toEqual([
    [{ id: 1 }, 1],
    [{ id: 2 }, 2],
  ]);
});

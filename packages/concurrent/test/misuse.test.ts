import { AsyncPriorityQueue, AsyncQueue, DelayQueue, SharedPriorityQueue, SnapshotList } from "@heapworks/concurrent";
import { ConcurrentHashSet } from "@heapworks/concurrent-set";
import { SimplePriorityQueue } from "@heapworks/priority-queue";
import { coded } from "@heapworks/testing/errors";
import { expect, test } from "vitest";

function holding(queue, ...args) {
  queue.tryEnqueue(...args);
  return queue;
}

const pair = [3, 4];

test.each([
  holding(new AsyncQueue(), pair),
  holding(new AsyncPriorityQueue(), pair, 1),
  holding(new DelayQueue(), pair, { delay: 0 }),
  holding(SharedPriorityQueue.create({ maxSize: 2 }), pair, 1),
  new SnapshotList([pair]),
])("removeWhere refuses an async predicate, and removes nothing (%#)", (collection) => {
  expect(() => collection.removeWhere(async () => false)).toThrow(coded("ERR_INVALID_ARGUMENT", /a promise/));
  expect(collection.toArray()).toEqual([pair]);
});

test("from takes the entries of a queue by priority, and the pairs that any other collection holds", () => {
  const set = ConcurrentHashSet.create({ type: "json" });
  set.add(pair);
  const sources = [holding(new AsyncPriorityQueue(), pair, 1), holding(new AsyncQueue(), pair), set];
  expect(sources.map((source) => SimplePriorityQueue.from(source).dequeueEntry())).toEqual([[pair, 1], pair, pair]);
});

test("an AsyncPriorityQueue refuses the forms of other libraries", async () => {
  const compare = (a, b) => a - b;
  for (const args of [[compare], [[], compare]])
    expect(() => new AsyncPriorityQueue(...args)).toThrow(coded("ERR_INVALID_ARGUMENT", /\{ compare \}/));
  const queue = new AsyncPriorityQueue({ compare });
  expect(() => queue.tryEnqueue(1)).toThrow(coded("ERR_INVALID_PRIORITY", /missing/));
  await expect(queue.enqueue(1)).rejects.toThrow(coded("ERR_INVALID_PRIORITY", /missing/));
  expect(queue.size).toBe(0);
});

import assert from "node:assert/strict";
import { BucketQueue } from "@heapworks/priority-queue";
import { coded } from "@heapworks/testing/errors";
import { queueContract } from "@heapworks/testing/queue-contract";
import { expect, test } from "vitest";

const steps = {
  levels({ collection, model }) {
    assert.deepEqual(
      collection.levels().map((level) => level + 0),
      [...new Set(model.entries.map((entry) => entry.priority))].reverse(),
    );
  },
  removeLevel({ collection, model, priority }) {
    const items = model.entries
      .filter((entry) => entry.priority === priority)
      .map((entry) => entry.item)
      .reverse();
    assert.deepEqual(collection.itemsAt(priority), items);
    assert.deepEqual(collection.removeLevel(priority), items);
    model.entries = model.entries.filter((entry) => entry.priority !== priority);
  },
};

queueContract({
  name: "BucketQueue",
  make: (options) => new BucketQueue(options),
  item: (id) => ({ id }),
  stable: true,
  anyItem: true,
  addressable: false,
  steps,
});

test.each(["itemsAt", "removeLevel"])("%s refuses what is not a priority", (call) => {
  expect(() => new BucketQueue()[call]("1")).toThrow(coded("ERR_INVALID_PRIORITY"));
});

test("a clone keeps 0 and -0 apart", () => {
  const queue = new BucketQueue();
  for (const priority of [-0, 0]) queue.enqueue("zero", priority);
  expect(queue.clone().toJSON()).toEqual([
    ["zero", -0],
    ["zero", 0],
  ]);
});

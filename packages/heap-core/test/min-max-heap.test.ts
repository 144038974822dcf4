import assert from "node:assert/strict";
import { MinMaxHeap } from "@heapworks/heap-core";
import { coded } from "@heapworks/testing/errors";
import { survivors } from "@heapworks/testing/garbage";
import { orderedContract } from "@heapworks/testing/ordered-contract";
import { QueueModel } from "@heapworks/testing/queue-model";
import { range, seededIntegers } from "@heapworks/testing/random";
import { expect, test } from "vitest";

/** Removes from the model the entry of `item`, which must be one that may leave last. */
function removeLast(model, item) {
  const entry = model.entries.find((each) => each.item === item);
  assert(entry?.priority === model.entries[0]?.priority);
  if (entry) model.remove(entry);
  return entry;
}

function popLast({ collection, model }) {
  const [item, priority] = [collection.peekLast(), collection.peekLastPriority()];
  assert.equal(collection.popLast(), item);
  assert.equal(priority, removeLast(model, item)?.priority);
}

orderedContract({
  name: "MinMaxHeap",
  make: (options) => new MinMaxHeap(options),
  item: (id) => ({ id }),
  add: (heap, item, priority) => assert.equal(heap.push(item, priority), undefined),
  take: (heap) => heap.pop(),
  peek: (heap) => heap.peek(),
  peekPriority: (heap) => heap.peekPriority(),
  anyItem: true,
  steps: { popLast, trim: ({ collection }) => collection.trim() },
});

test.each([1, 2, 3, 4, 5, 6, 7, 16, 17, 300])("at a maxSize of %i, it and its clones keep the best", (maxSize) => {
  const below = seededIntegers(maxSize);
  const order = maxSize % 3 ? "min" : "max";
  const model = new QueueModel(order, false);
  let heap = new MinMaxHeap({ maxSize, order });
  for (const id of range(6000)) {
    const roll = below(10);
    if (roll === 0) popLast({ collection: heap, model });
    else if (roll === 1 && heap.size > 0) model.remove(model.expectFirst(heap.pop()));
    else {
      const priority = [below(8), below(1000) / 7, Infinity, -Infinity][below(50) ? id % 2 : 2 + below(2)];
      const [isFull, ties] = [heap.size === maxSize, heap.peekLastPriority() === priority];
      const dropped = heap.push(id, priority);
      model.add(id, priority);
      if (isFull) assert(removeLast(model, dropped) && (!ties || dropped === id));
      else assert.equal(dropped, undefined);
    }
    assert.equal(heap.size, model.entries.length);
    if (below(100) === 0) heap = heap.clone();
  }
  model.expectAll([...heap.drain()]);
});

test("from keeps the best, and bad input changes nothing", () => {
  const heap = MinMaxHeap.from(
    [5, 1, 9, 3].map((n) => [`${n}`, n]),
    { maxSize: 2 },
  );
  expect(() => heap.push("0", NaN)).toThrow(coded("ERR_INVALID_PRIORITY"));
  for (const change of ["push", "popLast"]) expect(() => Object.freeze(heap)[change]("0", 0)).toThrow(TypeError);
  expect(heap.toArray()).toEqual(["1", "3"]);
  for (const maxSize of [0, 1.5, "2"]) expect(() => new MinMaxHeap({ maxSize })).toThrow(coded("ERR_INVALID_ARGUMENT"));
});

test("it lets go of what it has dropped", async () => {
  const heap = new MinMaxHeap({ maxSize: 5 });
  const refs = range(20).map(() => new WeakRef({}));
  for (const [id, ref] of refs.entries()) heap.push(ref.deref(), -id);
  heap.popLast();
  expect([await survivors(refs), heap.size]).toEqual([4, 4]);
});

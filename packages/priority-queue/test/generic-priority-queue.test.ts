import { createRequire } from "node:module";
import { GenericPriorityQueue, PriorityQueueNode } from "@heapworks/priority-queue";
import { compareContract } from "@heapworks/testing/compare-contract";
import { survivors } from "@heapworks/testing/garbage";
import { intrusiveContract } from "@heapworks/testing/intrusive-contract";
import { expect, test } from "vitest";
import { comparingQueue, numbersOnly } from "./subjects.js";

const name = "GenericPriorityQueue";
const ForeignNode = createRequire(import.meta.url)("@heapworks/priority-queue").PriorityQueueNode;

for (const compare of [undefined, numbersOnly]) {
  const make = (options) => new GenericPriorityQueue({ compare, ...options });
  intrusiveContract({ name, make, stable: true, Node: PriorityQueueNode, ForeignNode });
}

compareContract(
  comparingQueue(name, GenericPriorityQueue, () => new PriorityQueueNode(), { resize: (queue) => queue.resize(200) }),
);

test("notices a priority changed in place, and is mended by updatePriority", () => {
  const queue = new GenericPriorityQueue({ compare: (a, b) => a.rank - b.rank });
  const [first, second] = [new PriorityQueueNode(), new PriorityQueueNode()];
  queue.enqueue(first, { rank: 1 });
  queue.enqueue(second, { rank: 2 });
  first.priority.rank = 3;
  expect(queue.isValid()).toBe(false);
  queue.updatePriority(first, first.priority);
  expect([queue.isValid(), queue.peek() === second]).toEqual([true, true]);
});

test("lets go of the priorities of nodes that left", async () => {
  const queue = new GenericPriorityQueue({ compare: (a, b) => a[0] - b[0] });
  const refs = [1, 2, 3].map((rank) => {
    const priority = [rank];
    queue.enqueue(new PriorityQueueNode(), priority);
    return new WeakRef(priority);
  });
  queue.dequeue();
  expect(await survivors(refs)).toBe(2);
  queue.clear();
  expect(await survivors(refs)).toBe(0);
});

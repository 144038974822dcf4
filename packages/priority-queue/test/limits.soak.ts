import { SimplePriorityQueue } from "@heapworks/priority-queue";
import { expect, test } from "vitest";

test("an index of 8.5 million items outlasts as many fresh ones coming and going", () => {
  const queue = new SimplePriorityQueue();
  queue.has(0);
  for (let item = 0; item < 8.5e6; item++) queue.enqueue(item, 1);
  for (let item = 8.5e6; item < 1.8e7; item++) queue.enqueue(item, 0) ?? queue.remove(item);
  expect([queue.size, queue.has(8.4e6), queue.has(9e6)]).toEqual([8.5e6, true, false]);
});

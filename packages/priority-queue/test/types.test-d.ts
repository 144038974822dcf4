import { FastPriorityQueue, StablePriorityQueue } from "@heapworks/intrusive-queue";
import {
  BucketQueue,
  GenericPriorityQueue,
  type PriorityQueue,
  PriorityQueueNode,
  SimplePriorityQueue,
} from "@heapworks/priority-queue";
import { expectTypeOf, test } from "vitest";

class Cell extends PriorityQueueNode {
  x = 0;
}
class Meeting extends PriorityQueueNode<Date> {}

test("item and priority types are inferred", () => {
  expectTypeOf(new SimplePriorityQueue<string>().dequeueEntry()).toEqualTypeOf<[string, number]>();
  expectTypeOf(SimplePriorityQueue.from([["a", 1n]]).tryPeekEntry()).toEqualTypeOf<[string, bigint] | undefined>();
  expectTypeOf(new SimplePriorityQueue({ key: (cell: Cell) => cell.x }).peek()).toEqualTypeOf<Cell>();
  expectTypeOf(new GenericPriorityQueue<Meeting>().getPriority).returns.toEqualTypeOf<Date>();
  expectTypeOf(new BucketQueue<string>().itemsAt(1)).toEqualTypeOf<string[]>();
});

test("the four addressable queues share one interface", () => {
  expectTypeOf<FastPriorityQueue<Cell>>().toExtend<PriorityQueue<Cell>>();
  expectTypeOf<StablePriorityQueue<Cell>>().toExtend<PriorityQueue<Cell>>();
  expectTypeOf<GenericPriorityQueue<Meeting>>().toExtend<PriorityQueue<Meeting, Date>>();
  expectTypeOf<SimplePriorityQueue<string, bigint>>().toExtend<PriorityQueue<string, bigint>>();
});

test("misuse does not compile", () => {
  // @ts-expect-error a node's priority is read-only
  new Cell().priority = 1;
  // @ts-expect-error the items must be nodes
  new FastPriorityQueue<{ priority: number }>();
  // @ts-expect-error the priorities must be numbers
  new StablePriorityQueue<Meeting>();
});

test("from takes a queue's entries, though its items are pairs, and a clone keeps a subclass", () => {
  class Points extends SimplePriorityQueue<[number, number], string> {}
  expectTypeOf(SimplePriorityQueue.from(new Points())).toEqualTypeOf<SimplePriorityQueue<[number, number], string>>();
  expectTypeOf(new Points().clone()).toEqualTypeOf<Points>();
});

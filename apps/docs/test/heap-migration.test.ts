// Runs each row of the tables for @datastructures-js/priority-queue and js-sdsl, on both sides.
import { MaxPriorityQueue, MinPriorityQueue, PriorityQueue } from "@datastructures-js/priority-queue";
import { FlatHeap, Heap, MinMaxHeap } from "@heapworks/heap-core";
import { SimplePriorityQueue } from "@heapworks/priority-queue";
import * as sdsl from "js-sdsl";
import { describe, expect, test } from "vitest";

const NUMBERS = [3, 10, 1, 7];
const descending = (a, b) => b - a;
const isOdd = (n) => n % 2 === 1;
const withOwnPriorities = NUMBERS.map((n) => [n, n]);
const jobsOf = () => NUMBERS.map((due) => ({ due }));
const byDue = (a, b) => a.due - b.due;
const queueOf = (jobs) => SimplePriorityQueue.from(jobs.map((job) => [job, job.due]));

describe("@datastructures-js/priority-queue", () => {
  test.each([
    ["compare", new PriorityQueue(descending), new Heap({ compare: descending })],
    ["min", new MinPriorityQueue(), new Heap()],
    ["max", new MaxPriorityQueue(), new Heap({ order: "max" })],
    ["getValue", new MinPriorityQueue((n) => n % 4), new FlatHeap()],
  ])("adding, reading and taking, by %s", (how, theirs, ours) => {
    for (const n of [4, 10, 1, 7]) {
      theirs.enqueue(n);
      if (how === "getValue") ours.push(n, n % 4);
      else ours.push(n);
    }
    expect([ours.peek(), ours.pop(), ours.size, ours.toArray()]).toEqual([
      theirs.front(),
      theirs.dequeue(),
      theirs.size(),
      theirs.toArray(),
    ]);
    expect(ours.unordered().some(isOdd)).toBe(theirs.contains(isOdd));
    expect([[...ours.drain()], ours.size === 0]).toEqual([[...theirs], theirs.isEmpty()]);
    expect([ours.peek(), ours.pop(), theirs.front(), theirs.dequeue()]).toEqual([undefined, undefined, null, null]);
  });

  test("fromArray and clear", () => {
    const both = [PriorityQueue.fromArray([...NUMBERS], descending), Heap.from(NUMBERS, { compare: descending })];
    expect(both[1].toArray()).toEqual(both[0].toArray());
    expect(both.map((each) => each.clear() ?? each.toArray())).toEqual([[], []]);
  });

  test("back, remove and fix", () => {
    const theirs = new MinPriorityQueue();
    for (const n of NUMBERS) theirs.enqueue(n);
    expect(MinMaxHeap.from(withOwnPriorities).peekLast()).toBe(theirs.back());
    const ours = SimplePriorityQueue.from(withOwnPriorities);
    expect([ours.removeWhere(isOdd), ours.toArray()]).toEqual([theirs.remove(isOdd).length, theirs.toArray()]);

    const jobs = jobsOf();
    const [fixed, updated] = [PriorityQueue.fromArray([...jobs], byDue), queueOf(jobs)];
    jobs[1].due = 0;
    updated.updatePriority(jobs[1], 0);
    expect(updated.toArray()).toEqual(fixed.fix().toArray());
  });
});

describe("js-sdsl", () => {
  test.each([
    [undefined, { order: "max" }],
    [(a, b) => a - b, { compare: (a, b) => a - b }],
  ])("adding, reading and taking (%#)", (compare, options) => {
    const [theirs, ours] = [new sdsl.PriorityQueue(NUMBERS, compare), Heap.from(NUMBERS, options)];
    for (const each of [theirs, ours]) each.push(5);
    expect([ours.peek(), ours.pop(), ours.size]).toEqual([theirs.top(), theirs.pop(), theirs.size()]);
    expect(ours.unordered().sort()).toEqual(theirs.toArray().sort());
    for (const each of [theirs, ours]) each.clear();
    expect([ours.size === 0, theirs.empty()]).toEqual([true, true]);
  });

  test("find, remove and updateItem", () => {
    const jobs = jobsOf();
    const [theirs, ours] = [new sdsl.PriorityQueue(jobs, byDue), queueOf(jobs)];
    jobs[1].due = 0;
    for (const job of [jobs[1], { due: 0 }])
      expect([ours.has(job), ours.tryUpdatePriority(job, 0), ours.peek(), ours.tryRemove(job)]).toEqual([
        theirs.find(job),
        theirs.updateItem(job),
        theirs.top(),
        theirs.remove(job),
      ]);
  });

  test("the two ends of an OrderedMap", () => {
    const [theirs, ours] = [new sdsl.OrderedMap(withOwnPriorities), MinMaxHeap.from(withOwnPriorities)];
    expect([ours.peek(), ours.peekLast()]).toEqual([theirs.front()[1], theirs.back()[1]]);
  });
});

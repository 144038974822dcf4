// Every heap and queue behind one face. A worker uses one of them, so the engine inlines the face away.
import { createRequire } from "node:module";
import { FlatHeap, Heap, IndexedHeap, QuickHeap } from "@heapworks/heap-core";
import { FastPriorityQueue, PriorityQueueNode, StablePriorityQueue } from "@heapworks/intrusive-queue";
import { BucketQueue, GenericPriorityQueue, SimplePriorityQueue } from "@heapworks/priority-queue";
import FastPriorityQueueJs from "fastpriorityqueue";
import FlatQueue from "flatqueue";
import { MinQueue } from "heapify";
import TinyQueue from "tinyqueue";

/** Loads the larger peers only in the workers that use them, since a row starts dozens of workers. */
const require = createRequire(import.meta.url);

// biome-ignore lint/suspicious/noExplicitAny: a library is given whatever items a workload has
type Item = any;

/** One order, in each form that some library wants. */
export interface Orders {
  compare(a: Item, b: Item): number;
  before(a: Item, b: Item): boolean;
  comparePriorities(a: number, b: number): number;
}

export interface Library<Q = unknown> {
  holds: "ids" | "objects" | "nodes";
  /** `capacity` is left out for a queue that is to grow from nothing. */
  create(orders: Orders, capacity?: number): Q;
  push(queue: Q, item: Item, priority: number): void;
  pop(queue: Q): Item;
  /** Only for those that hold ids; an object carries its own priority. */
  topPriority?(queue: Q): number | undefined;
}

type Create<Q> = Library<Q>["create"];

function flat(
  create: Create<Pick<FlatHeap<Item>, "push" | "pop" | "peekPriority">>,
): Library<ReturnType<typeof create>> {
  return {
    holds: "ids",
    create,
    push: (q, id, p) => q.push(id, p),
    pop: (q) => q.pop(),
    topPriority: (q) => q.peekPriority(),
  };
}

function flatqueue(create: Create<FlatQueue>): Library<FlatQueue> {
  return {
    holds: "ids",
    create,
    push: (q, id, p) => q.push(id, p),
    pop: (q) => q.pop(),
    topPriority: (q) => q.peekValue(),
  };
}

function compared(create: Create<{ push(item: Item): void; pop(): Item }>): Library<ReturnType<typeof create>> {
  return { holds: "objects", create, push: (q, item) => q.push(item), pop: (q) => q.pop() };
}

function queue(
  holds: Library["holds"],
  create: Create<Pick<BucketQueue<Item>, "enqueue" | "dequeue">>,
): Library<ReturnType<typeof create>> {
  return { holds, create, push: (q, item, p) => q.enqueue(item, p), pop: (q) => q.dequeue() };
}

const fastpriorityqueue: Library<FastPriorityQueueJs<Item>> = {
  holds: "objects",
  create: ({ before }) => new FastPriorityQueueJs(before),
  push: (q, item) => q.add(item),
  pop: (q) => q.poll(),
};

/** A user who gives no capacity passes no options. */
const roomFor = (capacity?: number): { capacity: number } | undefined =>
  capacity === undefined ? undefined : { capacity };

export const LIBRARIES: Record<string, Library> = {
  FlatHeap: flat((_, capacity) => new FlatHeap(roomFor(capacity))),
  QuickHeap: flat((_, capacity) => new QuickHeap(roomFor(capacity))),
  IndexedHeap: flat((_, capacity) => new IndexedHeap(roomFor(capacity))),
  Heap: compared(({ compare }) => new Heap({ compare })),
  FastPriorityQueue: queue("nodes", (_, capacity) => new FastPriorityQueue(roomFor(capacity))),
  StablePriorityQueue: queue("nodes", (_, capacity) => new StablePriorityQueue(roomFor(capacity))),
  GenericPriorityQueue: queue(
    "nodes",
    (orders, capacity) => new GenericPriorityQueue({ capacity, compare: orders.comparePriorities }),
  ),
  SimplePriorityQueue: queue("objects", (_, capacity) => new SimplePriorityQueue(roomFor(capacity))),
  BucketQueue: queue("objects", () => new BucketQueue()),
  flatqueue: flatqueue(() => new FlatQueue()),
  "flatqueue typed": flatqueue((_, capacity) => new FlatQueue(capacity)),
  heapify: flat((_, capacity) => new MinQueue(capacity, [], [], Uint32Array, Float64Array as never)),
  tinyqueue: compared(({ compare }) => new TinyQueue([], compare)),
  fastpriorityqueue,
  "heap-js": compared(({ compare }) => new (require("heap-js").Heap)(compare)),
  mnemonist: compared(({ compare }) => new (require("mnemonist/heap"))(compare)),
  "js-sdsl": compared(({ compare }) => new (require("js-sdsl").PriorityQueue)([], compare)),
};

/** Uses a library with five other item shapes and comparators, as a real application has by the time it matters. */
export function useOtherShapes(library: Library): void {
  const shapes: [string, Orders][] = [
    ["a", { compare: (x, y) => x.a - y.a, before: (x, y) => x.a < y.a, comparePriorities: (x, y) => y - x }],
    ["b", { compare: (x, y) => x.b - y.b, before: (x, y) => x.b < y.b, comparePriorities: (x, y) => 2 * x - 2 * y }],
    ["c", { compare: (x, y) => y.c - x.c, before: (x, y) => x.c > y.c, comparePriorities: (x, y) => (x < y ? -1 : 1) }],
    ["d", { compare: (x, y) => x.d - y.d, before: (x, y) => x.d < y.d, comparePriorities: (x, y) => x * x - y * y }],
    ["e", { compare: (x, y) => y.e - x.e, before: (x, y) => x.e > y.e, comparePriorities: (x, y) => Math.sign(x - y) }],
  ];
  for (const [field, orders] of shapes) {
    const Shape = library.holds === "nodes" ? class extends PriorityQueueNode {} : class {};
    const other = library.create(orders);
    for (let i = 0; i < 2000; i++) {
      const priority = ((i * 7919) % 2003) / 4;
      library.push(other, Object.assign(new Shape(), { [field]: priority }), priority);
    }
    for (let i = 0; i < 2000; i++) library.pop(other);
  }
}

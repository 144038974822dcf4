import { createRequire } from "node:module";
import { FastPriorityQueue, PriorityQueueNode, StablePriorityQueue } from "@heapworks/intrusive-queue";
import { intrusiveContract } from "@heapworks/testing/intrusive-contract";

const nodes = {
  Node: PriorityQueueNode,
  ForeignNode: createRequire(import.meta.url)("@heapworks/intrusive-queue").PriorityQueueNode,
};

intrusiveContract({ ...nodes, name: "FastPriorityQueue", make: (options) => new FastPriorityQueue(options) });
intrusiveContract({
  ...nodes,
  name: "StablePriorityQueue",
  make: (options) => new StablePriorityQueue(options),
  stable: true,
});

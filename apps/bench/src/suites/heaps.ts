import { FastPriorityQueue } from "@heapworks/intrusive-queue";
import type { Comparison, Race, Trial } from "../case.js";
import { scientific, seededRandom } from "../inputs.js";
import { LIBRARIES, type Orders, useOtherShapes } from "./heap-libraries.js";
import { BY_TIME, BY_TIME_THEN_ARRIVAL, driverOf, fillAndDrain, hold, NodeTask } from "./heap-workloads.js";

const FLATQUEUE = ["flatqueue", "flatqueue typed"];
const COMPARED = ["tinyqueue", "fastpriorityqueue", "heap-js", "mnemonist", "js-sdsl"];

function race(name: string, comparisons: Comparison[], trialOf: (library: string) => Trial): Race {
  const names = comparisons.flatMap(({ ours, peers }) => [ours, ...peers]);
  return {
    name,
    comparisons,
    contenders: Object.fromEntries(names.map((library) => [library, () => trialOf(library)])),
  };
}

/** Both workloads at each size, and one more run, which has no target, after other item shapes. */
function family(title: string, sizes: number[], comparisons: Comparison[], orders: Orders = BY_TIME): Race[] {
  const races = sizes.flatMap((n) =>
    Object.entries({ "fill and drain": fillAndDrain, hold }).map(([work, trial]) =>
      race(`${title}: ${work}, n = ${scientific(n)}`, comparisons, (name) =>
        trial(driverOf(LIBRARIES[name], n, orders), n),
      ),
    ),
  );
  const n = sizes[sizes.length - 1];
  const untargeted = comparisons.map(({ ours, peers }) => ({ ours, peers }));
  const mixed = race(`${title}: hold after five other item shapes, n = ${scientific(n)}`, untargeted, (name) => {
    // heapify stores nothing but numbers, so it has no other shapes.
    if (name !== "heapify") useOtherShapes(LIBRARIES[name]);
    return hold(driverOf(LIBRARIES[name], n, orders), n);
  });
  return [...races, mixed];
}

/** No order of input may cost more than three times random input. */
function inputOrders(name: string, n: number): Race {
  const shapes: Record<string, (random: number, index: number) => number> = {
    random: (random) => random,
    ascending: (_, index) => index + 0.5,
    descending: (_, index) => 0.5 - index,
    "all equal": () => 0.5,
  };
  const comparisons = Object.keys(shapes)
    .slice(1)
    .map((ours) => ({ ours, peers: ["random"], target: 0.33 }));
  return race(`input order: ${name}, n = ${scientific(n)}`, comparisons, (shape) =>
    fillAndDrain(driverOf(LIBRARIES[name], n), n, shapes[shape], 1),
  );
}

/** Asks about n queued nodes and as many others, in random order. */
function membership(name: string, n: number): Trial {
  const nodes = Array.from({ length: 2 * n }, (_, id) => new NodeTask(id));
  const random = seededRandom();
  const holder = name === "Set" ? new Set<NodeTask>() : new FastPriorityQueue<NodeTask>();
  for (const node of nodes.filter(({ id }) => id % 2)) {
    const priority = random();
    if (holder instanceof Set) holder.add(node);
    else holder.enqueue(node, priority);
  }
  const asked = nodes.map(() => nodes[Math.floor(random() * nodes.length)]);
  const run = (): number => {
    let found = 0;
    for (let i = 0; i < asked.length; i++) found += +holder.has(asked[i]);
    return found;
  };
  return { operations: asked.length, run };
}

export function heapRaces(): Race[] {
  return [
    ...family("numeric heap", [1e3, 1e5], [{ ours: "FlatHeap", peers: FLATQUEUE, target: 1.3 }]),
    ...family("large heap", [1e6], [{ ours: "QuickHeap", peers: [...FLATQUEUE, "heapify"], target: 2.3 }]),
    ...family(
      "objects",
      [1e3, 1e5],
      [
        { ours: "StablePriorityQueue", peers: COMPARED, target: 2 },
        { ours: "SimplePriorityQueue", peers: COMPARED, target: 2 },
        { ours: "Heap", peers: COMPARED, target: 1.1 },
      ],
    ),
    ...family(
      "stable comparator",
      [1e3, 1e5],
      [{ ours: "GenericPriorityQueue", peers: COMPARED, target: 1.1 }],
      BY_TIME_THEN_ARRIVAL,
    ),
    race(
      "8 levels: fill and drain, n = 1e5",
      [{ ours: "BucketQueue", peers: ["StablePriorityQueue"], target: 3 }],
      (name) => fillAndDrain(driverOf(LIBRARIES[name], 1e5), 1e5, (random) => Math.floor(random * 8)),
    ),
    race("membership: has, n = 1e5", [{ ours: "FastPriorityQueue", peers: ["Set"], target: 5 }], (name) =>
      membership(name, 1e5),
    ),
    inputOrders("QuickHeap", 1e6),
    ...[
      "FlatHeap",
      "IndexedHeap",
      "Heap",
      "FastPriorityQueue",
      "StablePriorityQueue",
      "SimplePriorityQueue",
      "GenericPriorityQueue",
    ].map((name) => inputOrders(name, 1e5)),
  ];
}

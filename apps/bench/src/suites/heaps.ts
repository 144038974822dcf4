import { FastPriorityQueue } from "@heapworks/intrusive-queue";
import type { Comparison, Race, Trial } from "../case.js";
import { scientific, seededRandom } from "../inputs.js";
import { LIBRARIES, type Library, type Orders, useOtherShapes } from "./heap-libraries.js";
import { BY_TIME, BY_TIME_THEN_ARRIVAL, driverOf, fillAndDrain, hold, NodeTask } from "./heap-workloads.js";

const TYPED = ["flatqueue typed"];
const COMPARED = ["tinyqueue", "fastpriorityqueue", "heap-js", "mnemonist", "js-sdsl"];

type Work = (library: Library, n: number, orders: Orders) => Trial;

const holding =
  (shape: (random: number) => number): Work =>
  (library, n) =>
    hold(driverOf(library, n), n, shape);

const WORKS = {
  "fill and drain": (library, n, orders) => fillAndDrain(driverOf(library, n, orders), n),
  hold: (library, n, orders) => hold(driverOf(library, n, orders), n),
  "hold with the caller's own times": (library, n) => hold(driverOf(library, n, BY_TIME, "own times"), n),
  "hold objects": (library, n) => hold(driverOf(library, n, BY_TIME, "objects"), n),
  "hold after five other item shapes": (library, n, orders) => {
    useOtherShapes(library);
    return hold(driverOf(library, n, orders, "objects"), n);
  },
  "hold with exponential steps": holding((random) => -Math.log(random)),
  "hold with steps skewed over six decades": holding((random) => 1e6 ** random),
  "hold with steps of eight values": holding((random) => Math.ceil(8 * random)),
} satisfies Record<string, Work>;

function race(name: string, comparisons: Comparison[], trialOf: (library: string) => Trial): Race {
  const names = comparisons.flatMap(({ ours, peers }) => [ours, ...peers]);
  return {
    name,
    comparisons,
    contenders: Object.fromEntries(names.map((library) => [library, () => trialOf(library)])),
  };
}

/** Races on each of `works`, at each size. `targets` has, for a size, the target of each class that runs at it. */
function family(
  title: string,
  works: (keyof typeof WORKS)[],
  peers: string[],
  targets: Record<number, Record<string, number>>,
  orders: Orders = BY_TIME,
): Race[] {
  return Object.entries(targets).flatMap(([size, classes]) =>
    works.map((work) =>
      race(
        `${title}: ${work}, n = ${scientific(+size)}`,
        Object.entries(classes).map(([ours, target]) => ({ ours, peers, target })),
        (name) => WORKS[work](LIBRARIES[name], +size, orders),
      ),
    ),
  );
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
  const trialOf = (shape: string): Trial => ({
    ...fillAndDrain(driverOf(LIBRARIES[name], n), n, shapes[shape], 1),
    slices: 2,
  });
  return { ...race(`input order: ${name}, n = ${scientific(n)}`, comparisons, trialOf), pairs: 3 };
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
  return { operations: asked.length, slices: 16, run };
}

export function heapRaces(): Race[] {
  const onIntegers = (QuickHeap: number): Record<string, number> => ({ FlatHeap: 1.15, QuickHeap });
  const queues = (target: number): Record<string, number> => ({
    StablePriorityQueue: target,
    SimplePriorityQueue: target,
    Heap: 1,
  });
  const atBothSizes = (targets: Record<string, number>): Record<number, typeof targets> => ({
    1000: targets,
    100000: targets,
  });
  return [
    ...family("numeric heap", ["hold", "hold with the caller's own times"], TYPED, {
      1000: { ...onIntegers(1.6), IndexedHeap: 1.15 },
      10000: onIntegers(1.9),
      100000: onIntegers(2.5),
      1000000: { QuickHeap: 4 },
    }),
    ...family("numeric heap", ["fill and drain"], TYPED, { ...atBothSizes(onIntegers(1)), 1000000: { QuickHeap: 4 } }),
    ...family("beside heapify", ["hold"], ["heapify"], { 1000000: { QuickHeap: 1 } }),
    ...family("numeric heap", ["hold objects", "hold after five other item shapes"], ["flatqueue"], {
      1000: { FlatHeap: 1.25, QuickHeap: 1 },
      100000: { FlatHeap: 1, QuickHeap: 1 },
    }),
    ...family(
      "uneven steps",
      ["hold with exponential steps", "hold with steps skewed over six decades", "hold with steps of eight values"],
      TYPED,
      atBothSizes({ QuickHeap: 1 }),
    ),
    ...family("objects", ["hold"], COMPARED, { 1000: queues(1.8), 100000: queues(1.3) }),
    ...family("objects", ["fill and drain", "hold after five other item shapes"], COMPARED, atBothSizes(queues(1))),
    ...family(
      "stable comparator",
      ["hold", "fill and drain", "hold after five other item shapes"],
      COMPARED,
      atBothSizes({ GenericPriorityQueue: 1 }),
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

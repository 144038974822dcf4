import { gzipSync } from "node:zlib";
import { PriorityQueueNode } from "@heapworks/intrusive-queue";
import { BUNDLERS } from "@heapworks/testing/bundlers";
import type { Gauge } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";
import { allocatedBytes, retainedBytes } from "../memory.js";
import { LIBRARIES } from "./heap-libraries.js";
import { BY_TIME, driverOf, hold } from "./heap-workloads.js";

/** Memory at full capacity, the items aside. It includes one pop, which is when QuickHeap partitions. */
function memory(name: string, n: number): Gauge {
  const measure = (): number => {
    const library = LIBRARIES[name];
    const priorities = randomFloats(n);
    const items = Array.from(priorities, (_, id) => (library.holds === "nodes" ? new PriorityQueueNode() : id));
    const fill = (): unknown => {
      const queue = library.create(BY_TIME, n);
      for (let id = 0; id < n; id++) library.push(queue, items[id], priorities[id]);
      library.pop(queue);
      return queue;
    };
    return retainedBytes(fill) / n;
  };
  return { name: `Memory: ${name}, ${spelled(n)} entries`, unit: "bytes an entry", measure };
}

function garbage(name: string): Gauge {
  const measure = (): number => {
    const trial = hold(driverOf(LIBRARIES[name], 1e3), 1e3);
    return allocatedBytes(() => [0, 1, 2, 3].map(trial.run)) / (4 * trial.operations);
  };
  return { name: `Allocation: ${name}, fractional priorities`, unit: "bytes a pop and push", measure };
}

/** The larger of what esbuild and Vite make of one import. */
function bundle(name: string, from: string): Gauge {
  const measure = async (): Promise<number> => {
    const source = `export { ${name} } from "@heapworks/${from}";`;
    const bundles = await Promise.all(Object.values(BUNDLERS).map((build) => build(source, import.meta.dirname, true)));
    return Math.max(...bundles.map((code) => gzipSync(code, { level: 9 }).length));
  };
  return { name: `Bundle: ${name}`, unit: "bytes, minified and gzipped", measure };
}

const BUNDLED = {
  "heap-core": ["FlatHeap", "QuickHeap", "IndexedHeap", "Heap", "MinMaxHeap"],
  "intrusive-queue": ["FastPriorityQueue"],
  "priority-queue": ["SimplePriorityQueue"],
  limiter: ["Limiter"],
  concurrent: ["SnapshotList", "AsyncQueue", "AsyncPriorityQueue", "DelayQueue", "SharedQueue", "SharedPriorityQueue"],
  "concurrent-set": ["ConcurrentHashSet", "ConcurrentHashMap"],
  "weighted-random": ["WeightedTable"],
};

export function footprintGauges(): Gauge[] {
  return [
    ...["FlatHeap", "QuickHeap", "IndexedHeap", "StablePriorityQueue", "SimplePriorityQueue"].map((name) =>
      memory(name, 1e6),
    ),
    ...["IndexedHeap", "FastPriorityQueue", "StablePriorityQueue"].map(garbage),
    ...Object.entries(BUNDLED).flatMap(([from, names]) => names.map((name) => bundle(name, from))),
  ];
}

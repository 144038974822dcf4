import { gzipSync } from "node:zlib";
import { PriorityQueueNode } from "@heapworks/intrusive-queue";
import type { Gauge } from "../case.js";
import { randomFloats, scientific } from "../inputs.js";
import { allocatedBytes, retainedBytes } from "../memory.js";
import { LIBRARIES } from "./heap-libraries.js";
import { BY_TIME, driverOf, hold } from "./heap-workloads.js";

/** Memory at full capacity, the items aside. It includes one pop, which is when QuickHeap partitions. */
function memory(name: string, n: number, limit?: number): Gauge {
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
  return { name: `memory: ${name}, n = ${scientific(n)}`, unit: "bytes an entry", limit, measure };
}

/**
 * V8 boxes a fraction that it passes to a call it did not inline, which is the caller's cost and varies from run to
 * run, so the limit is set on whole numbers. It allows for what measuring itself allocates.
 */
function garbage(name: string, whole: boolean): Gauge {
  const measure = (): number => {
    const steps = whole ? (random: number): number => Math.ceil(1000 * random) : undefined;
    const trial = hold(driverOf(LIBRARIES[name], 1e3), 1e3, steps);
    return allocatedBytes(() => [0, 1, 2, 3].map(trial.run)) / (4 * trial.operations);
  };
  const title = `allocation: ${name}, ${whole ? "whole" : "fractional"} priorities`;
  return { name: title, unit: "bytes a pop and push", limit: whole ? 0.1 : undefined, measure };
}

function bundle(name: string, from: string, limit: number): Gauge {
  const measure = async (): Promise<number> => {
    const { build } = await import("esbuild");
    const stdin = { contents: `export { ${name} } from "${from}";`, resolveDir: import.meta.dirname };
    const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: "esm", write: false });
    return gzipSync(outputFiles[0].contents, { level: 9 }).length;
  };
  return { name: `bundle: ${name}`, unit: "bytes, minified and gzipped", limit, measure };
}

export function footprintGauges(): Gauge[] {
  // Each limit on bytes, here and for the bundles, is a tenth over the figure of version 0.1.0.
  const limits = {
    FlatHeap: 17.6,
    IndexedHeap: 17.6,
    StablePriorityQueue: 35.2,
    SimplePriorityQueue: 35.2,
    QuickHeap: 26.4,
  };
  return [
    ...Object.entries(limits).flatMap(([name, limit]) => [1e6, 1e7].map((n) => memory(name, n, limit))),
    ...["IndexedHeap", "FastPriorityQueue", "StablePriorityQueue"].flatMap((name) => [
      garbage(name, true),
      garbage(name, false),
    ]),
    bundle("FlatHeap", "@heapworks/heap-core", 1892),
    bundle("SimplePriorityQueue", "@heapworks/priority-queue", 5488),
  ];
}

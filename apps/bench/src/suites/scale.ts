// Time at a million entries and at ten million. Each is one run, which is long enough to warm up by itself.
import { SharedPriorityQueue } from "@heapworks/concurrent";
import { WeightedSet, WeightedTable } from "@heapworks/weighted-random";
import type { Gauge } from "../case.js";
import { randomFloats, scientific } from "../inputs.js";
import { LIBRARIES } from "./heap-libraries.js";
import { driverOf, fillAndDrain } from "./heap-workloads.js";

/** Sets up for n entries, and returns the work to time. */
type Work = (n: number) => () => unknown;

const heap = (name: string): [string, Work] => [
  `${name}, fill and drain`,
  (n) => fillAndDrain(driverOf(LIBRARIES[name], n), n).run,
];

/** Each has its name, and its number of operations if that is not n. */
const WORKS: [string, Work, number?][] = [
  ...["FlatHeap", "QuickHeap", "IndexedHeap", "Heap", "StablePriorityQueue", "SimplePriorityQueue"].map(heap),
  [
    "SharedPriorityQueue, fill and drain",
    (n) => {
      const queue = SharedPriorityQueue.create({ type: "int32", maxSize: n });
      const driver = {
        push: (id: number, priority: number) => queue.tryEnqueue(id, priority),
        pop: () => queue.dequeueSync(),
      };
      return fillAndDrain(driver, n).run;
    },
  ],
  [
    "WeightedTable, building",
    (n) => {
      const weights = randomFloats(n);
      return () => new WeightedTable(weights.entries());
    },
  ],
  [
    "WeightedSet, a change and a pick",
    (n) => {
      const weights = randomFloats(n);
      const set = new WeightedSet(weights.entries(), { seed: 1 });
      return () => weights.subarray(0, 1e6).reduce((item, weight) => set.set(item, weight).pick(), 0);
    },
    1e6,
  ],
];

export function scaleGauges(): Gauge[] {
  return WORKS.flatMap(([what, work, operations]) =>
    [1e6, 1e7].map((n): Gauge => {
      const measure = (): number => {
        const run = work(n);
        const started = performance.now();
        run();
        return ((performance.now() - started) * 1e6) / (operations ?? n);
      };
      return { name: `scale: ${what}, n = ${scientific(n)}`, unit: "ns an operation", measure };
    }),
  );
}

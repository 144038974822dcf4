// Time at a million entries and at ten million. Each is one run, which is long enough to warm up by itself.
import { SharedPriorityQueue } from "@heapworks/concurrent";
import { WeightedSet, WeightedTable } from "@heapworks/weighted-random";
import type { Gauge } from "../case.js";
import { randomFloats, scientific } from "../inputs.js";
import { spreadOf } from "../statistics.js";
import { LIBRARIES } from "./heap-libraries.js";
import { BY_TIME, driverOf, fillAndDrain } from "./heap-workloads.js";

/** Sets up for n entries, and returns the work to time. */
type Work = (n: number) => (slice: number) => unknown;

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

/** The longest push or pop while a heap is filled, held for 2n steps and drained: the median of five fresh heaps. */
function longestCall(name: string, n: number): Gauge {
  const once = (): number => {
    const { create, push, pop, topPriority } = LIBRARIES[name];
    const queue = create(BY_TIME);
    const steps = randomFloats(3 * n);
    let longest = 0;
    const timed = (call: () => unknown): void => {
      const started = performance.now();
      call();
      longest = Math.max(longest, performance.now() - started);
    };
    let now = 0;
    const take = (): unknown => {
      now = topPriority?.(queue) as number;
      return pop(queue);
    };
    for (let step = 0; step < 4 * n; step++) {
      if (step >= n) timed(take);
      if (step < 3 * n) timed(() => push(queue, step % n, now + steps[step]));
    }
    return longest;
  };
  const measure = (): number => spreadOf(Array.from({ length: 5 }, once)).median;
  return { name: `longest call: ${name}, n = ${scientific(n)}`, unit: "milliseconds", measure };
}

export function scaleGauges(): Gauge[] {
  return [...["QuickHeap", "FlatHeap"].flatMap((name) => [1e5, 1e6].map((n) => longestCall(name, n))), ...growth()];
}

function growth(): Gauge[] {
  return WORKS.flatMap(([what, work, operations]) =>
    [1e6, 1e7].map((n): Gauge => {
      const measure = (): number => {
        const run = work(n);
        const started = performance.now();
        run(0);
        return ((performance.now() - started) * 1e6) / (operations ?? n);
      };
      return { name: `scale: ${what}, n = ${scientific(n)}`, unit: "ns an operation", measure };
    }),
  );
}

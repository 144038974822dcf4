// The longest single call, which matters to a program with a frame budget.
import type { Gauge } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";
import { spreadOf } from "../statistics.js";
import { LIBRARIES } from "./heap-libraries.js";
import { BY_TIME } from "./heap-workloads.js";

/** The longest push or pop while a heap is filled, held for 2n steps and drained: the median of five fresh heaps. */
function longestCall(name: string, n: number, capacity?: number): Gauge {
  const once = (): number => {
    const { create, push, pop, topPriority } = LIBRARIES[name];
    const queue = create(BY_TIME, capacity);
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
  const title = `${name}${capacity ? " with capacity" : ""}, ${spelled(n)} entries`;
  return { name: `Longest call: ${title}`, unit: "milliseconds", measure };
}

export function pauseGauges(): Gauge[] {
  return [1e5, 1e6].flatMap((n) => [
    longestCall("QuickHeap", n),
    longestCall("FlatHeap", n),
    longestCall("FlatHeap", n, n),
  ]);
}

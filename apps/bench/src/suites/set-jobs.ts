import { ConcurrentHashSet } from "@heapworks/concurrent-set";
import type { Job } from "../job.js";

/** Distinct keys in no order, small enough that the built-in Set need not box them. */
export const keyOf = (id: number): number => Math.imul(id, 0x9e3779b1) & 0x3fffffff;

export const PRESENT = 1e6;
export const HALF_OF_MIX = 1e6;

/** Nine look-ups, half of them hits, to each add or delete. Each `half` changes keys of its own, and puts them back. */
export function mix(set: ConcurrentHashSet<number>, half: number): number {
  let sum = 0;
  for (let step = 0; step < HALF_OF_MIX; step += 20) {
    const own = keyOf(2 * PRESENT + half * HALF_OF_MIX + step);
    sum += +set.add(own);
    for (let i = 0; i < 18; i++) sum += +set.has(keyOf(2 * (step + i) + half));
    sum += +set.delete(own);
  }
  return sum;
}

export const SET_JOBS: Record<string, Job> = {
  mix: (buffer, port) => {
    const set = ConcurrentHashSet.attach<number>(buffer);
    return (half) => port.postMessage(mix(set, half));
  },
};

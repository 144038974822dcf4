/*
 * The calls that want items, and what they get.
 *
 *   mode   used by                     gets
 *   keep   `dequeue`, `for await`      one item, for good
 *   lease  `process`                   up to `count` jobs, and reports how each ends
 *   watch  `process` under a limiter   no item, only the news that one is ready or that the queue has ended
 */
import { DRAINED, FINISHED, ITEM, type Job, type Reply } from "../wire-format.js";
import type { Wait } from "./wait.js";

/** What a taker gets: leased jobs, an item and its priority for good, the queue's ending, or nothing. */
export type Taking<T> = { jobs?: Job[]; kept?: [T, number]; ending?: string };

export interface Demand {
  mode: "keep" | "lease" | "watch";
  /** How many items. That of a lease may grow while the call waits. */
  count: number;
  /** A call that waits for an item also hears of the end. */
  waitsFor: "nothing" | "item" | "end";
}

export interface Taker<T> extends Demand {
  wait: Wait<Taking<T>>;
}

export function toKeep(waitsFor: "nothing" | "item"): Demand {
  return { mode: "keep", count: 1, waitsFor };
}

export function toLease(count: number, waitsFor: "nothing" | "item"): Demand {
  return { mode: "lease", count, waitsFor };
}

export function toWatch(waitsFor: "item" | "end"): Demand {
  return { mode: "watch", count: 0, waitsFor };
}

/** `process` stays until every lease has ended, since it may have to take over the job of a consumer that dies. */
function endOf({ mode }: Demand): number {
  return mode === "keep" ? DRAINED : FINISHED;
}

/** The conditions that would end its wait. */
export function wantsOf(demand: Demand): number {
  return demand.waitsFor === "nothing" ? 0 : endOf(demand) | (demand.waitsFor === "item" ? ITEM : 0);
}

/**
 * Answers a taker that got no job, as far as `reply` can, and returns whether it has to ask again at once. A reply is
 * stale if it brought jobs, since some may have been given back.
 */
export function answer<T>(taker: Taker<T>, { holds, ending }: Reply, isStale: boolean): boolean {
  const { wait, mode, waitsFor } = taker;
  if (holds & ITEM && waitsFor !== "end") {
    if (mode === "watch") wait.resolve({ jobs: [] });
    return true;
  }
  if (waitsFor === "nothing") {
    if (!isStale) wait.resolve({});
    return false;
  }
  const hasEnded = (holds & endOf(taker)) !== 0;
  if (!hasEnded) wait.notYet();
  else if (!isStale) wait.resolve({ ending });
  return hasEnded;
}

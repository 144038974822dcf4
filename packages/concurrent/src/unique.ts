import { refuse } from "@heapworks/checks";
import type { SyncWaitOptions, WaitOptions } from "@heapworks/concurrent-core";

/** Options of a priority queue's `tryEnqueue`. */
export interface UniqueOptions {
  /** Adds nothing, and returns `false`, if an equal item or an equal priority is queued. The test is atomic. */
  unique?: "item" | "priority" | undefined;
}

/** Options of a priority queue's `enqueue`. */
export interface EnqueueOptions extends UniqueOptions, WaitOptions {}

/** Options of a priority queue's `enqueueSync`. */
export interface SyncEnqueueOptions extends UniqueOptions, SyncWaitOptions {}

export const TRY_ENQUEUE_OPTIONS: readonly string[] = ["unique"];
export const ENQUEUE_OPTIONS: readonly string[] = ["unique", "signal", "timeout"];
export const SYNC_ENQUEUE_OPTIONS: readonly string[] = ["unique", "timeout"];

export type Unique = UniqueOptions["unique"];

export function checkUnique(call: string, unique: Unique): Unique {
  if (unique !== undefined && unique !== "item" && unique !== "priority")
    refuse(call, "unique", '"item" or "priority"', unique);
  return unique;
}

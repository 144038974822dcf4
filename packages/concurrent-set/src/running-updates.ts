import type { Encoder } from "@heapworks/concurrent-core";
import { perThread } from "@heapworks/shared-memory/internal";

/** An `update` or a `compute` whose function is running. */
export interface RunningUpdate {
  readonly handle: object;
  /** Tells its table from others, through any handle. */
  readonly seed: number;
  readonly key: Int32Array;
  /** Whether the function has written the key through another handle. */
  disturbed: boolean;
}

/** Returns this thread's running updates, of all maps, innermost last. */
export function runningUpdates(): RunningUpdate[] {
  return perThread("updates", () => []);
}

/** Returns those of `updates` whose key is the staged one. */
export function updatesOf(updates: RunningUpdate[], seed: number, keys: Encoder<unknown>): RunningUpdate[] {
  return updates.filter((update) => update.seed === seed && keys.matches(update.key, 0));
}

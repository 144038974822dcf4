import { setTimeout as sleep } from "node:timers/promises";

/**
 * Collects all that can be. A WeakRef keeps its target until the task that made it ends, and a compilation in the
 * background keeps the closure that it works on, so one collection is not enough.
 */
export async function collect() {
  for (let round = 0; round < 3; round++) {
    await sleep(10);
    globalThis.gc();
  }
}

/** Returns how many of the weakly held objects outlive a full collection. */
export async function survivors(refs) {
  await collect();
  return refs.filter((ref) => ref.deref() !== undefined).length;
}

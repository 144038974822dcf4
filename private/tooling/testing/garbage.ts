import { setImmediate } from "node:timers/promises";

/** Returns how many of the weakly held objects outlive a full collection. */
export async function survivors(refs) {
  // A WeakRef keeps its target until the task that made it ends.
  await setImmediate();
  globalThis.gc();
  return refs.filter((ref) => ref.deref() !== undefined).length;
}

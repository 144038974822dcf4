import { range, seededIntegers } from "./random";
import { sharedWords, until } from "./threads";

/**
 * Terminates `count` workers in mid-call. Each calls what `work(tools, buffer)` returns with 0, 1, 2…, on a collection of
 * its own; `check(handle, finished)` then gets that and the number of steps that returned. Half are terminated as
 * they run. The others are stopped beside a chosen atomic step, which chance alone would seldom hit.
 */
export async function terminateWorkers(spawn, { create, work, check, count = 100, seed = 1 }) {
  const random = seededIntegers(seed);
  const task = `(tools, { buffer, progress, stopAt }) => {
    const { store, wait } = Atomics;
    const step = (${work})(tools, buffer);
    if (stopAt) tools.aroundAtomics(() => --stopAt || (store(progress, 1, 1), wait(progress, 1, 1)));
    for (let i = 0; ; i++) { step(i); store(progress, 0, i + 1); }
  }`;
  const once = async (stopAt, runFor) => {
    const handle = create();
    const progress = sharedWords(2);
    const worker = spawn(task, { buffer: handle.buffer, progress, stopAt });
    await Promise.race([
      worker,
      until(() => (stopAt ? Atomics.load(progress, 1) : Atomics.load(progress, 0) > runFor)),
    ]);
    await worker.terminate();
    await check(handle, progress[0]);
  };
  for (const round of range(count / 2)) await Promise.all([once(1 + round + (seed % 200), 0), once(0, random(300))]);
}

/** Returns the result of `call`, or `undefined` if it could not get past a terminated worker. */
export function unlessStuck(call) {
  try {
    return call();
  } catch (error) {
    if (error.code !== "ERR_LOCK_TIMEOUT") throw error;
    return undefined;
  }
}

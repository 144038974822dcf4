import { checkFunction } from "@heapworks/checks";
import { checkGlobal } from "@heapworks/concurrent-core";
import { realTimers } from "../recovery/polling.js";
import { during, patienceOfThread, type Trial } from "./patience.js";

const PAUSE_MS = 4;

/**
 * Makes one call on a shared collection without freezing this thread, and resolves to that call's result. If another
 * thread is in the way for about 2 ms, the call gives up, having changed nothing; the event loop runs, and `fn` is
 * called again. Use it for sets and maps on the thread that runs {@link supervise}, and in `onLost`, since repairs need
 * that thread's event loop. O(the call) for each try.
 *
 * The first try is made at once, and the event loop runs only after one that gave up. All of `fn` is repeated, so if it
 * makes several calls, only the last may change anything, and it should not await. Calls that you do not await may take
 * effect in any order. A `Sync` call that waits for an item, for room or for a lock still blocks: use its promise form.
 *
 * @throws `ERR_LOCK_TIMEOUT` once a stopped thread has been in the way for the collection's `lockTimeout`;
 * `ERR_INVALID_ARGUMENT` if `fn` is not a function; or what `fn` throws.
 *
 * @example
 * ```ts
 * import {
 *   ConcurrentHashSet,
 *   supervise,
 *   withoutBlocking,
 * } from "@heapworks/concurrent-set";
 *
 * const claims = ConcurrentHashSet.create({ type: "int32" });
 * supervise([claims]);
 * console.log(await withoutBlocking(() => claims.add(7))); // true
 * ```
 */
export async function withoutBlocking<R>(fn: () => R): Promise<Awaited<R>> {
  checkFunction("withoutBlocking", "fn", fn);
  const patience = patienceOfThread();
  const trial: Trial = { vigils: new Map(), blocked: 0, lastCount: NaN, gaveUp: false };
  for (;;) {
    const outcome = tryOnce(fn, trial);
    if (!trial.gaveUp) return await outcome;
    outcome.catch(() => {});
    checkGlobal("withoutBlocking", "setTimeout", "make the call directly");
    patience.pause ??= new Promise((resume) =>
      realTimers().setTimeout(() => {
        patience.pause = undefined;
        resume();
      }, PAUSE_MS),
    );
    await patience.pause;
  }
}

/** It calls `fn` before it returns. Only `trial` tells whether the call gave up, since `fn` may have caught that. */
async function tryOnce<R>(fn: () => R, trial: Trial): Promise<Awaited<R>> {
  return during(Object.assign(trial, { blocked: 0, lastCount: NaN, gaveUp: false }), fn) as Awaited<R>;
}

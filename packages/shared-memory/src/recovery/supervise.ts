import { checkFunction, checkOptions, codedError, copyOf, refuse } from "@heapworks/checks";
import { workerThreads } from "../threads/this-thread.js";
import { patienceOfThread } from "../waiting/patience.js";
import { type NodeWorker, watchNodeWorkers } from "./node-workers.js";
import { pollInBackground } from "./polling.js";
import { type JobWatch, RECOVERY, type Recovery } from "./recovery.js";
import { checkWebLocks, watchWebLocks } from "./web-locks.js";

/** Options of {@link supervise}. `Q` is any of the queues that it supervises, and `T` an item of one. */
export interface SuperviseOptions<T = unknown, Q = unknown> {
  /** Workers that are running already, such as a piscina pool's `threads`. A browser needs none named. */
  workers?: Iterable<object> | undefined;
  // As the type of a method, this lets the user name the item's type more narrowly.
  /**
   * Gets each item that a dead worker's `process` had taken from one of the queues and not finished, with that queue and
   * the item's priority, if it has one. The item counts as in progress until this has settled, so it can be enqueued again,
   * with a promise method and while the queue is open, or answered with an error. One that was taken or finished in the very moment of death may be reported needlessly. An
   * error from it is an unhandled rejection. Among several supervisors, one gets each item.
   */
  onLost?: { call(item: T, from: { queue: Q; priority: number | undefined }): unknown }["call"] | undefined;
}

/** The longest pause before a repair that another thread was in the way of is tried again. */
const LONGEST_RETRY_MS = 64;

/**
 * Repairs shared collections and locks whenever a worker ends, so that terminating one ruins nothing and everyone who
 * waited goes on. Call it in the thread that starts the workers, which must outlive them. It covers those started later, a pool's included, and
 * those in `workers`. In a browser, each worker must first await {@link enrol}. It keeps no process alive.
 *
 * Every finished call stands, and the interrupted one has happened wholly or not at all, except that `deleteWhere`
 * may have deleted only some of its keys. An item that the worker's `process` had taken goes to `onLost`, and without
 * that option is gone. A `Mutex` or write lock that it held throws `ERR_OWNER_DIED` until someone passes `repair`.
 *
 * Repairs run on this thread's event loop, so keep that free: a blocking call here that meets what a dead worker held
 * throws `ERR_LOCK_TIMEOUT`, unless it is made in {@link withoutBlocking}. A repair is O(the size of the collection) at most.
 *
 * @returns A function that stops it; let the workers end first. Repairs that it has begun are still finished.
 * @throws `ERR_INVALID_ARGUMENT` for anything but a list of shared collections and locks, or of workers;
 * `ERR_UNSUPPORTED` where the host cannot prove that a worker has ended.
 *
 * @example
 * ```ts
 * import { Mutex, supervise } from "@heapworks/shared-memory";
 *
 * const mutex = Mutex.create();
 * const stop = supervise([mutex]);
 * // Start workers here, and terminate them at any time.
 * console.log(await mutex.withLock(() => "safe", { repair: () => {} }));
 * // Prints: safe
 * stop();
 * ```
 */
export function supervise<S extends Readonly<Record<"buffer", SharedArrayBuffer>>>(
  things: Iterable<S>,
  options: SuperviseOptions<
    S extends { dequeueSync(): infer T } ? T : never,
    Extract<S, { dequeueSync(): unknown }>
  > = {},
): () => void {
  checkOptions("supervise", options, ["workers", "onLost"]);
  const { onLost } = options;
  if (onLost !== undefined) checkFunction("supervise", "onLost", onLost);
  // A collection is iterable too, and an empty one would pass for an empty list.
  if (RECOVERY in Object(things)) refuse("supervise", "things", "a list, such as [queue]", things);
  const handles = copyOf("supervise", "things", things);
  const recoveries = handles.map(recoveryOf);
  const workers = copyOf("supervise", "workers", options.workers === undefined ? [] : options.workers);

  const dead = new Set<number>();
  let watches: JobWatch[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isRepairing = false;
  let isStopped = false;
  const repair = (retryMs: number): void => {
    clearTimeout(timer);
    isRepairing = true;
    const unrepaired = dead.size === 0 ? [] : recoveries.filter((recovery) => !recovery.repair((id) => dead.has(id)));
    if (unrepaired.length === 0) dead.clear();
    const unreported = watches.filter((watch) => !watch.report());
    isRepairing = unrepaired.length + unreported.length > 0;
    if (isRepairing) {
      timer = setTimeout(repair, retryMs, Math.min(2 * retryMs, LONGEST_RETRY_MS));
      (timer as { unref?(): void }).unref?.();
    } else if (isStopped) for (const watch of watches.splice(0)) watch.stop();
  };
  const onDeath = (id: number): void => {
    dead.add(id);
    repair(1);
  };

  const unwatch = watchWorkers(workers, recoveries, onDeath);
  patienceOfThread().supervisors++;
  for (const recovery of recoveries) recovery.supervised?.(1);
  if (onLost) {
    watches = recoveries.flatMap(
      (recovery, index) =>
        recovery.watchJobs?.((item, priority) => onLost(item as never, { queue: handles[index] as never, priority })) ??
        [],
    );
  }
  // A supervisor with no `onLost`, perhaps on another thread, may be the one that finds a lost job.
  const stopPolling = watches.length > 0 ? pollInBackground(() => isRepairing || repair(1)) : undefined;
  return () => {
    if (isStopped) return;
    isStopped = true;
    unwatch();
    stopPolling?.();
    patienceOfThread().supervisors--;
    for (const recovery of recoveries) recovery.supervised?.(-1);
    if (!isRepairing) repair(1);
  };
}

/** Calls `onDeath` at the end of each worker, by the proof that this host has. Returns a way to stop. */
function watchWorkers(workers: object[], recoveries: Recovery[], onDeath: (id: number) => void): () => void {
  // Deno reports a worker's exit while the worker is still writing.
  if ("Deno" in globalThis)
    throw codedError(
      "ERR_UNSUPPORTED",
      "supervise",
      "Deno cannot prove that a worker has ended; close the queues to stop workers",
    );
  if (workerThreads()) return watchNodeWorkers(workers.map(checkWorker), onDeath);
  checkWebLocks("supervise");
  return watchWebLocks(() => recoveries.flatMap((recovery) => recovery.owners()), onDeath);
}

function recoveryOf(thing: unknown): Recovery {
  const recovery = (thing as { [RECOVERY]?(): Recovery } | undefined)?.[RECOVERY]?.();
  return recovery ?? refuse("supervise", "each of things", "a shared collection or lock", thing);
}

function checkWorker(worker: object): NodeWorker {
  const { threadId, prependOnceListener } = Object(worker);
  if (typeof threadId !== "number" || !prependOnceListener) refuse("supervise", "each of workers", "a Worker", worker);
  return worker as NodeWorker;
}

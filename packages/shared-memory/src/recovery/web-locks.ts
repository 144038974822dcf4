// In a browser, a worker holds a Web Lock named for its id as long as it lives. Being granted that lock is the proof of
// its end. `terminate()` returning is not: a worker can go on writing for seconds.

import { codedError } from "@heapworks/checks";
import { perThread } from "../threads/per-thread.js";
import { randomIdBits, thisThread, UNWATCHED, workerThreads } from "../threads/this-thread.js";

/** How often a supervisor looks for ids that it has not met. */
const LOOK_MS = 50;

const lockName = (id: number): string => `heapworks thread ${id}`;

export function checkWebLocks(call: string): void {
  if (!globalThis.navigator?.locks) {
    throw codedError(
      "ERR_UNSUPPORTED",
      call,
      "this host cannot prove that a worker has ended; use Node 20.16 or later, or a secure page",
    );
  }
}

/**
 * Lets a {@link supervise} on the page know when this Web Worker has ended, by holding a Web Lock for the worker's life.
 * Await it before the worker uses a shared collection or lock. It may be repeated. Outside a Web Worker it resolves at
 * once. O(1).
 *
 * @throws `ERR_UNSUPPORTED` in a Web Worker that may not use Web Locks, as on a page that is not secure.
 *
 * @example
 * ```ts
 * import { enrol } from "@heapworks/shared-memory";
 *
 * await enrol(); // the first line of a worker
 * console.log("ready"); // ready
 * ```
 */
export function enrol(): Promise<void> {
  if (workerThreads() || !("WorkerGlobalScope" in globalThis)) return Promise.resolve();
  return perThread("enrolment", holdLock);
}

async function holdLock(): Promise<void> {
  checkWebLocks("enrol");
  for (let isHeld = false; !isHeld; ) {
    const id = randomIdBits() || 1;
    isHeld = await new Promise<boolean>((resolve, reject) => {
      const hold = (lock: Lock | null): Promise<never> | undefined => {
        if (lock) thisThread().id = id;
        resolve(lock !== null);
        return lock ? perThread("life", () => new Promise<never>(() => {})) : undefined;
      };
      navigator.locks.request(lockName(id), { ifAvailable: true }, hold).catch((cause) => {
        reject(Object.assign(codedError("ERR_UNSUPPORTED", "enrol", "this worker may not use Web Locks"), { cause }));
      });
    });
  }
}

/** Calls `onDeath` when an enrolled thread among `owners` has ended. Returns a way to stop. */
export function watchWebLocks(owners: () => number[], onDeath: (id: number) => void): () => void {
  const watched = new Set([0, thisThread().id]);
  const stopping = new AbortController();
  const timer = setInterval(() => {
    for (const id of owners()) {
      if (id & UNWATCHED || watched.has(id)) continue;
      watched.add(id);
      const granted = (): void => {
        watched.delete(id);
        if (!stopping.signal.aborted) onDeath(id);
      };
      navigator.locks.request(lockName(id), { mode: "shared", signal: stopping.signal }, granted).catch((error) => {
        if (!stopping.signal.aborted) throw error;
      });
    }
  }, LOOK_MS);
  return () => {
    clearInterval(timer);
    stopping.abort();
  };
}

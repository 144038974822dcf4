// In Node, a worker's "exit" event is the proof of its end: it comes after the thread has been joined.
import { perThread } from "../threads/per-thread.js";
import { idOfNodeThread } from "../threads/this-thread.js";

/** What a supervisor uses of a `Worker` of `node:worker_threads`. */
export interface NodeWorker {
  readonly threadId: number;
  prependOnceListener(event: "exit", listener: () => void): unknown;
}

interface NodeProcess {
  on(event: "worker", listener: (worker: NodeWorker) => void): void;
  off(event: "worker", listener: (worker: NodeWorker) => void): void;
}

/** All of a thread's supervisors share one listener on the process, and one on each worker. */
interface Hub {
  readonly listeners: Set<(id: number) => void>;
  watch(worker: NodeWorker): void;
}

function makeHub(): Hub {
  const listeners = new Set<(id: number) => void>();
  const watched = new WeakSet<NodeWorker>();
  const watch = (worker: NodeWorker): void => {
    // It is read now, since it is -1 once the worker has ended.
    const { threadId } = worker;
    if (threadId < 0 || watched.has(worker)) return;
    watched.add(worker);
    // Going first means that the user's own listeners find things repaired.
    worker.prependOnceListener("exit", () => {
      for (const listener of [...listeners]) listener(idOfNodeThread(threadId));
    });
  };
  return { listeners, watch };
}

/** Calls `onDeath` when one of `workers`, or one that this thread starts later, has ended. Returns a way to stop. */
export function watchNodeWorkers(workers: readonly NodeWorker[], onDeath: (id: number) => void): () => void {
  const { process } = globalThis as unknown as { process: NodeProcess };
  const { listeners, watch } = perThread("workers", makeHub);
  if (listeners.size === 0) process.on("worker", watch);
  listeners.add(onDeath);
  for (const worker of workers) watch(worker);
  return () => {
    if (listeners.delete(onDeath) && listeners.size === 0) process.off("worker", watch);
  };
}

/*
 * In Node, a worker's "exit" event comes after its thread has been joined, and so proves its end. Node sets `threadId` to
 * -1 in the same step, just before the event, and that is the proof if somebody has removed the listener.
 */
import { perThread } from "../threads/per-thread.js";
import { builtinModule, idOfNodeThread } from "../threads/this-thread.js";
import { pollInBackground } from "./polling.js";

/** What a supervisor uses of a `Worker` of `node:worker_threads`. */
export interface NodeWorker {
  readonly threadId: number;
  prependOnceListener(event: "exit", listener: () => void): unknown;
}

type OnDeath = (id: number) => void;

interface NodeProcess {
  on(event: "worker", listener: (worker: NodeWorker) => void): void;
  off(event: "worker", listener: (worker: NodeWorker) => void): void;
}

type Subscription = (channel: string, listener: (message: { worker: NodeWorker }) => void) => void;
type Channels = Record<"subscribe" | "unsubscribe", Subscription>;

/** All of a thread's supervisors share one set of listeners, and one timer. */
interface Hub {
  add(onDeath: OnDeath, workers: readonly NodeWorker[]): void;
  remove(onDeath: OnDeath): void;
}

function makeHub(): Hub {
  const { process } = globalThis as unknown as { process: NodeProcess };
  // Under Jest, `process` is a copy that gets no events. The channel is the real one.
  const channels = builtinModule<Channels>("node:diagnostics_channel");
  const listeners = new Set<OnDeath>();
  /** The workers that were alive at the last look, with their ids, which they lose when they end. */
  const living = new Map<NodeWorker, number>();
  const watched = new WeakSet<NodeWorker>();
  let stopPolling: (() => void) | undefined;

  function ended(worker: NodeWorker): void {
    const id = living.get(worker);
    living.delete(worker);
    updateTimer();
    if (id !== undefined) for (const listener of [...listeners]) listener(id);
  }

  function poll(): void {
    for (const worker of living.keys()) if (worker.threadId < 0) ended(worker);
  }

  function updateTimer(): void {
    if (living.size > 0 && listeners.size > 0) stopPolling ??= pollInBackground(poll);
    else stopPolling = void stopPolling?.();
  }

  function watch(worker: NodeWorker): void {
    if (worker.threadId < 0 || watched.has(worker)) return;
    watched.add(worker);
    living.set(worker, idOfNodeThread(worker.threadId));
    updateTimer();
    // Going first means that the user's own listeners find things repaired.
    worker.prependOnceListener("exit", () => ended(worker));
  }

  const onStart = ({ worker }: { worker: NodeWorker }): void => watch(worker);

  return {
    add(onDeath: OnDeath, workers: readonly NodeWorker[]): void {
      if (listeners.size === 0) {
        process.on("worker", watch);
        channels?.subscribe("worker_threads", onStart);
      }
      listeners.add(onDeath);
      for (const worker of workers) watch(worker);
      updateTimer();
    },
    remove(onDeath: OnDeath): void {
      if (!listeners.delete(onDeath) || listeners.size > 0) return;
      process.off("worker", watch);
      channels?.unsubscribe("worker_threads", onStart);
      updateTimer();
    },
  };
}

/** Calls `onDeath` when one of `workers`, or one that this thread starts later, has ended. Returns a way to stop. */
export function watchNodeWorkers(workers: readonly NodeWorker[], onDeath: OnDeath): () => void {
  const hub = perThread("workers", makeHub);
  hub.add(onDeath, workers);
  return () => hub.remove(onDeath);
}

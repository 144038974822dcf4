import { type MessagePort, Worker } from "node:worker_threads";

/** Sets up in a worker, and returns what to do for each number that the main thread posts. */
export type Job = (buffer: SharedArrayBuffer, port: MessagePort) => (count: number) => void;

export function startJob(job: string, buffer?: SharedArrayBuffer): Worker {
  return new Worker(new URL("./worker.js", import.meta.url), { workerData: { job, buffer } });
}

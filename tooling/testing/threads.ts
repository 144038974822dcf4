import { Worker } from "node:worker_threads";
import { onTestFinished } from "vitest";
import { aroundAtomics, meet, pause } from "./in-thread";
import { range, seededIntegers } from "./random";

/** The tools that every task gets beside the package's exports, as source text. */
export const TOOLS = `{ ${[aroundAtomics, meet, pause, seededIntegers].map((tool) => `${tool.name}: ${tool}`)} }`;

export const sharedWords = (count = 1) => new Int32Array(new SharedArrayBuffer(4 * count));

/**
 * Returns a function that runs `task(tools, data)` in a new worker, where `tools` has the exports of the built
 * package too, and `moreTools`. The task travels as source text, so it may use nothing from around it.
 */
export function threadsOf(packageName, moreTools = {}) {
  const more = Object.entries(moreTools).map(([name, tool]) => `${name}: ${tool}`);
  return (task, data = undefined) => {
    const source = `
      const { parentPort, workerData } = require("node:worker_threads");
      import("${packageName}")
        .then((exports) => (${task})({ ...exports, ...${TOOLS}, ${more} }, workerData))
        .then((result) => parentPort.postMessage(result));`;
    const worker = new Worker(source, { eval: true, workerData: data, execArgv: [] });
    onTestFinished(() => worker.terminate());
    const result = new Promise((resolve, reject) => {
      worker.once("message", resolve).once("error", reject);
      worker.once("exit", () => reject(new Error("the worker ended before its task did")));
    });
    const terminate = () => {
      result.catch(() => {});
      return worker.terminate();
    };
    return Object.assign(result, { terminate });
  };
}

/** Runs `task` on `count` threads that start together, and gives each its number as `thread`. */
export function together(spawn, count, task, data = {}) {
  const gate = sharedWords();
  const started = `(tools, data) => { tools.meet(data.gate, ${count}); return (${task})(tools, data); }`;
  return Promise.all(range(count).map((thread) => spawn(started, { ...data, gate, thread })));
}

/** Waits until another thread has made `condition` true. */
export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 1));
}

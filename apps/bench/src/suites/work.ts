// Jobs through `process`, and timers, on one thread. The package is imported whole so that older builds load too.
import * as concurrent from "@heapworks/concurrent";
import fastq from "fastq";
import PQueue from "p-queue";
import type { Race, Trial } from "../case.js";
import { randomFloats } from "../inputs.js";

const JOBS = 1e5;
const CONCURRENCY = 8;

type Work = (id: number) => Promise<void>;

/** `runAll` adds every job, and resolves when `work` has done them. */
function jobs(runAll: (work: Work) => Promise<unknown>): Trial {
  const run = async (): Promise<number> => {
    let sum = 0;
    await runAll(async (id) => {
      sum += id;
    });
    return sum;
  };
  return { operations: JOBS, slices: 3, run };
}

const priorityOf = (id: number): number => (id * 37) % 100;

const inOrder: Race = {
  name: `process: 1e5 empty jobs, concurrency ${CONCURRENCY}`,
  contenders: {
    AsyncQueue: () =>
      jobs((work) => {
        const queue = new concurrent.AsyncQueue<number>();
        const done = queue.process(work, { concurrency: CONCURRENCY });
        for (let id = 0; id < JOBS; id++) queue.enqueue(id);
        queue.close();
        return done;
      }),
    fastq: () =>
      jobs((work) => {
        const queue = fastq.promise(work, CONCURRENCY);
        for (let id = 0; id < JOBS; id++) queue.push(id);
        return queue.drained();
      }),
  },
  comparisons: [{ ours: "AsyncQueue", peers: ["fastq"], target: 3 }],
};

const byPriority: Race = {
  name: `process: 1e5 empty jobs at 100 priorities, concurrency ${CONCURRENCY}`,
  pairs: 3,
  contenders: {
    AsyncPriorityQueue: () => ({
      ...jobs((work) => {
        const queue = new concurrent.AsyncPriorityQueue<number>({ order: "max" });
        const done = queue.process(work, { concurrency: CONCURRENCY });
        for (let id = 0; id < JOBS; id++) queue.enqueue(id, priorityOf(id));
        queue.close();
        return done;
      }),
      slices: 1,
    }),
    "p-queue": () => ({
      ...jobs((work) => {
        const queue = new PQueue({ concurrency: CONCURRENCY });
        for (let id = 0; id < JOBS; id++) queue.add(() => work(id), { priority: priorityOf(id) });
        return queue.onIdle();
      }),
      slices: 1,
    }),
  },
  comparisons: [{ ours: "AsyncPriorityQueue", peers: ["p-queue"], target: 15 }],
};

/** `runAll` sets a timer for each delay, cancels those with odd ids, and calls `fire` for the others. */
function timers(runAll: (delays: Float64Array, fire: (id: number) => void) => void): Trial {
  const delays = randomFloats(JOBS).map((random) => Math.ceil(100 * random));
  const run = (): Promise<number> =>
    new Promise((resolve) => {
      let [sum, left] = [0, JOBS / 2];
      runAll(delays, (id) => {
        sum += id;
        if (--left === 0) resolve(sum);
      });
    });
  return { operations: JOBS, slices: 3, run, sleeps: true };
}

const delayed: Race = {
  name: "timers: add 1e5, cancel half and run the rest, in CPU time",
  ownProcesses: true,
  contenders: {
    DelayQueue: () =>
      timers((delays, fire) => {
        const queue = new concurrent.DelayQueue<number>();
        for (let id = 0; id < JOBS; id++) queue.tryEnqueue(id, { delay: delays[id] });
        for (let id = 1; id < JOBS; id += 2) queue.tryRemove(id);
        queue.close();
        queue.process(fire);
      }),
    setTimeout: () =>
      timers((delays, fire) => {
        const set = Array<NodeJS.Timeout>(JOBS);
        for (let id = 0; id < JOBS; id++) set[id] = setTimeout(fire, delays[id], id);
        for (let id = 1; id < JOBS; id += 2) clearTimeout(set[id]);
      }),
  },
  comparisons: [{ ours: "DelayQueue", peers: ["setTimeout"], target: 1 }],
};

export function workRaces(): Race[] {
  return [inOrder, byPriority, delayed];
}

// Jobs through `process`, and timers, on one thread. The package is imported whole so that older builds load too.
import * as concurrent from "@heapworks/concurrent";
import fastq from "fastq";
import PQueue from "p-queue";
import type { Race, Trial } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";

export const CONCURRENCY = 8;
/** A slice has at least this many jobs, in as many backlogs as that takes. */
export const SLICE = 20_000;

type Work = (id: number) => Promise<void>;

/** `runAll` makes a queue, adds `n` jobs, and resolves when `work` has done them. */
function jobs(n: number, runAll: (work: Work) => Promise<unknown>): Trial {
  const run = async (): Promise<number> => {
    let sum = 0;
    const work: Work = async (id) => {
      sum += id;
    };
    for (let done = 0; done < SLICE; done += n) await runAll(work);
    return sum;
  };
  return { operations: Math.max(n, SLICE), slices: n > SLICE ? 1 : 5, run };
}

export const priorityOf = (id: number): number => (id * 37) % 100;

function inOrder(n: number): Race {
  return {
    name: `Jobs: ${spelled(n)} empty ones, ${CONCURRENCY} at a time; only fastq can return their results`,
    contenders: {
      AsyncQueue: () =>
        jobs(n, (work) => {
          const queue = new concurrent.AsyncQueue<number>();
          const done = queue.process(work, { concurrency: CONCURRENCY });
          for (let id = 0; id < n; id++) queue.tryEnqueue(id);
          queue.close();
          return done;
        }),
      "fastq with promises": () =>
        jobs(n, (work) => {
          const queue = fastq.promise(work, CONCURRENCY);
          for (let id = 0; id < n; id++) queue.push(id);
          return queue.drained();
        }),
      "fastq with callbacks": () =>
        jobs(
          n,
          (work) =>
            new Promise<void>((resolve) => {
              const queue = fastq<unknown, number>(
                (id, done) => void work(id).then(() => done(null), done),
                CONCURRENCY,
              );
              queue.drain = resolve;
              for (let id = 0; id < n; id++) queue.push(id);
            }),
        ),
    },
    comparisons: [{ ours: "AsyncQueue", peers: ["fastq with promises", "fastq with callbacks"] }],
  };
}

function byPriority(n: number): Race {
  return {
    name: `Jobs: ${spelled(n)} empty ones at 100 priorities, ${CONCURRENCY} at a time; only p-queue returns their results`,
    contenders: {
      AsyncPriorityQueue: () =>
        jobs(n, (work) => {
          const queue = new concurrent.AsyncPriorityQueue<number>({ order: "max" });
          const done = queue.process(work, { concurrency: CONCURRENCY });
          for (let id = 0; id < n; id++) queue.tryEnqueue(id, priorityOf(id));
          queue.close();
          return done;
        }),
      "p-queue": () =>
        jobs(n, (work) => {
          const queue = new PQueue({ concurrency: CONCURRENCY });
          for (let id = 0; id < n; id++) queue.add(() => work(id), { priority: priorityOf(id) });
          return queue.onIdle();
        }),
    },
    comparisons: [{ ours: "AsyncPriorityQueue", peers: ["p-queue"] }],
  };
}

/** `runAll` sets a timer for each delay, cancels those with odd ids, and calls `fire` for the others. */
function timers(n: number, runAll: (delays: Float64Array, fire: (id: number) => void) => void): Trial {
  const delays = randomFloats(n).map((random) => Math.ceil(100 * random));
  const run = (): Promise<number> =>
    new Promise((resolve) => {
      let [sum, left] = [0, n / 2];
      runAll(delays, (id) => {
        sum += id;
        if (--left === 0) resolve(sum);
      });
    });
  // CPU time includes the compiler's, so a short slice needs more of them for one compilation not to decide a pair.
  return { operations: n, slices: n > 1000 ? 3 : 12, run, sleeps: true };
}

function delayed(n: number): Race {
  return {
    name: `Timers: set ${spelled(n)}, cancel half and run the rest, in CPU time`,
    ownProcesses: true,
    contenders: {
      DelayQueue: () =>
        timers(n, (delays, fire) => {
          const queue = new concurrent.DelayQueue<number>();
          for (let id = 0; id < n; id++) queue.tryEnqueue(id, { delay: delays[id] });
          for (let id = 1; id < n; id += 2) queue.tryRemove(id);
          queue.close();
          queue.process(fire);
        }),
      setTimeout: () =>
        timers(n, (delays, fire) => {
          const set = Array<NodeJS.Timeout>(n);
          for (let id = 0; id < n; id++) set[id] = setTimeout(fire, delays[id], id);
          for (let id = 1; id < n; id += 2) clearTimeout(set[id]);
        }),
    },
    comparisons: [{ ours: "DelayQueue", peers: ["setTimeout"] }],
  };
}

export function workRaces(): Race[] {
  return [inOrder, byPriority, delayed].flatMap((race) => [race(1e3), race(1e5)]);
}

// Functions through a limiter, with a result for each on both sides.
import { readFileSync } from "node:fs";
import * as concurrent from "@heapworks/concurrent";
import pLimit from "p-limit";
import pMap, { pMapIterable } from "p-map";
import PQueue from "p-queue";
import type { Case, Gauge, Race, Trial } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";
import { spreadOf } from "../statistics.js";
import { CONCURRENCY, priorityOf, SLICE } from "./work.js";

/** With fewer, one late compilation or one more collection decides a pair, by up to two times either way. */
const SLICES = 25;

const newLimiter = (): concurrent.Limiter => new concurrent.Limiter({ concurrency: CONCURRENCY });

/** `makeRun` makes a limiter, and returns its way to run one job. The results are summed. */
function results(n: number, makeRun: () => (id: number) => Promise<number>): Trial {
  const run = async (): Promise<number> => {
    let sum = 0;
    for (let done = 0; done < SLICE; done += n) {
      const runJob = makeRun();
      const pending: Promise<number>[] = [];
      for (let id = 0; id < n; id++) pending.push(runJob(id));
      for (const result of await Promise.all(pending)) sum += result;
    }
    return sum;
  };
  return { operations: SLICE, slices: SLICES, run };
}

function limited(n: number): Race {
  return {
    name: `Limiter: ${spelled(n)} empty jobs with results, ${CONCURRENCY} at a time`,
    contenders: {
      Limiter: () =>
        results(n, () => {
          const limiter = newLimiter();
          return (id) => limiter.run(async () => id);
        }),
      "p-limit": () =>
        results(n, () => {
          const limit = pLimit(CONCURRENCY);
          return (id) => limit(async () => id);
        }),
    },
    comparisons: [{ ours: "Limiter", peers: ["p-limit"] }],
  };
}

function limitedByPriority(n: number): Race {
  return {
    name: `Limiter: ${spelled(n)} empty jobs with results at 100 priorities, ${CONCURRENCY} at a time`,
    contenders: {
      Limiter: () =>
        results(n, () => {
          const limiter = new concurrent.Limiter({ concurrency: CONCURRENCY, order: "max" });
          return (id) => limiter.run(async () => id, { priority: priorityOf(id) });
        }),
      "p-queue": () =>
        results(n, () => {
          const queue = new PQueue({ concurrency: CONCURRENCY });
          return (id) => queue.add(async () => id, { priority: priorityOf(id) });
        }),
    },
    comparisons: [{ ours: "Limiter", peers: ["p-queue"] }],
  };
}

/** `mapAll` maps one list, and returns the sum of its results. */
function lists(n: number, mapAll: (ids: number[]) => Promise<number>): Trial {
  const ids = Array.from({ length: n }, (_, id) => id);
  const operations = Math.max(n, SLICE);
  const run = async (): Promise<number> => {
    let sum = 0;
    for (let done = 0; done < operations; done += n) sum += await mapAll(ids);
    return sum;
  };
  return { operations, slices: (SLICES * SLICE) / operations, run };
}

const emptyJob = async (id: number): Promise<number> => id;
const sumOf = (results: number[]): number => results.reduce((sum, result) => sum + result, 0);

async function sumOfEach(results: AsyncIterable<number>): Promise<number> {
  let sum = 0;
  for await (const result of results) sum += result;
  return sum;
}

function mapped(n: number): Race {
  return {
    name: `Limiter: map over ${spelled(n)} empty jobs, ${CONCURRENCY} at a time`,
    contenders: {
      Limiter: () => lists(n, (ids) => newLimiter().map(ids, emptyJob).then(sumOf)),
      "p-map": () => lists(n, (ids) => pMap(ids, emptyJob, { concurrency: CONCURRENCY }).then(sumOf)),
    },
    comparisons: [{ ours: "Limiter", peers: ["p-map"] }],
  };
}

function mappedLazily(n: number): Race {
  const options = { concurrency: CONCURRENCY, backpressure: 2 * CONCURRENCY };
  return {
    name: `Limiter: mapIterable over ${spelled(n)} empty jobs, ${CONCURRENCY} at a time`,
    contenders: {
      Limiter: () => lists(n, (ids) => sumOfEach(newLimiter().mapIterable(ids, emptyJob))),
      "p-map": () => lists(n, (ids) => sumOfEach(pMapIterable(ids, emptyJob, options))),
    },
    comparisons: [{ ours: "Limiter", peers: ["p-map"] }],
  };
}

function* countTo(end: number): Generator<number> {
  for (let id = 0; id < end; id++) yield id;
}

/** On Linux, `maxRSS` starts at the size of the parent process, which grows during a long run. `VmHWM` does not. */
function peakResidentBytes(): number {
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
}

/** The most that the process has had resident, with the results, over what it had before. */
const mapPeak: Gauge = {
  name: "Memory: Limiter, the peak of a map over 1,000,000 items",
  unit: "MB",
  async measure(): Promise<number> {
    globalThis.gc?.();
    const before = process.memoryUsage.rss();
    await newLimiter().map(countTo(1e6), emptyJob);
    return (peakResidentBytes() - before) / 1e6;
  },
};

const endlessGrowth: Gauge = {
  name: "Memory: Limiter, kept after 5,000,000 items of an endless mapIterable",
  unit: "bytes a job",
  async measure(): Promise<number> {
    const heaps: number[] = [];
    for await (const id of newLimiter().mapIterable(countTo(Infinity), emptyJob)) {
      if (id !== 1e6 && id !== 6e6) continue;
      globalThis.gc?.();
      if (heaps.push(process.memoryUsage().heapUsed) === 2) break;
    }
    return (heaps[1] - heaps[0]) / 5e6;
  },
};

/** What a limiter keeps of the jobs that have ended, while one that never ends keeps it in use. */
const limiterGrowth: Gauge = {
  name: "Memory: Limiter, kept after 1,000,000 jobs with a rate, priorities and one signal",
  unit: "bytes a job",
  async measure(): Promise<number> {
    const limiter = new concurrent.Limiter({ concurrency: CONCURRENCY, rate: { count: 1e6, ms: 1 } });
    const { signal } = new AbortController();
    void limiter.run(() => new Promise(() => {}), { signal });
    const heapAfter = async (count: number): Promise<number> => {
      for (let first = 0; first < count; first += 1000)
        await Promise.all(
          Array.from({ length: 1000 }, (_, id) => limiter.run(Date.now, { priority: first + id, signal })),
        );
      globalThis.gc?.();
      return process.memoryUsage().heapUsed;
    };
    const before = await heapAfter(1e5);
    return ((await heapAfter(1e6)) - before) / 1e6;
  },
};

/** The time of the abort alone: it includes the host's own event, and the reason is a string. */
function abortCost(n: number): Gauge {
  const measure = (): number => {
    const limiter = new concurrent.Limiter();
    limiter.pause();
    const times = Array.from({ length: 3e5 / n }, () => {
      const controllers = Array.from(randomFloats(n), (priority) => {
        const controller = new AbortController();
        limiter.run(Date.now, { priority, signal: controller.signal }).catch(() => {});
        return controller;
      });
      const started = performance.now();
      for (const controller of controllers) controller.abort("stop");
      return (1000 * (performance.now() - started)) / n;
    });
    return spreadOf(times).median;
  };
  return { name: `Abort: Limiter, one of ${spelled(n)} waiting jobs`, unit: "microseconds", measure };
}

export function limiterCases(): Case[] {
  const races = [limited, limitedByPriority].flatMap((race) => [race(100), race(1e4)]);
  const maps = [mapped, mappedLazily].flatMap((race) => [race(100), race(1e5)]);
  return [...races, ...maps, mapPeak, endlessGrowth, limiterGrowth, abortCost(1e3), abortCost(1e5)];
}

import { once } from "node:events";
import { createRequire } from "node:module";
import { ConcurrentHashSet } from "@heapworks/concurrent-set";
import type { Case, Gauge, Race, Trial } from "../case.js";
import { spelled } from "../inputs.js";
import { startJob } from "../job.js";
import { retainedBytes } from "../memory.js";
import { spreadOf } from "../statistics.js";
import { supervised } from "../supervised.js";
import { HALF_OF_MIX, keyOf, mix, PRESENT } from "./set-jobs.js";
import { parsed, textKeyRaces, urlOf } from "./text-keys.js";

interface Keys<K> {
  add(key: K): unknown;
  has(key: K): boolean;
  size: number;
}

const numberSet = (): ConcurrentHashSet<number> => supervised(ConcurrentHashSet.create({ type: "int32" }));

function filled<S extends Keys<number>>(set: S, n: number): S {
  for (let id = 0; id < n; id++) set.add(keyOf(id));
  return set;
}

/** From empty, so growth is counted. */
function adds(create: () => Keys<number>, n: number): Trial {
  const operations = Math.max(n, 2e5);
  const run = (): number => {
    let added = 0;
    while (added < operations) added += filled(create(), n).size;
    return added;
  };
  return { operations, slices: 3, run };
}

/** Half are hits, in an order that is not the order of adding. */
function lookUps(create: () => Keys<number>, n: number): Trial {
  const set = filled(create(), n);
  const asked = new Int32Array(1e6).map((_, index) => keyOf((index * 1_000_003) % (2 * n)));
  const run = (): number => {
    let found = 0;
    for (let i = 0; i < asked.length; i++) found += +set.has(asked[i]);
    return found;
  };
  return { operations: asked.length, run };
}

function numbers(work: string, trial: typeof adds, n: number): Race {
  return {
    name: `Hash set: ${work} ${spelled(n)} integers; only ours can be shared`,
    contenders: { ConcurrentHashSet: () => trial(numberSet, n), Set: () => trial(() => new Set(), n) },
    comparisons: [{ ours: "ConcurrentHashSet", peers: ["Set"] }],
  };
}

const URL_COUNT = 2e5;
const urls = (): string[] => parsed(Array.from({ length: URL_COUNT }, (_, id) => urlOf(id)));

/** Adds each URL, then looks each up. */
function throughUrls(create: () => Omit<Keys<string>, "size">): Trial {
  const keys = urls();
  const run = (): number => {
    const set = create();
    for (const key of keys) set.add(key);
    return keys.reduce((found, key) => found + +set.has(key), 0);
  };
  return { operations: 2 * URL_COUNT, slices: 2, run };
}

const strings: Race = {
  name: `Hash set: add and find ${spelled(URL_COUNT)} URLs; sharedmap also stores a value for each`,
  contenders: {
    ConcurrentHashSet: () => throughUrls(() => supervised(ConcurrentHashSet.create({ type: "string" }))),
    // It cannot grow, so it gets twice the room that it needs, and keys just wide enough.
    sharedmap: () => {
      const SharedMap = createRequire(import.meta.url)("sharedmap");
      return throughUrls(() => {
        const map = new SharedMap(2 * URL_COUNT, 48, 2);
        return { add: (key) => map.set(key, "1"), has: (key) => map.has(key) };
      });
    },
  },
  comparisons: [{ ours: "ConcurrentHashSet", peers: ["sharedmap"] }],
};

const scaling: Race = {
  name: "Hash set: ConcurrentHashSet on two threads, with 90% look-ups",
  ownProcesses: true,
  contenders: {
    "two threads": () => {
      const set = filled(numberSet(), PRESENT);
      const worker = startJob("mix", set.buffer);
      const run = async (): Promise<number> => {
        worker.postMessage(1);
        return mix(set, 0) + (await once(worker, "message"))[0];
      };
      return { operations: 2 * HALF_OF_MIX, run };
    },
    "one thread": () => {
      const set = filled(numberSet(), PRESENT);
      return { operations: 2 * HALF_OF_MIX, run: () => mix(set, 0) + mix(set, 1) };
    },
  },
  comparisons: [{ ours: "two threads", peers: ["one thread"] }],
};

function bytesAKey(what: string, make: () => ConcurrentHashSet<unknown>): Gauge {
  const measure = (): number => {
    const set = make();
    return set.buffer.byteLength / set.size;
  };
  return { name: `Memory: ConcurrentHashSet, ${what}`, unit: "bytes a key", measure };
}

function urlSet(
  n: number,
  capacity = n,
  add = (set: Keys<string>, url: string): unknown => set.add(url),
): ConcurrentHashSet<string> {
  const set = ConcurrentHashSet.create({ type: "string", capacity, maxBytes: 2 ** 30 + 2 ** 29 });
  for (let id = 0; id < n; id++) add(set, urlOf(id));
  return set;
}

function longestAdd(n: number, hasCapacity: boolean): Gauge {
  const once = (): number => {
    let longest = 0;
    urlSet(n, hasCapacity ? n : 0, (set, url) => {
      const started = performance.now();
      set.add(url);
      longest = Math.max(longest, performance.now() - started);
    });
    return longest;
  };
  const name = `Longest call: ConcurrentHashSet${hasCapacity ? " with capacity" : ""}, ${spelled(n)} URLs`;
  return { name, unit: "milliseconds", measure: () => spreadOf([once(), once(), once()]).median };
}

const SCANNED = 1e7;

const scanMemory: Gauge = {
  name: `Memory: ConcurrentHashSet, added half way through a scan of ${spelled(SCANNED)} URLs`,
  unit: "kilobytes",
  measure: () => {
    const set = urlSet(SCANNED);
    const halfWay = (): unknown => {
      const scan = set.scan();
      for (let step = 0; step < SCANNED / 2; step++) scan.next();
      return scan;
    };
    return retainedBytes(halfWay) / 1000;
  },
};

/** A step holds its lock for less than its own time. The lesser of two timings leaves out what interrupted the thread. */
const longestScanStep: Gauge = {
  name: `Longest call: ConcurrentHashSet, a step of a scan of ${spelled(SCANNED)} integers`,
  unit: "microseconds",
  measure: () => {
    const set = filled(numberSet(), SCANNED);
    const times = new Float32Array(SCANNED).fill(Infinity);
    for (const scan of [set.scan(), set.scan()]) {
      for (let step = 0; step < SCANNED; step++) {
        const started = performance.now();
        scan.next();
        times[step] = Math.min(times[step], performance.now() - started);
      }
    }
    return 1000 * times.reduce((a, b) => Math.max(a, b));
  },
};

export function setCases(): Case[] {
  return [
    ...[1e3, 1e6].flatMap((n) => [numbers("make one and add", adds, n), numbers("look up among", lookUps, n)]),
    ...textKeyRaces(),
    strings,
    scaling,
    bytesAKey("1,000,000 integers", () => filled(numberSet(), 1e6)),
    bytesAKey(`${spelled(URL_COUNT)} URLs of 45 bytes`, () => {
      const set = supervised(ConcurrentHashSet.create({ type: "string" }));
      for (const url of urls()) set.add(url);
      return set;
    }),
    scanMemory,
    longestAdd(1e6, false),
    longestAdd(1e6, true),
    longestScanStep,
  ];
}

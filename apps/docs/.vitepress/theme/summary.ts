// The rows that stand for the record on the home page, at the top of the benchmarks and in the README.
import { RUNS } from "./benchmark-runs";

export interface Summary {
  ours: string;
  work: string;
  peer: string;
  /** Whether a recorded ratio is one of this row's. */
  covers(race: string, ratio: { ours: string; peer: string }): boolean;
  /** For each Node, the lowest and the highest median among the races that the row covers. */
  ranges: [low: number, high: number][];
}

/** The rows for one job, and what they say to choose. */
interface Group {
  job: string;
  advice: string;
  rows: Summary[];
}

function row(ours: string, work: string, peer: string, names: RegExp, rival: RegExp = /./): Summary {
  const covers: Summary["covers"] = (race, ratio) =>
    names.test(race) && ratio.ours.split(",")[0] === ours && rival.test(ratio.peer);
  const ranges = RUNS.map(({ races }): [number, number] => {
    const medians = races.flatMap(({ name, ratios }) =>
      ratios.flatMap((ratio) => (covers(name, ratio) ? ratio.median : [])),
    );
    if (medians.length === 0) throw new Error(`the record has no race of ${ours} that matches ${names}`);
    return [Math.min(...medians), Math.max(...medians)];
  });
  return { ours, work, peer, covers, ranges };
}

const COMPARED = "the fastest of five comparator heaps";
const UNSHARED = "Set, which cannot be shared";
const NEW = /^Small queues: make, fill and empty/;
const SINGLY = /^postMessage$/;
const BATCHED = /^postMessage in batches/;
const LARGE_HEAPS = /^Heaps of.*,000 entries/;
const MANY_URLS = /^Hash set: .*300,000 URLs/;
const FEW_KEYS = /^Hash set: .* (1,000 integers|5,000 )/;

export const GROUPS: Group[] = [
  {
    job: "Push and pop",
    advice: "Start with FlatHeap, and take QuickHeap for a heap of a thousand entries or more that stays in use.",
    rows: [
      row("FlatHeap", "a new heap of 5 to 20,000 entries", "flatqueue", NEW),
      row("FlatHeap", "a lasting heap of 5 to 1,000,000 entries", "flatqueue", /^Heaps of/),
      row("FlatHeap", "inside rbush-knn and flatbush", "the programs' own queues", /^Real programs/),
      row("QuickHeap", "a new heap of 5 to 20,000 entries", "flatqueue", NEW),
      row("QuickHeap", "a lasting heap of 5 to 100 entries", "flatqueue", /^Heaps of.* \d{1,3} entries/),
      row("QuickHeap", "a lasting heap of 1,000 to 1,000,000 entries", "flatqueue", LARGE_HEAPS),
    ],
  },
  {
    job: "Keep only the best",
    advice: "Take topK for one pass, and MinMaxHeap if you also take entries as you go.",
    rows: [
      row("topK", "the first few of 200 or 500,000", "mnemonist", /^Selection: the first/),
      row("MinMaxHeap", "keeping 20 or 1,000", "js-sdsl's OrderedMap", /^Selection: keep/),
    ],
  },
  {
    job: "Search a graph",
    advice: "Take IndexedHeap if your nodes are numbered, and FastPriorityQueue if they are objects.",
    rows: [
      row("IndexedHeap", "A* and Dijkstra", "flatqueue", /^Graph search by id/),
      row("IndexedHeap", "only pushing and popping", "flatqueue", /^Heaps of/),
      row("QuickHeap", "A* and Dijkstra", "flatqueue", /^Graph search by id/),
      row("FastPriorityQueue", "A* and Dijkstra on node objects", "flatqueue", /^Graph search on node objects/),
    ],
  },
  {
    job: "Keep objects in priority order",
    advice: "Take SimplePriorityQueue with numeric priorities, since a comparator costs more.",
    rows: [
      row("SimplePriorityQueue", "a new queue of 5 to 200 entries", "tinyqueue", NEW),
      row("SimplePriorityQueue", "inside rbush-knn", "its own tinyqueue", /^Real programs/),
      row("SimplePriorityQueue", "a lasting queue of objects", COMPARED, /^Queues of objects/),
      row("StablePriorityQueue", "a lasting queue of nodes", COMPARED, /^Queues of objects/),
      row("Heap", "a lasting heap of objects", COMPARED, /^Queues of objects/),
      row("Heap", "cloning 20 or 1,000 objects", "fastpriorityqueue", /^Selection: clone/),
      row("GenericPriorityQueue", "a stable comparator", COMPARED, /^Stable comparator/),
    ],
  },
  {
    job: "Run async jobs",
    advice: "Take Limiter if you need the results, and a queue if producers must wait for room.",
    rows: [
      row("Limiter", "100 to 10,000 jobs", "p-limit", /^Limiter/, /^p-limit/),
      row("Limiter", "100 to 10,000 jobs with priorities", "p-queue", /^Limiter/, /^p-queue/),
      row("Limiter", "map and mapIterable over 100 to 100,000 items", "p-map", /^Limiter/, /^p-map/),
      row("AsyncQueue", "a for await loop", "the faster of events.on and it-pushable", /^Tasks|channel of/),
      row("AsyncQueue", "1,000 to 100,000 jobs", "fastq, which can return results", /^Jobs/),
      row("AsyncPriorityQueue", "1,000 to 100,000 jobs", "p-queue, which returns results", /^Jobs/),
      row("DelayQueue", "1,000 to 100,000 timers", "a setTimeout each", /^Timers/),
    ],
  },
  {
    job: "Share work between threads",
    advice: "Take SharedQueue with no type for objects, and with a number type for numbers.",
    rows: [
      row("SharedQueue", "numbers", "a postMessage each", /^Threads: numbers, one at a time/, SINGLY),
      row("SharedQueue", "numbers in batches", "postMessage in batches", /^Threads: numbers in batches/, SINGLY),
      row("SharedQueue", "numbers, singly or in batches", "ringbuf.js", /^Threads: numbers/, /^ringbuf/),
      row("SharedQueue", "small objects with no type", "a postMessage each", /^Values: an? (job|log|order)/, SINGLY),
      row("SharedQueue", "small objects with no type, in batches", "postMessage in batches", /^Values/, BATCHED),
      row("SharedQueue", "values of 16 to 50 kB", "a postMessage each", /^Values: a (page|chunk)/),
      row("SharedQueue", "small objects as JSON", "a postMessage each", /^Threads: small objects/, SINGLY),
      row("SharedQueue", "small objects as JSON, singly", "postMessage in batches", /^Threads/, BATCHED),
      row("SharedPriorityQueue", "integers and small objects", "a postMessage each", /^Values|^Threads/, SINGLY),
      row("SharedPriorityQueue", "integers, singly", "postMessage in batches", /^Threads/, BATCHED),
    ],
  },
  {
    job: "Share a set or a map",
    advice: "Sharing costs little on many long keys, and most on a few short ones.",
    rows: [
      row("ConcurrentHashSet", "200,000 URLs", "sharedmap", /^Hash set/, /^sharedmap/),
      row("ConcurrentHashSet", "300,000 URLs", UNSHARED, MANY_URLS),
      row("ConcurrentHashSet", "1,000,000 integers", UNSHARED, /^Hash set: .*1,000,000 integers/),
      row("ConcurrentHashSet", "a few thousand keys", UNSHARED, FEW_KEYS),
      row("ConcurrentHashMap", "counting words", "Map, which cannot be shared", /^Hash set: count/),
    ],
  },
  {
    job: "Share work between machines",
    advice: "Give process a high concurrency, so that many jobs share a round trip.",
    rows: [
      row("RedisPriorityQueue", "adding 1 or 50 jobs at a time", "BullMQ", /^Redis: add/),
      row("RedisPriorityQueue", "processing one job at a time", "BullMQ", /^Redis: process.*one at a time/),
      row("RedisPriorityQueue", "processing 50 jobs at a time", "BullMQ", /^Redis: process.*50 at a time/),
      row("RedisPriorityQueue", "delivering to 200 idle consumers", "BullMQ", /^Redis: deliver/),
    ],
  },
  {
    job: "Pick at random by weight",
    advice: "Take WeightedTable, unless the weights change.",
    rows: [
      row("WeightedTable", "a pick", "@keystonehq/alias-sampling", /^Weighted picks: from a fixed/),
      row("WeightedTable", "making a table of 5", "@keystonehq/alias-sampling", /^Rolls: make a table/),
      row("WeightedSet", "a change and a pick", "a linear scan", /^Weighted picks: change/),
      row("weightedPick", "one of 8", "two plain loops that check nothing", /^Rolls/),
      row("shuffle", "52 items", "random-js", /^Rolls/),
    ],
  },
];

export const SUMMARY: Summary[] = GROUPS.flatMap(({ rows }) => rows);

interface Headline {
  subject: string;
  /** A round figure that every recorded run of the row is well past. */
  atLeast: number;
  peer: string;
  when: string;
  row: Summary;
}

function headline(doing: string, atLeast: number, when: string, of: Summary): Headline {
  return { subject: `${of.ours} ${doing}`, atLeast, peer: of.peer, when, row: of };
}

/** For the home page, one sentence each. */
export const HEADLINES: Headline[] = [
  headline(
    "pushes and pops",
    1.5,
    "in a lasting heap of 100,000 entries or more",
    row("QuickHeap", "", "flatqueue", /^Heaps of.*: pop.*00,000 entries/),
  ),
  headline("runs async jobs", 1.5, "with a result for each", row("Limiter", "", "p-limit", /^Limiter/, /^p-limit/)),
  headline(
    "passes numbers between threads",
    5,
    "one at a time",
    row("SharedQueue", "", "postMessage", /^Threads: numbers, one at a time/, SINGLY),
  ),
  headline(
    "adds and finds URLs",
    3,
    "in a set that threads share",
    row("ConcurrentHashSet", "", "sharedmap", /^Hash set/, /^sharedmap/),
  ),
  headline(
    "changes a weight and picks",
    15,
    "among 10,000 items",
    row("WeightedSet", "", "a linear scan", /^Weighted picks: change one weight of 10,000/),
  ),
  headline(
    "processes jobs",
    2,
    "50 at a time",
    row("RedisPriorityQueue", "", "BullMQ", /^Redis: process.*50 at a time/),
  ),
];

/** For the README: a row or two for each package at the heart of Heapworks, with the losses that decide a choice. */
export const DECIDING: Summary[] = [
  row("FlatHeap", "a new or lasting heap of 5 to 1,000,000 entries", "flatqueue", /^Small queues: make|^Heaps of/),
  row("QuickHeap", "a lasting heap of 1,000 to 1,000,000 entries", "flatqueue", LARGE_HEAPS),
  row(
    "QuickHeap",
    "small or new heaps, and searches",
    "flatqueue",
    /^Small queues: make|^Heaps of.* \d{1,3} entries|^Graph search/,
  ),
  row("FastPriorityQueue", "A* and Dijkstra on node objects", "flatqueue", /^Graph search on node objects/),
  row(
    "SimplePriorityQueue",
    "a new or lasting queue of objects",
    "the fastest comparator heap",
    /^Small queues: make|^Queues of objects/,
  ),
  row("Limiter", "100 to 10,000 jobs", "p-limit", /^Limiter/, /^p-limit/),
  row(
    "SharedQueue",
    "numbers and small objects",
    "a postMessage each",
    /^Threads: (numbers, one|small)|^Values: an? (job|log|order)/,
    SINGLY,
  ),
  row("SharedQueue", "values of 16 to 50 kB", "a postMessage each", /^Values: a (page|chunk)/),
  row("ConcurrentHashSet", "300,000 URLs or a million integers", UNSHARED, /^Hash set: .*00,000 /, /^Set$/),
  row("ConcurrentHashSet", "a few thousand keys", UNSHARED, FEW_KEYS),
  row(
    "WeightedTable",
    "making a table, or picking from one",
    "@keystonehq/alias-sampling",
    /^Weighted picks: from|^Rolls: make/,
  ),
];

/** Writes ratios as one figure or as a range, to two digits. */
export function spanOf(ratios: number[]): string {
  const [low, high] = [Math.min(...ratios), Math.max(...ratios)].map((ratio) =>
    ratio.toFixed(ratio < 0.995 ? 2 : +(ratio < 9.95)),
  );
  return low === high ? low : `${low}–${high}`;
}

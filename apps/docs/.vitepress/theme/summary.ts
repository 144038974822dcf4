// The rows that stand for the record on the home page, at the top of the benchmarks and in the README.
import { RUNS } from "./benchmark-runs";

interface Summary {
  ours: string;
  work: string;
  peer: string;
  /** For each Node, the lowest and the highest median among the races that the row covers. */
  ranges: [low: number, high: number][];
}

function row(ours: string, work: string, peer: string, names: RegExp, rival: RegExp = /./): Summary {
  const ranges = RUNS.map(({ races }): [number, number] => {
    const medians = races
      .filter(({ name }) => names.test(name))
      .flatMap(({ ratios }) => ratios.filter((ratio) => ratio.ours.split(",")[0] === ours && rival.test(ratio.peer)))
      .map(({ median }) => median);
    if (medians.length === 0) throw new Error(`the record has no race of ${ours} that matches ${names}`);
    return [Math.min(...medians), Math.max(...medians)];
  });
  return { ours, work, peer, ranges };
}

const COMPARED = "the fastest of five comparator heaps";
const SMALL = /^Small queues: make, fill and empty a \w+ of (5|50|200)$/;
const SINGLY = /^postMessage$/;
const BATCHED = /^postMessage in batches/;

export const SUMMARY: Summary[] = [
  row("FlatHeap", "a new heap of 5 to 200 entries", "flatqueue", SMALL),
  row("FlatHeap", "a lasting heap of any size", "flatqueue", /^Heaps of/),
  row("FlatHeap", "inside rbush-knn and flatbush", "the programs' own queues", /^Real programs/),
  row("QuickHeap", "a new heap of 5 to 200 entries", "flatqueue", SMALL),
  row("QuickHeap", "1,000 to 100,000 entries", "flatqueue", /^Heaps of.* (1|10|100),000 entries/),
  row("QuickHeap", "a million entries", "flatqueue", /^Heaps of.* 1,000,000 entries/),
  row("QuickHeap", "A* and Dijkstra", "flatqueue", /^Graph search by id/),
  row("IndexedHeap", "A* and Dijkstra", "flatqueue", /^Graph search by id/),
  row("FastPriorityQueue", "A* and Dijkstra on node objects", "flatqueue", /^Graph search on node objects/),
  row("SimplePriorityQueue", "a new queue of 5 to 200 entries", "tinyqueue", SMALL),
  row("SimplePriorityQueue", "inside rbush-knn", "its own tinyqueue", /^Real programs/),
  row("SimplePriorityQueue", "a lasting queue of objects", COMPARED, /^Queues of objects/),
  row("StablePriorityQueue", "a lasting queue of nodes", COMPARED, /^Queues of objects/),
  row("Heap", "a lasting heap of objects", COMPARED, /^Queues of objects/),
  row("GenericPriorityQueue", "a stable comparator", COMPARED, /^Stable comparator/),
  row("Limiter", "100 to 10,000 jobs", "p-limit", /^Limiter/, /^p-limit/),
  row("Limiter", "100 to 10,000 jobs with priorities", "p-queue", /^Limiter/, /^p-queue/),
  row("Limiter", "a map of 100 to 100,000 items", "p-map", /^Limiter: map over/),
  row("AsyncQueue", "a for await loop", "the faster of events.on and it-pushable", /^Tasks/),
  row("AsyncQueue", "1,000 to 100,000 empty jobs", "fastq, which can return results", /^Jobs/),
  row("AsyncPriorityQueue", "1,000 empty jobs", "p-queue, which returns results", /^Jobs: 1,000 /),
  row("AsyncPriorityQueue", "a backlog of 100,000 empty jobs", "p-queue, which returns results", /^Jobs: 100,000 /),
  row("DelayQueue", "1,000 to 100,000 timers", "a setTimeout each", /^Timers/),
  row("SharedQueue", "numbers from a worker", "a postMessage each", /^Threads: numbers, one at a time/, SINGLY),
  row("SharedQueue", "numbers in batches", "postMessage in batches", /^Threads: numbers in batches/, SINGLY),
  row("SharedQueue", "numbers, singly or in batches", "ringbuf.js", /^Threads: numbers/, /^ringbuf/),
  row("SharedQueue", "small objects with no type", "a postMessage each", /^Values: an? (job|log|order)/, SINGLY),
  row("SharedQueue", "small objects with no type, in batches", "postMessage in batches", /^Values/, BATCHED),
  row("SharedQueue", "values of 16 to 50 kB", "a postMessage each", /^Values: a (page|chunk)/),
  row("SharedQueue", "small objects as JSON", "a postMessage each", /^Threads: small objects/, SINGLY),
  row("SharedQueue", "small objects as JSON, singly", "postMessage in batches", /^Threads: small objects/, BATCHED),
  row("SharedPriorityQueue", "small objects with no type", "a postMessage each", /^Values/),
  row("SharedPriorityQueue", "integers from a worker", "a postMessage each", /^Threads: integers/, SINGLY),
  row("SharedPriorityQueue", "integers from a worker", "postMessage in batches", /^Threads: integers/, BATCHED),
  row("ConcurrentHashSet", "200,000 URLs", "sharedmap", /^Hash set: add and find/),
  row("RedisPriorityQueue", "adding 1 or 50 jobs at a time", "BullMQ", /^Redis: add/),
  row("RedisPriorityQueue", "processing one job at a time", "BullMQ", /^Redis: process.*one at a time/),
  row("RedisPriorityQueue", "processing 50 jobs at a time", "BullMQ", /^Redis: process.*50 at a time/),
  row("RedisPriorityQueue", "delivering to 200 idle consumers", "BullMQ", /^Redis: deliver/),
  row("WeightedTable", "a pick", "@keystonehq/alias-sampling", /^Weighted picks: from a fixed/),
];

/** Each of `words` finds a row by its class, its work and its peer. */
function chosen(...words: RegExp[]): Summary[] {
  return words.map((pattern) => {
    const found = SUMMARY.find(({ ours, work, peer }) => pattern.test(`${ours} ${work} ${peer}`));
    if (!found) throw new Error(`the summary has no row that matches ${pattern}`);
    return found;
  });
}

/** For the home page: rows in which both sides do the same work in their fastest way. */
export const HEADLINES: Summary[] = chosen(/^FlatHeap inside/, /^QuickHeap 1,000/, /p-limit$/, /processing 50/);

/** For the README: the rows that a user would decide by. */
export const DECIDING: Summary[] = chosen(
  /^FlatHeap a new/,
  /^FlatHeap inside/,
  /^QuickHeap 1,000/,
  /^IndexedHeap/,
  /^SimplePriorityQueue a new/,
  /^SimplePriorityQueue a lasting/,
  /p-limit$/,
  /^SharedQueue .*no type.*each$/,
  /^SharedQueue .*no type.*batches$/,
  /^SharedQueue values of/,
  /processing one/,
  /processing 50/,
);

/** Writes ratios as one figure or as a range, to two digits. */
export function spanOf(ratios: number[]): string {
  const [low, high] = [Math.min(...ratios), Math.max(...ratios)].map((ratio) =>
    ratio.toFixed(ratio < 0.995 ? 2 : +(ratio < 9.95)),
  );
  return low === high ? low : `${low}–${high}`;
}

// The rows that stand for the record on the home page, at the top of the benchmarks and in the README.
import { RUNS } from "./benchmark-runs";

interface Summary {
  ours: string;
  work: string;
  peer: string;
  /** For each Node, the lowest and the highest median among the races that the row covers. */
  ranges: [low: number, high: number][];
}

function row(ours: string, work: string, peer: string, names: RegExp, rival: string = ""): Summary {
  const ranges = RUNS.map(({ races }): [number, number] => {
    const medians = races
      .filter(({ name }) => names.test(name))
      .flatMap(({ ratios }) => ratios.filter((ratio) => ratio.ours.startsWith(ours) && ratio.peer.startsWith(rival)))
      .map(({ median }) => median);
    if (medians.length === 0) throw new Error(`the record has no race of ${ours} that matches ${names}`);
    return [Math.min(...medians), Math.max(...medians)];
  });
  return { ours, work, peer, ranges };
}

const COMPARED = "the fastest of five comparator heaps";

export const HEADLINES: Summary[] = [
  row("QuickHeap", "a million entries", "flatqueue", /^numeric heap.*1e6/),
  row("SharedQueue", "numbers from a worker", "postMessage", /^threads: float64, one at a time/, "postMessage"),
  row("RedisPriorityQueue", "processing small jobs", "BullMQ", /^Redis: process/),
];

export const SUMMARY: Summary[] = [
  row("FlatHeap", "1,000 to 100,000 entries", "flatqueue", /^numeric heap/),
  row("QuickHeap", "1,000 to 100,000 entries", "flatqueue", /^(numeric heap|uneven steps).*1e[345]/),
  HEADLINES[0],
  row("IndexedHeap", "A* and Dijkstra", "flatqueue", /^search by id/),
  row("FastPriorityQueue", "A* and Dijkstra on node objects", "flatqueue", /^search on nodes/),
  row("SimplePriorityQueue", "objects", COMPARED, /^objects/),
  row("StablePriorityQueue", "node objects", COMPARED, /^objects/),
  row("Heap", "objects", COMPARED, /^objects/),
  row("GenericPriorityQueue", "a stable comparator", COMPARED, /^stable comparator/),
  row("AsyncQueue", "a for await loop", "the faster of events.on and it-pushable", /^tasks/),
  row("AsyncQueue", "processing empty jobs", "fastq", /^process/),
  row("AsyncPriorityQueue", "processing empty jobs", "p-queue", /^process/),
  row("DelayQueue", "100,000 timers", "a setTimeout each", /^timers/),
  HEADLINES[1],
  row("SharedQueue", "JSON from a worker", "postMessage", /^threads: a JSON/, "postMessage"),
  row("SharedQueue", "numbers, singly or in batches", "ringbuf.js", /^threads: float64/, "ringbuf"),
  row("SharedPriorityQueue", "numbers from a worker", "postMessage into tinyqueue", /^threads: int32 by priority/),
  row("ConcurrentHashSet", "200,000 URLs", "sharedmap", /^hash set: 2e5 URLs/),
  row("RedisPriorityQueue", "adding small jobs", "BullMQ", /^Redis: enqueue/),
  HEADLINES[2],
  row("WeightedTable", "a pick", "@keystonehq/alias-sampling", /^weights: a pick/),
];

/** Writes ratios as one figure or as a range, to two digits. */
export function spanOf(ratios: number[]): string {
  const [low, high] = [Math.min(...ratios), Math.max(...ratios)].map((ratio) =>
    ratio.toFixed(ratio < 0.995 ? 2 : +(ratio < 9.95)),
  );
  return low === high ? low : `${low}–${high}`;
}

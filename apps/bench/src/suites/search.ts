// Whole searches, in which the queue is only part of the time. A peer cannot lower a priority, so it is given the
// node again, and the search skips the stale entry when it comes out.
import { octileDistance } from "@heapworks/examples/grid/grid";
import { IndexedHeap, QuickHeap } from "@heapworks/heap-core";
import { FastPriorityQueue, PriorityQueueNode } from "@heapworks/intrusive-queue";
import FlatQueue from "flatqueue";
import type { Race, Trial } from "../case.js";
import { type Graph, graphsIn } from "./graphs.js";

interface OpenSet<T> {
  offer(node: T, priority: number, queued: boolean): void;
  take(): T | undefined;
  clear(): void;
}

/** A node's mark is `stamp` while it is open in this search, and `stamp + 1` once it is closed. */
type Search = (start: number, goal: number, stamp: number) => number;

/** A slice is one search. */
function trialOf({ problems }: Graph, search: Search): Trial {
  const run = (slice: number): number => {
    const { start, goal } = problems[slice % problems.length];
    return search(start, goal, 2 * slice + 2);
  };
  return { operations: 1, slices: problems.length, run };
}

/** Search state in typed arrays. */
function searchIds(graph: Graph, open: OpenSet<number>): Trial {
  const { firstEdge, heads, weights, width } = graph;
  const costs = new Float64Array(firstEdge.length);
  const marks = new Int32Array(firstEdge.length);
  const xs = marks.map((_, node) => node % width);
  const ys = marks.map((_, node) => node / width);
  return trialOf(graph, (start, goal, stamp) => {
    open.clear();
    costs[start] = 0;
    open.offer(start, 0, false);
    for (let node = open.take(); node !== undefined; node = open.take()) {
      if (marks[node] > stamp) continue;
      if (node === goal) return costs[node];
      marks[node] = stamp + 1;
      for (let edge = firstEdge[node], end = firstEdge[node + 1]; edge < end; edge++) {
        const next = heads[edge];
        const mark = marks[next];
        const cost = costs[node] + weights[edge];
        if (mark > stamp || (mark === stamp && cost >= costs[next])) continue;
        marks[next] = stamp;
        costs[next] = cost;
        open.offer(
          next,
          width ? cost + octileDistance(xs[next] - xs[goal], ys[next] - ys[goal]) : cost,
          mark === stamp,
        );
      }
    }
    return 0;
  });
}

class Place extends PriorityQueueNode {
  cost = 0.5;
  mark = 0;
  constructor(
    readonly id: number,
    readonly x: number,
    readonly y: number,
  ) {
    super();
  }
}

/** The same search with its state on node objects. */
function searchNodes(graph: Graph, open: OpenSet<Place>): Trial {
  const { firstEdge, heads, weights, width } = graph;
  const places = Array.from(firstEdge, (_, id) => new Place(id, (id % width) | 0, (id / width) | 0));
  return trialOf(graph, (start, goalId, stamp) => {
    const goal = places[goalId];
    open.clear();
    places[start].cost = 0;
    open.offer(places[start], 0, false);
    for (let node = open.take(); node !== undefined; node = open.take()) {
      if (node.mark > stamp) continue;
      if (node === goal) return node.cost;
      node.mark = stamp + 1;
      for (let edge = firstEdge[node.id], end = firstEdge[node.id + 1]; edge < end; edge++) {
        const next = places[heads[edge]];
        const { mark } = next;
        const cost = node.cost + weights[edge];
        if (mark > stamp || (mark === stamp && cost >= next.cost)) continue;
        next.mark = stamp;
        next.cost = cost;
        open.offer(next, width ? cost + octileDistance(next.x - goal.x, next.y - goal.y) : cost, mark === stamp);
      }
    }
    return 0;
  });
}

function indexedHeap(heap: IndexedHeap): OpenSet<number> {
  return { offer: (id, priority) => heap.set(id, priority), take: () => heap.pop(), clear: () => heap.clear() };
}

/**
 * A queue that costs nothing: it replays what `IndexedHeap` answered. No real queue can make the search faster.
 * The answers are recorded by a second copy of this module, so that the engine sees one queue in the timed search.
 */
async function freeQueue(graph: Graph): Promise<OpenSet<number>> {
  const copy: { recordAnswers: typeof recordAnswers } = await import(`${import.meta.url}?recording`);
  const answers = copy.recordAnswers(graph);
  // Storing the priority keeps the engine from dropping the work of computing it.
  const lastPriority = new Float64Array(1);
  let next = 0;
  return {
    offer: (_, priority) => {
      lastPriority[0] = priority;
    },
    take: () => {
      const id = answers[next++];
      return id < 0 ? undefined : id;
    },
    clear: () => {
      next %= answers.length;
    },
  };
}

/** @public for `freeQueue`, which imports it by URL. */
export function recordAnswers(graph: Graph): Int32Array {
  const open = indexedHeap(new IndexedHeap());
  const answers: number[] = [];
  const take = (): number | undefined => {
    const id = open.take();
    answers.push(id ?? -1);
    return id;
  };
  const { run } = searchIds(graph, { ...open, take });
  for (const slice of graph.problems.keys()) run(slice);
  return Int32Array.from(answers);
}

function pushAndPop<T>(queue: FlatQueue<T> | QuickHeap<T>): OpenSet<T> {
  return { offer: (node, priority) => queue.push(node, priority), take: () => queue.pop(), clear: () => queue.clear() };
}

function fastPriorityQueue(queue: FastPriorityQueue<Place>): OpenSet<Place> {
  return {
    offer: (node, priority, queued) => (queued ? queue.updatePriority(node, priority) : queue.enqueue(node, priority)),
    take: () => queue.tryDequeue(),
    clear: () => queue.clear(),
  };
}

export function searchRaces(dataFolder: string | undefined): Race[] {
  return graphsIn(dataFolder).flatMap(([name, load]): Race[] => {
    const ids = (open: (graph: Graph) => OpenSet<number> | Promise<OpenSet<number>>) => async (): Promise<Trial> => {
      const graph = load();
      return searchIds(graph, await open(graph));
    };
    const peers = ["flatqueue typed"];
    return [
      {
        name: `search by id: ${name}`,
        pairs: 9,
        contenders: {
          IndexedHeap: ids((graph) => indexedHeap(new IndexedHeap({ capacity: graph.firstEdge.length }))),
          QuickHeap: ids(() => pushAndPop(new QuickHeap<number>())),
          "a free queue": ids(freeQueue),
          "flatqueue typed": ids((graph) => pushAndPop(new FlatQueue(graph.heads.length))),
        },
        comparisons: [
          { ours: "IndexedHeap", peers, target: 1.1 },
          { ours: "QuickHeap", peers, target: 1.1 },
          { ours: "a free queue", peers, yardstick: true },
        ],
      },
      {
        name: `search on nodes: ${name}`,
        pairs: 9,
        contenders: {
          FastPriorityQueue: () => searchNodes(load(), fastPriorityQueue(new FastPriorityQueue())),
          flatqueue: () => searchNodes(load(), pushAndPop(new FlatQueue<Place>())),
        },
        comparisons: [{ ours: "FastPriorityQueue", peers: ["flatqueue"], target: 1.05 }],
      },
    ];
  });
}

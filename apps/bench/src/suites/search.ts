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

class Place {
  cost = 0.5;
  mark = 0;
  constructor(
    readonly id: number,
    readonly x: number,
    readonly y: number,
  ) {}
}

/** Only an intrusive queue's nodes carry its fields, so that the peer's are as small as its users' would be. */
class QueuedPlace extends PriorityQueueNode {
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
function searchNodes<N extends Place>(
  graph: Graph,
  Node: new (id: number, x: number, y: number) => N,
  open: OpenSet<N>,
): Trial {
  const { firstEdge, heads, weights, width } = graph;
  const places = Array.from(firstEdge, (_, id) => new Node(id, (id % width) | 0, (id / width) | 0));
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

function pushAndPop<T>(queue: FlatQueue<T> | QuickHeap<T>): OpenSet<T> {
  return { offer: (node, priority) => queue.push(node, priority), take: () => queue.pop(), clear: () => queue.clear() };
}

function fastPriorityQueue(queue: FastPriorityQueue<QueuedPlace>): OpenSet<QueuedPlace> {
  return {
    offer: (node, priority, queued) => (queued ? queue.updatePriority(node, priority) : queue.enqueue(node, priority)),
    take: () => queue.tryDequeue(),
    clear: () => queue.clear(),
  };
}

export function searchRaces(dataFolder: string | undefined): Race[] {
  return graphsIn(dataFolder).flatMap(([name, load]): Race[] => {
    const ids = (open: (graph: Graph) => OpenSet<number>) => (): Trial => {
      const graph = load();
      return searchIds(graph, open(graph));
    };
    return [
      {
        name: `Graph search by id: ${name}`,
        pairs: 9,
        contenders: {
          IndexedHeap: ids((graph) => indexedHeap(new IndexedHeap({ capacity: graph.firstEdge.length }))),
          QuickHeap: ids(() => pushAndPop(new QuickHeap<number>())),
          "flatqueue typed": ids((graph) => pushAndPop(new FlatQueue(graph.heads.length))),
        },
        comparisons: ["IndexedHeap", "QuickHeap"].map((ours) => ({ ours, peers: ["flatqueue typed"] })),
      },
      {
        name: `Graph search on node objects: ${name}`,
        pairs: 9,
        contenders: {
          FastPriorityQueue: () => searchNodes(load(), QueuedPlace, fastPriorityQueue(new FastPriorityQueue())),
          flatqueue: () => searchNodes(load(), Place, pushAndPop(new FlatQueue<Place>())),
        },
        comparisons: [{ ours: "FastPriorityQueue", peers: ["flatqueue"] }],
      },
    ];
  });
}

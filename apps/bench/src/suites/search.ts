// Whole searches, in which the queue is only part of the time. A peer cannot lower a priority, so it is given the
// node again, and the search skips the stale entry when it comes out.
import { octileDistance } from "@heapworks/examples/grid/grid";
import { IndexedHeap } from "@heapworks/heap-core";
import { FastPriorityQueue, PriorityQueueNode } from "@heapworks/intrusive-queue";
import FlatQueue from "flatqueue";
import TinyQueue from "tinyqueue";
import type { Race, Trial } from "../case.js";
import { type Graph, graphsIn } from "./graphs.js";

interface OpenSet<T> {
  offer(node: T, priority: number, queued: boolean): void;
  take(): T | undefined;
  clear(): void;
}

/** A node's mark is `stamp` while it is open in this search, and `stamp + 1` once it is closed. */
type Search = (start: number, goal: number, stamp: number) => number;

function trialOf({ problems }: Graph, search: Search): Trial {
  let stamp = 0;
  const run = (): number => {
    let total = 0;
    for (const { start, goal } of problems) {
      stamp += 2;
      total += search(start, goal, stamp);
    }
    return Math.round(total * 100);
  };
  return { operations: problems.length, run };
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

function flatqueue<T>(queue: FlatQueue<T>): OpenSet<T> {
  return { offer: (node, priority) => queue.push(node, priority), take: () => queue.pop(), clear: () => queue.clear() };
}

function fastPriorityQueue(queue: FastPriorityQueue<Place>): OpenSet<Place> {
  return {
    offer: (node, priority, queued) => (queued ? queue.updatePriority(node, priority) : queue.enqueue(node, priority)),
    take: () => queue.tryDequeue(),
    clear: () => queue.clear(),
  };
}

function tinyqueue(): OpenSet<Place> {
  const queue = new TinyQueue<{ node: Place; priority: number }>([], (a, b) => a.priority - b.priority);
  return {
    offer: (node, priority) => queue.push({ node, priority }),
    take: () => queue.pop()?.node,
    clear: () => Object.assign(queue, { data: [], length: 0 }),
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
        name: `search by id: ${name}`,
        contenders: {
          IndexedHeap: ids((graph) => indexedHeap(new IndexedHeap({ capacity: graph.firstEdge.length }))),
          flatqueue: ids(() => flatqueue(new FlatQueue())),
          "flatqueue typed": ids((graph) => flatqueue(new FlatQueue(graph.heads.length))),
        },
        comparisons: [{ ours: "IndexedHeap", peers: ["flatqueue", "flatqueue typed"], target: 1.4 }],
      },
      {
        name: `search on nodes: ${name}`,
        contenders: {
          FastPriorityQueue: () => searchNodes(load(), fastPriorityQueue(new FastPriorityQueue())),
          flatqueue: () => searchNodes(load(), flatqueue(new FlatQueue<Place>())),
          tinyqueue: () => searchNodes(load(), tinyqueue()),
        },
        comparisons: [
          { ours: "FastPriorityQueue", peers: ["flatqueue"], target: 1.1 },
          { ours: "FastPriorityQueue", peers: ["tinyqueue"], target: 2 },
        ],
      },
    ];
  });
}

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "@heapworks/examples/grid/generate";
import { canMove, type Grid, MOVES, type Problem } from "@heapworks/examples/grid/grid";
import { readMap, readScenarios } from "@heapworks/examples/grid/moving-ai";
import { seededRandom } from "../inputs.js";

/** Searches to run. The edges of node v are numbers `firstEdge[v]` up to `firstEdge[v + 1]`. */
export interface Graph {
  firstEdge: Int32Array;
  heads: Int32Array;
  weights: Float64Array;
  /** The width of the grid, for A*; 0 for Dijkstra, which has no estimate. */
  width: number;
  problems: Problem[];
}

/** `forEachEdge` is called twice: to count the edges of each node, and to place them. */
function graphOf(
  nodeCount: number,
  forEachEdge: (visit: (tail: number, head: number, weight: number) => void) => void,
  width: number,
  problems: Problem[],
): Graph {
  const firstEdge = new Int32Array(nodeCount + 1);
  forEachEdge((tail) => firstEdge[tail + 1]++);
  for (let node = 0; node < nodeCount; node++) firstEdge[node + 1] += firstEdge[node];
  const nextEdge = firstEdge.slice();
  const heads = new Int32Array(firstEdge[nodeCount]);
  const weights = new Float64Array(heads.length);
  forEachEdge((tail, head, weight) => {
    heads[nextEdge[tail]] = head;
    weights[nextEdge[tail]++] = weight;
  });
  return { firstEdge, heads, weights, width, problems };
}

/** Takes problems spread evenly over the list, which runs from short to long: more of them on a smaller map. */
function gridGraph(grid: Grid, problems: Problem[]): Graph {
  const { width, height } = grid;
  const stride = Math.ceil(problems.length / Math.max(24, 5e6 / (width * height)));
  return graphOf(
    width * height,
    (visit) => {
      for (const [dx, dy, cost] of MOVES) {
        for (let cell = 0; cell < width * height; cell++) {
          if (canMove(grid, cell % width, Math.floor(cell / width), dx, dy)) visit(cell, cell + dy * width + dx, cost);
        }
      }
    },
    width,
    problems.filter((_, index) => index % stride === 0),
  );
}

/** `points` is x, y for each node; `links` is from, to for each two-way road, with nodes counted from 1. */
function roadGraph(points: ArrayLike<number>, links: ArrayLike<number>): Graph {
  const nodeCount = points.length / 2;
  const random = seededRandom();
  const node = (): number => Math.floor(random() * nodeCount);
  return graphOf(
    nodeCount,
    (visit) => {
      for (let i = 0; i < links.length; i += 2) {
        const [a, b] = [links[i] - 1, links[i + 1] - 1];
        const length = Math.hypot(points[2 * a] - points[2 * b], points[2 * a + 1] - points[2 * b + 1]);
        visit(a, b, length);
        visit(b, a, length);
      }
    },
    0,
    Array.from({ length: 8 }, () => ({ start: node(), goal: node() })),
  );
}

/** A lattice of streets with its crossings nudged and a fifth of its links missing. */
function generatedRoads(side: number): Graph {
  const random = seededRandom();
  const points: number[] = [];
  const links: number[] = [];
  for (let node = 1; node <= side * side; node++) {
    points.push(((node - 1) % side) + random(), Math.ceil(node / side) + random());
    if (node % side > 0 && random() < 0.8) links.push(node, node + 1);
    if (node + side <= side * side && random() < 0.8) links.push(node, node + side);
  }
  return roadGraph(points, links);
}

function readInt32s(file: string): Int32Array {
  const bytes = readFileSync(file);
  return new Int32Array(bytes.length / 4).map((_, index) => bytes.readInt32LE(4 * index));
}

/** Lists `grids/NAME.map` and `roads/NAME.gr.bin` in a folder, or generated stand-ins if there is no folder. */
export function graphsIn(folder: string | undefined): [name: string, load: () => Graph][] {
  if (folder === undefined) {
    return [
      ["A* on generated rooms", () => gridGraph(...generate(511, 511, 40, seededRandom()))],
      ["Dijkstra on generated roads", () => generatedRoads(400)],
    ];
  }
  const list = (kind: string, ending: string, title: string, load: (stem: string) => Graph): [string, () => Graph][] =>
    (existsSync(join(folder, kind)) ? readdirSync(join(folder, kind)) : [])
      .filter((file) => file.endsWith(ending))
      .map((file) => file.slice(0, -ending.length))
      .map((name) => [`${title} on ${name}`, () => load(join(folder, kind, name))]);
  const graphs = [
    ...list("grids", ".map", "A*", (stem) => {
      const grid = readMap(`${stem}.map`);
      return gridGraph(grid, readScenarios(`${stem}.map.scen`, grid).problems);
    }),
    ...list("roads", ".gr.bin", "Dijkstra", (stem) =>
      roadGraph(readInt32s(`${stem}.co.bin`), readInt32s(`${stem}.gr.bin`)),
    ),
  ];
  if (graphs.length === 0) throw new Error(`${folder} has no grids/NAME.map and no roads/NAME.gr.bin`);
  return graphs;
}

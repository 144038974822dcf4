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

function graphOf(edges: [head: number, weight: number][][], width: number, problems: Problem[]): Graph {
  const firstEdge = new Int32Array(edges.length + 1);
  for (let node = 0; node < edges.length; node++) firstEdge[node + 1] = firstEdge[node] + edges[node].length;
  const flat = edges.flat();
  const heads = new Int32Array(flat.map(([head]) => head));
  return { firstEdge, heads, weights: new Float64Array(flat.map(([, weight]) => weight)), width, problems };
}

/** Takes 40 problems spread evenly over the list, which runs from short to long. */
function gridGraph(grid: Grid, problems: Problem[]): Graph {
  const { width, height } = grid;
  const edges = Array.from({ length: width * height }, (_, cell) =>
    MOVES.filter(([dx, dy]) => canMove(grid, cell % width, Math.floor(cell / width), dx, dy)).map(
      ([dx, dy, cost]): [number, number] => [cell + dy * width + dx, cost],
    ),
  );
  return graphOf(
    edges,
    width,
    problems.filter((_, index) => index % Math.ceil(problems.length / 40) === 0),
  );
}

/** `points` is x, y for each node; `links` is from, to for each two-way road, with nodes counted from 1. */
function roadGraph(points: ArrayLike<number>, links: ArrayLike<number>): Graph {
  const edges = Array.from({ length: points.length / 2 }, (): [number, number][] => []);
  for (let i = 0; i < links.length; i += 2) {
    const [a, b] = [links[i] - 1, links[i + 1] - 1];
    const length = Math.hypot(points[2 * a] - points[2 * b], points[2 * a + 1] - points[2 * b + 1]);
    edges[a].push([b, length]);
    edges[b].push([a, length]);
  }
  const random = seededRandom();
  const node = (): number => Math.floor(random() * edges.length);
  return graphOf(
    edges,
    0,
    Array.from({ length: 12 }, () => ({ start: node(), goal: node() })),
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

function readInt32s(file: string): number[] {
  const bytes = readFileSync(file);
  return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readInt32LE(4 * index));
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
      return gridGraph(grid, readScenarios(`${stem}.map.scen`, grid));
    }),
    ...list("roads", ".gr.bin", "Dijkstra", (stem) =>
      roadGraph(readInt32s(`${stem}.co.bin`), readInt32s(`${stem}.gr.bin`)),
    ),
  ];
  if (graphs.length === 0) throw new Error(`${folder} has no grids/NAME.map and no roads/NAME.gr.bin`);
  return graphs;
}

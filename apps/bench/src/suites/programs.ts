// Two real programs, as published and with their queue swapped for one of ours by `swap-queues.ts`.
import { type Race, raceOf, type Trial } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";

const POINTS = 100_000;
const QUERIES = 1000;
const SLICES = 12;
const OWN = "its own queue";

/** Returns the sum of the ids of the `count` points that are nearest to a place. */
type Nearest = (x: number, y: number, count: number) => number;

async function load<M>(program: string, queue: string): Promise<M> {
  const specifier = queue === OWN ? program : `./programs/${program}-${queue}.js`;
  return (await import(specifier)).default;
}

async function rbushKnn(queue: string, xy: Float64Array): Promise<Nearest> {
  const RBush = await load<new () => { load(boxes: object[]): unknown }>("rbush", OWN);
  const knn = await load<(tree: unknown, x: number, y: number, count: number) => { id: number }[]>("rbush-knn", queue);
  const boxes = Array.from({ length: POINTS }, (_, id) => {
    const [x, y] = [xy[2 * id], xy[2 * id + 1]];
    return { minX: x, minY: y, maxX: x, maxY: y, id };
  });
  const tree = new RBush().load(boxes);
  return (x, y, count) => knn(tree, x, y, count).reduce((sum, { id }) => sum + id, 0);
}

async function flatbush(queue: string, xy: Float64Array): Promise<Nearest> {
  const index = new (await load<typeof import("flatbush").default>("flatbush", queue))(POINTS);
  for (let id = 0; id < POINTS; id++) index.add(xy[2 * id], xy[2 * id + 1]);
  index.finish();
  return (x, y, count) => index.neighbors(x, y, count).reduce((sum, id) => sum + id, 0);
}

async function queries(program: typeof flatbush, queue: string, count: number): Promise<Trial> {
  const xy = randomFloats(2 * (POINTS + SLICES * QUERIES));
  const nearest = await program(queue, xy);
  const run = (slice: number): number => {
    const first = POINTS + (slice % SLICES) * QUERIES;
    let checksum = 0;
    for (let i = first; i < first + QUERIES; i++) checksum += nearest(xy[2 * i], xy[2 * i + 1], count);
    return checksum;
  };
  return { operations: QUERIES, slices: SLICES, run };
}

export function programRaces(): Race[] {
  const race = (name: string, program: typeof flatbush, ours: string[], count: number): Race =>
    raceOf(`Real programs: ${name} finds the ${count} nearest of ${spelled(POINTS)} points`, ours, [OWN], (queue) =>
      queries(program, queue, count),
    );
  return [
    race("rbush-knn", rbushKnn, ["FlatHeap", "QuickHeap", "Heap", "SimplePriorityQueue"], 10),
    race("flatbush", flatbush, ["FlatHeap", "QuickHeap"], 10),
    race("flatbush", flatbush, ["FlatHeap", "QuickHeap"], 200),
  ];
}

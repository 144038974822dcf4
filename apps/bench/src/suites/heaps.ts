// Heaps and queues that live long, so that making them is outside the time.
import { FlatHeap, QuickHeap } from "@heapworks/heap-core";
import { type Race, raceOf, type Trial } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";
import { LIBRARIES, type Library, useOtherShapes } from "./heap-libraries.js";
import { BY_TIME, BY_TIME_THEN_ARRIVAL, driverOf, fillAndDrain, hold, objectDriver, SLICE } from "./heap-workloads.js";

const NUMERIC = ["FlatHeap", "QuickHeap"];
const FLATQUEUES = ["flatqueue typed", "flatqueue"];
const QUEUES = ["SimplePriorityQueue", "StablePriorityQueue", "Heap"];
const COMPARED = ["tinyqueue", "fastpriorityqueue", "heap-js", "mnemonist", "js-sdsl"];
const HOLD = "pop one and push it back";
const BUSY = "in a program with five other kinds of queue";

type Work = (library: Library, n: number) => Trial;

/** Makes a race at each size. */
function races(title: string, sizes: number[], ours: string[], peers: string[], work: Work): Race[] {
  return sizes.map((n) => raceOf(`${title}, ${spelled(n)} entries`, ours, peers, (name) => work(LIBRARIES[name], n)));
}

function afterOtherShapes(work: Work): Work {
  return (library, n) => {
    useOtherShapes(library);
    return work(library, n);
  };
}

const holdIds: Work = (library, n) => hold(driverOf(library, n), n);
const holdObjects: Work = (library, n) => hold(objectDriver(library, n, BY_TIME), n);
const holdStably: Work = (library, n) => hold(objectDriver(library, n, BY_TIME_THEN_ARRIVAL), n);
const fill: Work = (library, n) => fillAndDrain(driverOf(library, n), n);
const fillAtLevels =
  (levels: number): Work =>
  (library, n) =>
    fillAndDrain(driverOf(library, n), n, (random) => Math.floor(levels * random), 1);

/** A heap that was once large serves many small queries, each of which takes half of what it added. */
function reused(heap: FlatHeap<number> | QuickHeap<number>, n: number): Trial {
  const priorities = randomFloats(4 * SLICE);
  for (const [id, priority] of priorities.entries()) heap.push(id, priority);
  heap.pop();
  const query = (first: number): number => {
    heap.clear();
    for (let id = 0; id < n; id++) heap.push(id, priorities[first + id]);
    let checksum = 0;
    for (let i = 0; i < n / 2; i++) checksum += i * (heap.pop() as number);
    return checksum;
  };
  const run = (slice: number): number => {
    let checksum = 0;
    for (let done = 0; done < SLICE; done += n) checksum += query((slice % 4) * SLICE + done);
    return checksum;
  };
  return { operations: SLICE, slices: 24, run };
}

/** The work on which `QuickHeap` is least at home. */
function besideFlatHeap(): Race[] {
  const topic = "QuickHeap or FlatHeap";
  const race = (title: string, work: Work): Race[] =>
    races(`${topic}: ${title}`, [1e3, 1e5], ["QuickHeap"], ["FlatHeap"], work);
  return [
    ...race("fill and empty, all at one priority", fillAtLevels(1)),
    ...race("fill and empty, at eight priorities", fillAtLevels(8)),
    ...race(`${HOLD}, with many ties`, (library, n) => hold(driverOf(library, n), n, (step) => Math.ceil(8 * step))),
    ...race(`${HOLD}, by steps of any size`, (library, n) => hold(driverOf(library, n), n, (step) => 1e6 ** step)),
    ...[20, 500].map((n) =>
      raceOf(`${topic}: clear and use again, ${n} entries`, ["QuickHeap"], ["FlatHeap"], (name) =>
        reused(name === "FlatHeap" ? new FlatHeap() : new QuickHeap(), n),
      ),
    ),
  ];
}

export function heapRaces(): Race[] {
  const both = [1e3, 1e5];
  const generic = ["GenericPriorityQueue"];
  return [
    ...races(`Heaps of integers: ${HOLD}`, [5, 100], NUMERIC, FLATQUEUES, holdIds),
    ...races(`Heaps of integers: ${HOLD}`, [1e3], [...NUMERIC, "IndexedHeap"], FLATQUEUES, holdIds),
    ...races(`Heaps of integers: ${HOLD}`, [1e4, 1e5, 1e6], NUMERIC, FLATQUEUES, holdIds),
    ...races("Heaps of integers: fill and empty", both, NUMERIC, FLATQUEUES, fill),
    ...races(`Beside heapify: ${HOLD}`, [1e3], NUMERIC, ["heapify"], holdIds),
    ...races(`Heaps of objects: ${HOLD}`, both, NUMERIC, ["flatqueue"], holdObjects),
    ...besideFlatHeap(),
    ...races(`Queues of objects: ${HOLD}`, both, QUEUES, COMPARED, holdObjects),
    ...races(`Queues of objects: ${HOLD}, ${BUSY}`, [1e3], QUEUES, COMPARED, afterOtherShapes(holdObjects)),
    ...races("Queues of objects: fill and empty", [1e3], QUEUES, COMPARED, fill),
    ...races(`Stable comparator: ${HOLD}`, both, generic, COMPARED, holdStably),
    ...races(`Stable comparator: ${HOLD}, ${BUSY}`, [1e3], generic, COMPARED, afterOtherShapes(holdStably)),
    ...races("Eight priorities: fill and empty", both, ["BucketQueue"], ["SimplePriorityQueue"], fillAtLevels(8)),
  ];
}

// A queue for each query, as most programs have: making it, and growing it from nothing, are inside the time.
import { AsyncPriorityQueue, AsyncQueue, DelayQueue } from "@heapworks/concurrent";
import { topK } from "@heapworks/heap-core";
import { pushable } from "it-pushable";
import { type Race, raceOf, type Trial } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";
import { LIBRARIES, type Library } from "./heap-libraries.js";
import { BY_TIME, SLICE, type Task, tasksFor } from "./heap-workloads.js";

/** A power of two, and enough different priorities that a branch predictor cannot learn them. */
const TASKS = 65_536;
const SIZES = [5, 50, 200];

/** `once` uses the `n` tasks from `first`, and returns a checksum. */
function repeated(n: number, once: (first: number) => number): Trial {
  const run = (slice: number): number => {
    let checksum = 0;
    for (let done = 0; done < SLICE; done += n) checksum += once((977 * slice + done) & (TASKS - 1));
    return checksum;
  };
  return { operations: SLICE, slices: 16, run };
}

function timedTasks(holds: Library["holds"], count: number, shape = (random: number): number => random): Task[] {
  const times = randomFloats(count);
  return tasksFor(holds, count).map((task) => Object.assign(task, { time: shape(times[task.id]) }));
}

function freshQueues({ holds, create, push, pop }: Library, n: number, shape?: (random: number) => number): Trial {
  const tasks = timedTasks(holds, TASKS + n, shape);
  return repeated(n, (first) => {
    const queue = create(BY_TIME);
    for (let i = first; i < first + n; i++) push(queue, tasks[i], tasks[i].time);
    let checksum = 0;
    for (let i = 0; i < n; i++) checksum += i * pop(queue).time;
    return checksum;
  });
}

/** `IndexedHeap` holds only ids, so its caller looks each task up. */
function indexedHeap(n: number): Trial {
  const { create, push, pop } = LIBRARIES.IndexedHeap;
  const tasks = timedTasks("objects", TASKS + n);
  return repeated(n, (first) => {
    const heap = create(BY_TIME);
    for (let id = 0; id < n; id++) push(heap, id, tasks[first + id].time);
    let checksum = 0;
    for (let i = 0; i < n; i++) checksum += i * tasks[first + pop(heap)].time;
    return checksum;
  });
}

/** Only the calls that do not wait, so that the time is the queue's own. A time in the past is due at once. */
const WAITING: Record<string, Library<never>> = {
  AsyncPriorityQueue: {
    holds: "objects",
    create: () => new AsyncPriorityQueue() as never,
    push: (queue: AsyncPriorityQueue<Task>, task, time) => queue.tryEnqueue(task, time),
    pop: (queue: AsyncPriorityQueue<Task>) => queue.tryDequeue(),
  },
  DelayQueue: {
    holds: "objects",
    create: () => new DelayQueue() as never,
    push: (queue: DelayQueue<Task>, task, time) => queue.tryEnqueue(task, { at: 1e12 * time }),
    pop: (queue: DelayQueue<Task>) => queue.tryDequeue(),
  },
};

/** A channel for each request: it is filled, closed, and read by `for await`. */
function freshChannels(name: string, n: number): Trial {
  const ofOurs = (): AsyncIterable<number> => {
    const queue = new AsyncQueue<number>();
    for (let item = 0; item < n; item++) queue.tryEnqueue(item);
    queue.close();
    return queue;
  };
  const ofPeer = (): AsyncIterable<number> => {
    const source = pushable<number>({ objectMode: true });
    for (let item = 0; item < n; item++) source.push(item);
    return source.end();
  };
  const filled = name === "AsyncQueue" ? ofOurs : ofPeer;
  const operations = SLICE / 5;
  const run = async (): Promise<number> => {
    let checksum = 0;
    for (let done = 0; done < operations; done += n) for await (const item of filled()) checksum += item;
    return checksum;
  };
  return { operations, slices: 8, run };
}

function firstThree(name: string, n: number): Trial {
  const tasks = timedTasks("objects", TASKS + n);
  const { compare } = BY_TIME;
  return repeated(n, (first) => {
    const some = tasks.slice(first, first + n);
    const [a, b, c] = name === "topK" ? topK(some, 3, { compare }) : some.sort(compare).slice(0, 3);
    return a.time + 2 * b.time + 3 * c.time;
  });
}

const QUEUES = ["Heap", "SimplePriorityQueue", "FastPriorityQueue", "StablePriorityQueue", "GenericPriorityQueue"];

export function smallQueueRaces(): Race[] {
  const eightLevels = (random: number): number => Math.floor(8 * random);
  return [
    ...[...SIZES, 500, 2000, 5000, 20_000].map((n) =>
      raceOf(
        `Small queues: make, fill and empty a heap of ${spelled(n)}`,
        ["FlatHeap", "QuickHeap"],
        ["flatqueue"],
        (name) => freshQueues(LIBRARIES[name], n),
      ),
    ),
    ...SIZES.map((n) =>
      raceOf(
        `Small queues: make, fill and empty a queue of ${n}`,
        [...QUEUES, "IndexedHeap", "AsyncPriorityQueue"],
        ["tinyqueue"],
        (name) => (name === "IndexedHeap" ? indexedHeap(n) : freshQueues(LIBRARIES[name] ?? WAITING[name], n)),
      ),
    ),
    ...SIZES.map((n) =>
      raceOf(
        `Small queues: make, fill and empty a queue of ${n} at eight priorities`,
        ["BucketQueue"],
        ["tinyqueue"],
        (name) => freshQueues(LIBRARIES[name], n, eightLevels),
      ),
    ),
    ...SIZES.map((n) =>
      raceOf(
        `Small queues: make, fill and empty a queue of ${n} due times; only ours reads the clock`,
        ["DelayQueue"],
        ["tinyqueue"],
        (name) => freshQueues(LIBRARIES[name] ?? WAITING[name], n),
      ),
    ),
    ...SIZES.map((n) =>
      raceOf(`Small queues: make, fill, close and read a channel of ${n}`, ["AsyncQueue"], ["it-pushable"], (name) =>
        freshChannels(name, n),
      ),
    ),
    ...SIZES.map((n) =>
      raceOf(`Small queues: find the first 3 of ${n}`, ["topK"], ["Array.prototype.sort"], (name) =>
        firstThree(name, n),
      ),
    ),
  ];
}

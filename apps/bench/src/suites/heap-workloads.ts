import { PriorityQueueNode } from "@heapworks/intrusive-queue";
import type { Trial } from "../case.js";
import { randomFloats } from "../inputs.js";
import type { Library, Orders } from "./heap-libraries.js";

export class Task {
  time = 0.5;
  arrival = 0;
  constructor(readonly id: number) {}
}

class NodeTask extends PriorityQueueNode {
  time = 0.5;
  arrival = 0;
  constructor(readonly id: number) {
    super();
  }
}

export function tasksFor(holds: Library["holds"], count: number): Task[] {
  return Array.from({ length: count }, (_, id) => (holds === "nodes" ? new NodeTask(id) : new Task(id)));
}

export const BY_TIME: Orders = {
  compare: (a: Task, b: Task) => a.time - b.time,
  before: (a: Task, b: Task) => a.time < b.time,
  comparePriorities: (a, b) => a - b,
};

export const BY_TIME_THEN_ARRIVAL: Orders = {
  ...BY_TIME,
  compare: (a: Task, b: Task) => a.time - b.time || a.arrival - b.arrival,
  before: (a: Task, b: Task) => a.time < b.time || (a.time === b.time && a.arrival < b.arrival),
};

/** Enough different priorities that a branch predictor cannot learn them. */
const LEAST_PRIORITIES = 200_000;
/** The operations in a slice, unless one filling is more: a few milliseconds. */
export const SLICE = 50_000;

interface Driver {
  push(id: number, priority: number): void;
  pop(): number;
  /** Pops an item, pushes it back `step` later, and returns its new priority. */
  postpone(step: number): number;
}

/** Drives a library by id. One that cannot hold ids is given an object for each. */
export function driverOf(library: Library, n: number, orders: Orders = BY_TIME): Driver {
  if (library.holds !== "ids") return objectDriver(library, n, orders);
  const { push, pop } = library;
  const topPriority = library.topPriority as (queue: unknown) => number;
  const queue = library.create(orders, n);
  return {
    push: (id, priority) => push(queue, id, priority),
    pop: () => pop(queue),
    postpone: (step) => {
      const priority = topPriority(queue) + step;
      push(queue, pop(queue), priority);
      return priority;
    },
  };
}

/** The objects are made beforehand, so that no library is charged for allocating them. */
export function objectDriver({ holds, create, push, pop }: Library, n: number, orders: Orders = BY_TIME): Driver {
  const queue = create(orders, n);
  const tasks = tasksFor(holds, n);
  const clock = { arrivals: 0 };
  const schedule = (task: Task, time: number): number => {
    task.time = time;
    task.arrival = clock.arrivals++;
    push(queue, task, time);
    return time;
  };
  return {
    push: (id, priority) => schedule(tasks[id], priority),
    pop: () => pop(queue).id,
    postpone: (step) => {
      const task: Task = pop(queue);
      return schedule(task, task.time + step);
    },
  };
}

/** Pushes n priorities and pops them all. With `mixer` 1 the checksum ignores the order, for ties. */
export function fillAndDrain(
  driver: Pick<Driver, "push" | "pop">,
  n: number,
  shape = (random: number): number => random,
  mixer = 31,
): Trial {
  const priorities = randomFloats(Math.max(n, LEAST_PRIORITIES)).map(shape);
  const operations = Math.max(n, SLICE);
  const fill = (start: number): void => {
    for (let id = 0; id < n; id++) driver.push(id, priorities[start + id]);
  };
  const drain = (checksum: number): number => {
    for (let i = 0; i < n; i++) checksum = (Math.imul(checksum, mixer) + driver.pop()) | 0;
    return checksum;
  };
  const run = (slice: number): number => {
    const from = (slice * operations) % priorities.length;
    let checksum = 0;
    for (let start = from; start < from + operations; start += n) {
      fill(start);
      checksum = drain(checksum);
    }
    return checksum;
  };
  return { operations, slices: Math.max(2, (16 * SLICE) / operations), run };
}

/** Keeps n items queued: pops one, and pushes it back later by a random step. */
export function hold(driver: Driver, n: number, shape = (random: number): number => random): Trial {
  const stepCount = Math.max(n, LEAST_PRIORITIES);
  const steps = randomFloats(stepCount + n).map(shape);
  for (let id = 0; id < n; id++) driver.push(id, steps[stepCount + id]);
  const postponeSome = (start: number): number => {
    let checksum = 0;
    for (let i = start; i < start + 1000; i++) checksum += driver.postpone(steps[i]);
    return checksum;
  };
  const run = (slice: number): number => {
    const from = (slice * SLICE) % stepCount;
    let checksum = 0;
    for (let start = from; start < from + SLICE; start += 1000) checksum += postponeSome(start);
    return checksum;
  };
  // A sample turns the whole heap over at least twice.
  return { operations: SLICE, slices: Math.max(16, (2 * n) / SLICE), run };
}

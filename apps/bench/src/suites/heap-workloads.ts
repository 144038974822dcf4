import { PriorityQueueNode } from "@heapworks/intrusive-queue";
import type { Trial } from "../case.js";
import { randomFloats } from "../inputs.js";
import type { Library, Orders } from "./heap-libraries.js";

class Task {
  time = 0.5;
  arrival = 0;
  constructor(readonly id: number) {}
}

export class NodeTask extends PriorityQueueNode {
  time = 0.5;
  arrival = 0;
  constructor(readonly id: number) {
    super();
  }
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
const LEAST_OPERATIONS = 200_000;

interface Driver {
  push(id: number, priority: number): void;
  pop(): number;
  /** Pops an item, pushes it back `step` later, and returns its id. */
  postpone(step: number): number;
}

/** Drives a library by id. Any objects are made beforehand, so that none is charged for allocating them. */
export function driverOf(library: Library, n: number, orders: Orders = BY_TIME): Driver {
  const { push, pop, topPriority } = library;
  const queue = library.create(orders, n);
  if (topPriority) {
    return {
      push: (id, priority) => push(queue, id, priority),
      pop: () => pop(queue),
      postpone: (step) => {
        const priority = (topPriority(queue) as number) + step;
        const id = pop(queue);
        push(queue, id, priority);
        return id;
      },
    };
  }
  const tasks = Array.from({ length: n }, (_, id) => (library.holds === "nodes" ? new NodeTask(id) : new Task(id)));
  const clock = { arrivals: 0 };
  const schedule = (task: Task, time: number): void => {
    task.time = time;
    task.arrival = clock.arrivals++;
    push(queue, task, time);
  };
  return {
    push: (id, priority) => schedule(tasks[id], priority),
    pop: () => pop(queue).id,
    postpone: (step) => {
      const task: Task = pop(queue);
      schedule(task, task.time + step);
      return task.id;
    },
  };
}

/** Pushes n priorities and pops them all. With `mixer` 1 the checksum ignores the order, for inputs that differ. */
export function fillAndDrain(
  driver: Pick<Driver, "push" | "pop">,
  n: number,
  shape = (random: number, _: number): number => random,
  mixer = 31,
): Trial {
  const priorities = randomFloats(Math.max(n, LEAST_OPERATIONS)).map((random, index) => shape(random, index % n));
  const fill = (start: number): void => {
    for (let id = 0; id < n; id++) driver.push(id, priorities[start + id]);
  };
  const drain = (checksum: number): number => {
    for (let i = 0; i < n; i++) checksum = (Math.imul(checksum, mixer) + driver.pop()) | 0;
    return checksum;
  };
  const run = (): number => {
    let checksum = 0;
    for (let start = 0; start < priorities.length; start += n) {
      fill(start);
      checksum = drain(checksum);
    }
    return checksum;
  };
  return { operations: priorities.length, run };
}

/** Keeps n items queued: pops one, and pushes it back later by a random step. */
export function hold(driver: Driver, n: number, shape = (random: number): number => random): Trial {
  const steps = randomFloats(n + Math.max(n, LEAST_OPERATIONS)).map(shape);
  for (let id = 0; id < n; id++) driver.push(id, steps[id]);
  const postponeSome = (start: number): number => {
    let checksum = 0;
    for (let i = start; i < start + 1000; i++) checksum = (checksum + driver.postpone(steps[i])) | 0;
    return checksum;
  };
  const run = (): number => {
    let checksum = 0;
    for (let start = n; start < steps.length; start += 1000)
      checksum = (Math.imul(checksum, 31) + postponeSome(start)) | 0;
    return checksum;
  };
  return { operations: steps.length - n, run };
}

import { setImmediate } from "node:timers/promises";
import { AsyncPriorityQueue, AsyncQueue, SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { SimplePriorityQueue } from "@heapworks/priority-queue";
import { serveWaiters } from "./internals";

const shared = (Queue) => (options) => Queue.create({ type: "int32", maxSize: 64, ...options });

/** `args` gives an enqueue's arguments. With one priority for all, every queue is first in, first out. */
const plain = (item, options = undefined) => [item, options];
const ranked = (item, options = undefined) => [item, 0, options];

export const SHARED = [
  { name: "SharedQueue", Queue: SharedQueue, create: shared(SharedQueue), args: plain },
  { name: "SharedPriorityQueue", Queue: SharedPriorityQueue, create: shared(SharedPriorityQueue), args: ranked },
];

export const BY_PRIORITY = [
  { name: "AsyncPriorityQueue", create: (options) => new AsyncPriorityQueue(options), args: ranked },
  {
    name: "AsyncPriorityQueue.wrap",
    create: ({ order, ...options } = {}) => AsyncPriorityQueue.wrap(new SimplePriorityQueue({ order }), options),
    args: ranked,
  },
  SHARED[1],
];

export const ALL = [
  { name: "AsyncQueue", create: (options) => new AsyncQueue(options), args: plain },
  SHARED[0],
  ...BY_PRIORITY,
];

/** Whether a promise is still unsettled once every waiter of `queue` has tried again, as a wake-up would make it. */
export function isPending(queue, promise) {
  serveWaiters(queue);
  const settled = promise.then(
    () => false,
    () => false,
  );
  // An immediate runs after every pending microtask.
  return Promise.race([settled, setImmediate(true)]);
}

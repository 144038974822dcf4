/** A `compare` for the contracts, which expect what is not a number to be refused. */
export function numbersOnly(a, b) {
  if (typeof a === "number" && typeof b === "number") return a - b;
  throw Object.assign(new TypeError("compare: not a number"), { code: "ERR_INVALID_PRIORITY" });
}

/** Describes a queue to the compare contract. */
export function comparingQueue(name, Class, item, calls) {
  return {
    name,
    make: (options) => new Class(options),
    add: (queue, value) => queue.enqueue(item(), value),
    values: (queue) => [...queue.entries()].map(([, priority]) => priority),
    reads: (queue, item) => [queue.has(item), queue.tryGetPriority(item), queue.tryPeek()],
    calls: {
      dequeue: (queue) => queue.dequeue(),
      update: (queue, value) => queue.updatePriority(queue.unordered()[2], value),
      remove: (queue) => queue.remove(queue.unordered()[2]),
      removeWhere: (queue) => queue.removeWhere((_, priority) => priority % 3 === 0),
      ...calls,
    },
  };
}

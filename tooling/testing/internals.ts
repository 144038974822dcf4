// All that the contract suites know of the packages' private members.

/** The object that holds a stable queue's `nextArrival`. */
export const arrivalCounterOf = (queue) => queue.heap.heap ?? queue.heap;

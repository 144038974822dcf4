import { NumericIdHeap, signOf } from "@heapworks/heap-core/internal";
import { IntrusiveQueue, type IntrusiveQueueOptions } from "./intrusive-queue.js";
import type { PriorityQueueNode } from "./priority-queue-node.js";

/**
 * A queue of your own node objects by numeric priority, made for pathfinding. Ties leave in any order.
 * Once it has room, enqueuing, dequeuing, moving and removing allocate nothing.
 *
 * @example
 * ```ts
 * import { FastPriorityQueue, PriorityQueueNode } from "@heapworks/intrusive-queue";
 *
 * const [near, far] = [new PriorityQueueNode(), new PriorityQueueNode()];
 * const open = new FastPriorityQueue();
 * open.enqueue(near, 1);
 * open.enqueue(far, 9);
 * open.updatePriority(far, 0.5);
 * console.log(open.dequeue() === far); // true
 * ```
 */
export class FastPriorityQueue<N extends PriorityQueueNode> extends IntrusiveQueue<N, number> {
  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options: IntrusiveQueueOptions = {}) {
    super(
      "FastPriorityQueue",
      options,
      (capacity) => new NumericIdHeap(capacity, signOf("FastPriorityQueue", options.order), false),
    );
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "FastPriorityQueue";
  }
}

import { NumericIdHeap, signOf } from "@heapworks/heap-core/internal";
import { IntrusiveQueue, type IntrusiveQueueOptions } from "./intrusive-queue.js";
import type { PriorityQueueNode } from "./priority-queue-node.js";

/**
 * A queue of your own node objects by numeric priority, in which ties leave first in, first out.
 * Once it has room, enqueuing, dequeuing, moving and removing allocate nothing.
 *
 * @example
 * ```ts
 * import { PriorityQueueNode, StablePriorityQueue } from "@heapworks/intrusive-queue";
 *
 * const [early, late] = [new PriorityQueueNode(), new PriorityQueueNode()];
 * const turns = new StablePriorityQueue();
 * turns.enqueue(early, 7);
 * turns.enqueue(late, 7);
 * console.log(turns.dequeue() === early); // true
 * ```
 */
export class StablePriorityQueue<N extends PriorityQueueNode> extends IntrusiveQueue<N, number> {
  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options: IntrusiveQueueOptions = {}) {
    super(
      "StablePriorityQueue",
      options,
      (capacity) => new NumericIdHeap(capacity, signOf("StablePriorityQueue", options.order), true),
    );
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "StablePriorityQueue";
  }
}

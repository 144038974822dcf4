/**
 * The base class of the items of an intrusive queue. A node remembers its place, so the queue finds it with no
 * hashing. It is in one queue at a time, and may join any other once it has left, by `clear()` too.
 *
 * @example
 * ```ts
 * import { FastPriorityQueue, PriorityQueueNode } from "@heapworks/intrusive-queue";
 *
 * class Cell extends PriorityQueueNode {
 *   cost = 0;
 * }
 *
 * const cell = new Cell();
 * new FastPriorityQueue<Cell>().enqueue(cell, 2.5);
 * console.log(cell.priority); // 2.5
 * ```
 */
export class PriorityQueueNode<P = number> {
  /**
   * The priority that a queue last gave this node; `NaN` before the first. It stays when the node leaves.
   * Queues keep their own copy, so writing to it moves nothing: call `updatePriority`. O(1).
   */
  readonly priority: P = NaN as P;

  /**
   * The node's slot in its queue, or -1. A plain property, so that every build of the package sees the same one.
   * It is no part of the public API.
   * @hidden
   */
  readonly heapworksSlot: number = -1;
}

import { isNumericPriority, signOf, UnstableIdHeap } from "@heapworks/heap-core/internal";
import { type IntrusiveQueueOptions, NodeQueue } from "./node-queue.js";
import { type PriorityQueueNode, SLOT, type Slotted } from "./priority-queue-node.js";
import { refuseEmpty, refuseFrozen } from "./refusals.js";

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
export class FastPriorityQueue<N extends PriorityQueueNode> extends NodeQueue<N, number, UnstableIdHeap> {
  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options: IntrusiveQueueOptions = {}) {
    super(
      "FastPriorityQueue",
      options,
      (capacity) => new UnstableIdHeap(capacity, signOf("FastPriorityQueue", options.order)),
    );
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "FastPriorityQueue";
  }

  enqueue(node: N, priority: number): void {
    if (
      (node as N & Slotted<number>)?.[SLOT] !== -1 ||
      this.heap.size === this.items.length ||
      !isNumericPriority(priority)
    )
      this.prepare(node, priority);
    const { heap } = this;
    const slot = heap.ids[heap.size];
    try {
      (node as { priority: number }).priority = priority;
      (node as N & Slotted<number>)[SLOT] = slot;
    } catch (cause) {
      refuseFrozen("enqueue", cause);
    }
    heap.place(slot, priority);
    this.items[slot] = node;
  }

  dequeue(): N {
    const { heap, items } = this;
    const last = heap.size - 1;
    if (last < 0) refuseEmpty("dequeue");
    const slot = heap.ids[0];
    const node = items[slot];
    heap.sink(0, last, last);
    heap.release(slot);
    items[slot] = undefined as never;
    try {
      (node as N & Slotted<number>)[SLOT] = -1;
    } catch {
      // A frozen node leaves all the same.
    }
    return node;
  }

  tryDequeue(): N | undefined {
    return this.heap.size > 0 ? this.dequeue() : undefined;
  }

  updatePriority(node: N, priority: number): void {
    if (!(this.has(node) && isNumericPriority(priority))) this.refuseUpdate(node, priority);
    try {
      (node as { priority: number }).priority = priority;
    } catch (cause) {
      refuseFrozen("updatePriority", cause);
    }
    this.heap.place((node as N & Slotted<number>)[SLOT], priority);
  }
}

import { isNumericPriority, NO_OPTIONS, signOf } from "@heapworks/checks";
import { UnstableIdHeap } from "@heapworks/heap-core/internal";
import { type IntrusiveQueueOptions, NodeQueue } from "./node-queue.js";
import { SLOT as IMPORTED_SLOT, type PriorityQueueNode, type Slotted } from "./priority-queue-node.js";
import { refuseEmpty, refuseFrozen } from "./refusals.js";

/** V8 compiles a constant of this module into the code, but loads an import at each use. */
const SLOT: typeof IMPORTED_SLOT = IMPORTED_SLOT;

/**
 * A queue of your own node objects by numeric priority, made for pathfinding. Ties leave in any order.
 * Once it has room, enqueuing, dequeuing, moving and removing make no objects. The engine may still box a fractional
 * priority, in 16 bytes, at a call that it has not inlined.
 *
 * @example
 * ```ts
 * import {
 *   FastPriorityQueue,
 *   PriorityQueueNode,
 * } from "@heapworks/intrusive-queue";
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
  constructor(options: IntrusiveQueueOptions = NO_OPTIONS) {
    super("FastPriorityQueue", options, new UnstableIdHeap(signOf("FastPriorityQueue", options?.order)));
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "FastPriorityQueue";
  }

  enqueue(node: N, priority: number): void {
    if (
      (node as N & Slotted<number>)?.[SLOT] !== -1 ||
      this.heap.size === this.room ||
      typeof priority !== "number" ||
      priority !== priority
    )
      this.prepare(node, priority);
    const { heap } = this;
    const slot = heap.ids[heap.size];
    // The key goes by its cell, since a float that is passed to a call may be boxed. It goes first, so that a frozen
    // queue marks no node.
    heap.keys[heap.size] = priority * heap.sign;
    try {
      (node as { priority: number }).priority = priority;
      (node as N & Slotted<number>)[SLOT] = slot;
    } catch (cause) {
      heap.keys[heap.size] = Infinity;
      refuseFrozen("enqueue", cause);
    }
    this.items[slot] = node;
    heap.rise(heap.size++, slot);
  }

  dequeue(): N {
    return this.tryDequeue() ?? refuseEmpty("dequeue");
  }

  tryDequeue(): N | undefined {
    const { heap, items } = this;
    if (heap.size === 0) return undefined;
    const slot = heap.ids[0];
    const node = items[slot];
    items[slot] = undefined as never;
    heap.removeFirst();
    try {
      (node as N & Slotted<number>)[SLOT] = -1;
    } catch {
      // A frozen node leaves all the same.
    }
    return node;
  }

  updatePriority(node: N, priority: number): void {
    const slot = (node as N & Slotted<number>)?.[SLOT];
    if (
      !(
        slot >= 0 &&
        slot < this.items.length &&
        this.items[slot] === node &&
        typeof priority === "number" &&
        priority === priority
      )
    )
      this.checkUpdate(node, priority);
    try {
      (node as { priority: number }).priority = priority;
    } catch (cause) {
      refuseFrozen("updatePriority", cause);
    }
    const { heap } = this;
    const hole = heap.positions[slot];
    const key = priority * heap.sign;
    const rises = key < heap.keys[hole];
    heap.keys[hole] = key;
    if (rises) heap.rise(hole, slot);
    else heap.sink(hole, hole, heap.size);
  }

  /** The rare part of `updatePriority`, which only a queue behind a deep proxy gets past. */
  private checkUpdate(node: N, priority: number): void {
    if (!(this.has(node) && isNumericPriority(priority))) this.refuseUpdate(node, priority);
  }
}

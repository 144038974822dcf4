import { isNumericPriority, NO_OPTIONS, signOf } from "@heapworks/checks";
import { StableIdHeap } from "@heapworks/heap-core/internal";
import { type IntrusiveQueueOptions, NodeQueue } from "./node-queue.js";
import { SLOT as IMPORTED_SLOT, type PriorityQueueNode, type Slotted } from "./priority-queue-node.js";
import { refuseEmpty, refuseFrozen } from "./refusals.js";

/** V8 compiles a constant of this module into the code, but loads an import at each use. */
const SLOT: typeof IMPORTED_SLOT = IMPORTED_SLOT;

/**
 * A queue of your own node objects by numeric priority, in which ties leave first in, first out.
 * Once it has room, enqueuing, dequeuing, moving and removing make no objects. The engine may still box a fractional
 * priority, in 16 bytes, at a call that it has not inlined.
 *
 * @example
 * ```ts
 * import {
 *   PriorityQueueNode,
 *   StablePriorityQueue,
 * } from "@heapworks/intrusive-queue";
 *
 * const [early, late] = [
 *   new PriorityQueueNode(),
 *   new PriorityQueueNode(),
 * ];
 * const turns = new StablePriorityQueue();
 * turns.enqueue(early, 7);
 * turns.enqueue(late, 7);
 * console.log(turns.dequeue() === early); // true
 * ```
 */
export class StablePriorityQueue<N extends PriorityQueueNode> extends NodeQueue<N, number, StableIdHeap> {
  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options: IntrusiveQueueOptions = NO_OPTIONS) {
    super("StablePriorityQueue", options, new StableIdHeap(signOf("StablePriorityQueue", options?.order)));
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "StablePriorityQueue";
  }

  enqueue(node: N, priority: number): void {
    if ((node as N & Slotted<number>)?.[SLOT] !== -1 || this.heap.size === this.room || !isNumericPriority(priority))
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
    heap.add(slot);
    this.items[slot] = node;
  }

  dequeue(): N {
    const { heap, items } = this;
    const last = heap.size - 1;
    if (last < 0) refuseEmpty("dequeue");
    const slot = heap.ids[0];
    const node = items[slot];
    items[slot] = undefined as never;
    heap.sink(0, last, last);
    heap.release(slot);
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

  /**
   * Iterates over a snapshot of the `[item, priority]` pairs, oldest first. A queue that is filled from them behaves as this
   * one does, after later changes of priority too, so this is how to save a simulation. O(n log n).
   */
  entriesByArrival(): IterableIterator<[N, number]> {
    return this.byArrival();
  }
}

import { checkNoStrayCompare, NO_OPTIONS, refuseNoPriority, signOf } from "@heapworks/checks";
import type { Compare } from "@heapworks/heap-core";
import type { IdHeap } from "@heapworks/heap-core/internal";
import type { IntrusiveQueueOptions, PriorityQueueNode } from "@heapworks/intrusive-queue";
import { NodeQueue, refuseEmpty, refuseFrozen, SLOT, type Slotted } from "@heapworks/intrusive-queue/internal";
import { Ordering } from "./ordering.js";

/** Options of {@link GenericPriorityQueue}. */
export interface GenericPriorityQueueOptions<P> extends IntrusiveQueueOptions {
  /** Orders the priorities. Without it they must be all numbers, all strings, all bigints or all Dates. */
  compare?: Compare<P> | undefined;
}

/**
 * A queue of your own node objects by any type of priority, in which ties leave first in, first out.
 *
 * A Date is ordered by its time at the call. It is read back as the same object while it still shows that time, and
 * otherwise as a new Date. With `compare`, that holds for plain Dates; do not
 * edit any other priority while it is queued.
 *
 * An error from `compare` passes through any call and leaves the queue as it was. A `compare` that returns a
 * non-number, or changes or lists the queue, gets `ERR_INVALID_ARGUMENT`.
 *
 * @example
 * ```ts
 * import {
 *   GenericPriorityQueue,
 *   PriorityQueueNode,
 * } from "@heapworks/priority-queue";
 *
 * class Job extends PriorityQueueNode<[number, number]> {}
 *
 * const jobs = new GenericPriorityQueue<Job>({
 *   compare: (a, b) => a[0] - b[0] || a[1] - b[1],
 * });
 * jobs.enqueue(new Job(), [1, 9]);
 * jobs.enqueue(new Job(), [1, 2]);
 * console.log(jobs.dequeue().priority); // [ 1, 2 ]
 * ```
 */
export class GenericPriorityQueue<N extends PriorityQueueNode<P>, P = N["priority"]> extends NodeQueue<
  N,
  P,
  IdHeap<P>
> {
  private readonly ordering: Ordering<P>;

  /**
   * Makes an empty queue. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options?: GenericPriorityQueueOptions<P>);
  constructor(options: GenericPriorityQueueOptions<P> = NO_OPTIONS, stray?: unknown) {
    const call = "GenericPriorityQueue";
    checkNoStrayCompare(call, stray);
    const ordering = new Ordering(call, signOf(call, options?.order), options?.compare);
    super(call, options, ordering.blank(), ["capacity", "maxSize", "order", "compare"]);
    this.ordering = ordering;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "GenericPriorityQueue";
  }

  enqueue(node: N, priority: P): void {
    if (arguments.length < 2) refuseNoPriority("enqueue");
    if ((node as N & Slotted<P>)?.[SLOT] !== -1 || this.heap.size === this.room || !this.heap.accepts(priority))
      this.prepare(node, priority);
    const previous = node.priority;
    const { heap } = this;
    const slot = heap.ids[heap.size];
    try {
      (node as { priority: P }).priority = priority;
      (node as N & Slotted<P>)[SLOT] = slot;
    } catch (cause) {
      refuseFrozen("enqueue", cause);
    }
    try {
      heap.place(slot, priority);
    } catch (error) {
      Reflect.set(node, "priority", previous);
      Reflect.set(node, SLOT, -1);
      throw error;
    }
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
      (node as N & Slotted<P>)[SLOT] = -1;
    } catch {
      // A frozen node leaves all the same.
    }
    return node;
  }

  tryDequeue(): N | undefined {
    return this.heap.size > 0 ? this.dequeue() : undefined;
  }

  updatePriority(node: N, priority: P): void {
    if (!(this.has(node) && this.heap.accepts(priority))) this.refuseUpdate(node, priority);
    const previous = node.priority;
    try {
      (node as { priority: P }).priority = priority;
    } catch (cause) {
      refuseFrozen("updatePriority", cause);
    }
    try {
      this.heap.place((node as N & Slotted<P>)[SLOT], priority);
    } catch (error) {
      (node as { priority: P }).priority = previous;
      throw error;
    }
  }

  /**
   * Iterates over a snapshot of the `[item, priority]` pairs, oldest first. A queue that is filled from them behaves as this
   * one does, after later changes of priority too, so this is how to save a simulation. O(n log n).
   */
  entriesByArrival(): IterableIterator<[N, P]> {
    return this.byArrival();
  }

  protected override heapFor(call: string, priority: P): IdHeap<P> {
    return this.ordering.heapFor(call, priority, this.heap);
  }
}

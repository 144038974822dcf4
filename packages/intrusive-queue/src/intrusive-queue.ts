import type { Order } from "@heapworks/heap-core";
import {
  checkCount,
  checkMaxSize,
  checkOptions,
  codedError,
  grownCapacity,
  type IdHeap,
  refuse,
} from "@heapworks/heap-core/internal";
import { AddressableQueue } from "./addressable-queue.js";
import type { PriorityQueueNode } from "./priority-queue-node.js";

/** Options of the queues of nodes. */
export interface IntrusiveQueueOptions {
  /** Nodes to make room for at once; the queue still grows past it, up to `maxSize`. */
  capacity?: number;
  /** The most nodes that the queue takes. Default `Infinity`. */
  maxSize?: number;
  /** Which end leaves first. Default `"min"`. */
  order?: Order;
}

/** A node as its queue sees it. */
type Writable<P> = { -readonly [K in keyof PriorityQueueNode<P>]: PriorityQueueNode<P>[K] };

/** A queue whose items carry their own slot number. */
export abstract class IntrusiveQueue<N extends PriorityQueueNode<P>, P> extends AddressableQueue<N, P> {
  private readonly bound: number;

  /** `makeHeap` runs once `options` is known to be an object of the usual names and those in `more`. */
  protected constructor(
    call: string,
    options: IntrusiveQueueOptions,
    makeHeap: (capacity: number) => IdHeap<P>,
    more: string[] = [],
  ) {
    checkOptions(call, options, ["capacity", "maxSize", "order", ...more]);
    const { capacity = 0 } = options;
    const maxSize = checkMaxSize(call, options.maxSize);
    super(makeHeap(Math.min(checkCount(call, "capacity", capacity), maxSize)));
    this.bound = maxSize;
  }

  /** How many nodes fit before the queue next grows. O(1). */
  get capacity(): number {
    return this.items.length;
  }

  /** The most nodes that the queue takes; `Infinity` if it has no bound. O(1). */
  get maxSize(): number {
    return this.bound;
  }

  /**
   * Adds a node that is in no queue. O(log n).
   * @throws `ERR_ALREADY_QUEUED` if it is in this queue or another, `ERR_FULL` at `maxSize`,
   * `ERR_INVALID_PRIORITY` for a priority that the queue cannot order, `ERR_INVALID_ARGUMENT` for an item that is
   * not a node, `ERR_TOO_LARGE` past 2^24 entries.
   */
  enqueue(node: N, priority: P): void {
    if (node?.heapworksSlot !== -1 || this.heap.size === this.items.length || !this.heap.accepts(priority)) {
      this.prepare(node, priority);
    }
    const { heap } = this;
    const slot = heap.ids[heap.size];
    // This write throws for a frozen node while nothing has changed yet.
    (node as Writable<P>).heapworksSlot = -1;
    heap.insert(slot, priority);
    this.items[slot] = node;
    (node as Writable<P>).heapworksSlot = slot;
    (node as Writable<P>).priority = priority;
  }

  /**
   * Sets the room to `capacity` nodes, or `maxSize` if that is less: more to prepare, less to give memory back.
   * O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` below `size`, `ERR_TOO_LARGE` above 2^24.
   */
  resize(capacity: number): void {
    this.rebuild(this.heap.blank(Math.min(checkCount("resize", "capacity", capacity, this.size), this.bound)));
    for (let slot = 0; slot < this.size; slot++) (this.items[slot] as Writable<P>).heapworksSlot = slot;
  }

  /** Whether `node` is in this queue. O(1), with no hashing. */
  override has(node: N): boolean {
    if (!node) return false;
    // Turns -1 into 0, where another item or none sits, so that no branch depends on the answer.
    const slot = node.heapworksSlot ^ (node.heapworksSlot >> 31);
    return slot < this.items.length && this.items[slot] === node;
  }

  protected find(node: N): number {
    return this.has(node) ? node.heapworksSlot : -1;
  }

  protected left(node: N): void {
    (node as Writable<P>).heapworksSlot = -1;
  }

  protected identity(slot: number): N {
    return this.items[slot];
  }

  protected override move(call: string, node: N, priority: P): boolean {
    if (!super.move(call, node, priority)) return false;
    (node as Writable<P>).priority = priority;
    return true;
  }

  /** The rare part of `enqueue`: refuses the call, or makes the queue ready for it. */
  private prepare(node: N, priority: P): void {
    if (typeof node?.heapworksSlot !== "number") refuse("enqueue", "the item", "a PriorityQueueNode", node);
    if (node.heapworksSlot !== -1) {
      const problem = this.has(node) ? "this queue; use updatePriority" : "another queue; remove it there first";
      throw codedError("ERR_ALREADY_QUEUED", "enqueue", `the node is already in ${problem}`);
    }
    if (this.size === this.bound) {
      throw codedError(
        "ERR_FULL",
        "enqueue",
        `the queue is at its maxSize of ${this.size}; dequeue first, or raise it`,
      );
    }
    if (!this.heap.accepts(priority)) this.heap = this.heapFor("enqueue", priority);
    if (this.size === this.capacity) this.grow(Math.min(grownCapacity("enqueue", this.size + 1), this.bound));
  }
}

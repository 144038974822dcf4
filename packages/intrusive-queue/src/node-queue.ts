import {
  checkCount,
  checkMaxSize,
  checkOptions,
  codedError,
  NO_OPTIONS,
  OrderedCollection,
  refuse,
  refusePriority,
  selfGetter,
} from "@heapworks/checks";
import type { Order } from "@heapworks/heap-core";
import { CELLS, grownItems, growthOf, type IdHeap, itemsWithRoom, newItems } from "@heapworks/heap-core/internal";
import type { PriorityQueue } from "./priority-queue.js";
import { type PriorityQueueNode, SLOT, type Slotted } from "./priority-queue-node.js";
import { refuseEmpty, refuseFrozen, refuseMissing } from "./refusals.js";
import { entriesOf, itemsOf, slotsWhere } from "./slots.js";

/** Options of the queues of nodes. */
export interface IntrusiveQueueOptions {
  /** Nodes to make room for at once; the queue still grows past it, up to `maxSize`. */
  capacity?: number | undefined;
  /** The most nodes that the queue takes. Default `Infinity`. */
  maxSize?: number | undefined;
  /** Which end leaves first. Default `"min"`. */
  order?: Order | undefined;
}

const NODE_QUEUE_OPTIONS: readonly string[] = ["capacity", "maxSize", "order"];

/**
 * What the queues of nodes share: everything but adding, taking and moving. Each subclass has its own copy of those,
 * so that the engine compiles them for one kind of heap. A node carries the number of its slot; see `slots.ts`.
 */
export abstract class NodeQueue<N extends PriorityQueueNode<P>, P, H extends IdHeap<P>>
  extends OrderedCollection<N, [N, P]>
  implements PriorityQueue<N, P>
{
  protected heap: H;
  /** The node in each slot, and `undefined` in a free one. */
  protected items: N[] = newItems();
  /** The capacity. The arrays may have a few more cells. */
  protected room: number = CELLS;
  private bound: number = Infinity;
  private readonly raw: () => this = selfGetter(this);

  protected constructor(call: string, options: IntrusiveQueueOptions, heap: H, known = NODE_QUEUE_OPTIONS) {
    super();
    this.heap = heap;
    if (options !== NO_OPTIONS) this.configure(call, options, known);
  }

  /**
   * Adds a node that is in no queue. O(log n).
   * @throws `ERR_ALREADY_QUEUED` if it is in this queue or another, `ERR_FULL` at `maxSize`,
   * `ERR_INVALID_PRIORITY` for a priority that the queue cannot order, `ERR_INVALID_ARGUMENT` for an item that is
   * not a node or is frozen, `ERR_TOO_LARGE` past 2^24 entries.
   */
  abstract enqueue(node: N, priority: P): void;
  abstract dequeue(): N;
  abstract tryDequeue(): N | undefined;
  abstract updatePriority(node: N, priority: P): void;

  get size(): number {
    return this.heap.size;
  }

  /** How many nodes fit before the queue next grows. O(1). */
  get capacity(): number {
    return this.room;
  }

  /** The most nodes that the queue takes; `Infinity` if it has no bound. O(1). */
  get maxSize(): number {
    return this.bound;
  }

  dequeueEntry(): [N, P] {
    return this.tryDequeueEntry() ?? refuseEmpty("dequeueEntry");
  }

  tryDequeueEntry(): [N, P] | undefined {
    const entry = this.tryPeekEntry();
    if (entry) this.dequeue();
    return entry;
  }

  peek(): N {
    return this.tryPeek() ?? refuseEmpty("peek");
  }

  tryPeek(): N | undefined {
    return this.heap.size > 0 ? this.items[this.heap.ids[0]] : undefined;
  }

  peekEntry(): [N, P] {
    return this.tryPeekEntry() ?? refuseEmpty("peekEntry");
  }

  tryPeekEntry(): [N, P] | undefined {
    const { heap } = this;
    return heap.size > 0 ? [this.items[heap.ids[0]], heap.priorityAt(0)] : undefined;
  }

  /** Whether `node` is in this queue. O(1), with no hashing. */
  has(node: N): boolean {
    if (!node) return false;
    const slot = slotOf(node);
    return slot >= 0 && slot < this.items.length && (this.items[slot] === node || this.raw().items[slot] === node);
  }

  getPriority(node: N): P {
    return this.has(node) ? this.heap.priorityOf(slotOf(node)) : refuseMissing("getPriority", node);
  }

  tryGetPriority(node: N): P | undefined {
    return this.has(node) ? this.heap.priorityOf(slotOf(node)) : undefined;
  }

  tryUpdatePriority(node: N, priority: P): boolean {
    if (!(this.has(node) && this.heap.accepts(priority))) return this.cannotMove("tryUpdatePriority", priority);
    this.updatePriority(node, priority);
    return true;
  }

  remove(node: N): void {
    if (!this.tryRemove(node)) refuseMissing("remove", node);
  }

  tryRemove(node: N): boolean {
    if (!this.has(node)) return false;
    const slot = slotOf(node);
    this.heap.remove(slot);
    this.vacate(slot);
    return true;
  }

  removeWhere(predicate: (node: N, priority: P) => boolean): number {
    // A node is in the queue at most once, so it is its entry's identity.
    const [kept, accepted] = slotsWhere(predicate, () => [this.items, this.heap, (slot) => this.items[slot]]);
    if (accepted.length > 0) this.heap.retain(kept, accepted);
    for (const slot of accepted) this.vacate(slot);
    return accepted.length;
  }

  clear(): void {
    const { size, ids } = this.heap;
    this.heap.clear();
    for (let position = 0; position < size; position++) this.vacate(ids[position]);
  }

  /**
   * Sets the room to `capacity` nodes, or `maxSize` if that is less: more to prepare, less to give memory back.
   * O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` below `size` or if a node is frozen, `ERR_TOO_LARGE` above 2^24.
   */
  resize(capacity: number): void {
    const room = Math.min(checkCount("resize", "capacity", capacity, this.size), this.bound);
    const slots = this.heap.members();
    const heap = this.heap.copy(slots, this.heap.blank().reserve(room)) as H;
    try {
      // Every node is about to be renumbered, so each must first show that it can be written to.
      for (const slot of slots) (this.items[slot] as N & Slotted<P>)[SLOT] = slot;
    } catch (cause) {
      refuseFrozen("resize", cause);
    }
    this.heap = heap;
    this.items = itemsWithRoom(itemsOf(this.items, slots), room);
    this.room = room;
    for (let slot = 0; slot < slots.length; slot++) (this.items[slot] as N & Slotted<P>)[SLOT] = slot;
  }

  isValid(): boolean {
    return this.heap.isValid();
  }

  entries(): IterableIterator<[N, P]> {
    return entriesOf(this.items, this.heap, this.heap.first(Infinity)).values();
  }

  unordered(): N[] {
    return itemsOf(this.items, this.heap.members());
  }

  *drain(): IterableIterator<N> {
    while (this.heap.size > 0) yield this.dequeue();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [N, P][] {
    return [...this.entries()];
  }

  protected first(count: number): N[] {
    return itemsOf(this.items, this.heap.first(count));
  }

  protected byArrival(): IterableIterator<[N, P]> {
    return entriesOf(this.items, this.heap, this.heap.byArrival()).values();
  }

  /** The rare part of `enqueue`: refuses the call, or makes the queue ready for it. */
  protected prepare(node: N, priority: P): void {
    if (typeof (node as N & Slotted<P>)?.[SLOT] !== "number")
      refuse("enqueue", "the item", "a PriorityQueueNode", node);
    if (slotOf(node) !== -1) {
      // A node that was frozen in a queue has kept its slot number, though it may have left.
      if (Object.isFrozen(node) && !this.has(node)) refuseFrozen("enqueue", undefined);
      const problem = this.has(node)
        ? "this queue; use updatePriority"
        : "another queue; remove it there first. If this is a proxy of a queued node, as reactive state gives, or was assigned from one, pass that node itself";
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
    if (this.size < this.room) return;
    if (this.size === this.items.length) {
      const cells = Math.min(growthOf("enqueue", this.size), this.bound - this.size);
      this.heap.grow(cells);
      this.items = grownItems(this.raw().items, cells);
    }
    this.room = Math.min(this.items.length, this.bound);
  }

  /** Returns a heap that accepts `priority`, which the present one does not, or throws. */
  protected heapFor(call: string, priority: P): H {
    refusePriority(call, priority);
  }

  /** The rare part of `updatePriority`: throws for a bad priority, or else for a node that is not here. */
  protected refuseUpdate(node: N, priority: P): never {
    this.cannotMove("updatePriority", priority);
    refuseMissing("updatePriority", node);
  }

  private configure(call: string, options: IntrusiveQueueOptions, known: readonly string[]): void {
    checkOptions(call, options, known);
    const { capacity = CELLS, maxSize } = options;
    this.bound = checkMaxSize(call, maxSize);
    this.room = Math.min(checkCount(call, "capacity", capacity), this.bound);
    if (this.room <= CELLS) return;
    this.heap.reserve(this.room);
    this.items = itemsWithRoom([], this.room);
  }

  private cannotMove(call: string, priority: P): false {
    if (!this.heap.accepts(priority)) this.heapFor(call, priority);
    return false;
  }

  private vacate(slot: number): void {
    const node = this.items[slot];
    this.items[slot] = undefined as never;
    try {
      (node as N & Slotted<P>)[SLOT] = -1;
    } catch {
      // A frozen node leaves all the same, since `has` asks the slot.
    }
  }
}

function slotOf(node: object): number {
  return (node as Slotted<unknown>)[SLOT];
}

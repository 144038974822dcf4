import { Collection, checkCount, checkOptions, codedError } from "@heapworks/checks";
import type { NumericHeapOptions } from "./flat-heap.js";
import { UnstableIdHeap } from "./id-heaps/unstable-id-heap.js";
import { isNumericPriority, refusePriority, signOf } from "./order.js";
import { grownCapacity } from "./storage.js";

/** Higher than the other heaps' limit, since this one is typed arrays alone, and maps and road networks are large. */
const MAX_IDS = 268_435_456;

/**
 * A heap of integer ids whose priorities can change: the one for Dijkstra and A* over numbered nodes.
 * Ids run from 0 to 2^28 - 1, and memory grows with the highest one used. Ties leave in any order.
 * Once it has room, no call but the reading methods allocates.
 *
 * @fact listing the ids in the order they would leave. O(n log n).
 * @example
 * ```ts
 * import { IndexedHeap } from "@heapworks/heap-core";
 *
 * const open = new IndexedHeap({ capacity: 100 });
 * open.push(7, 3.5);
 * open.push(42, 9);
 * open.set(42, 1); // a shorter way to node 42
 * console.log(open.pop()); // 42
 * ```
 */
export class IndexedHeap extends Collection<number, [number, number]> {
  private readonly heap: UnstableIdHeap;

  /**
   * Makes an empty heap, with room for the ids below `capacity`. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^28.
   */
  constructor(options: NumericHeapOptions = {}) {
    super();
    checkOptions("IndexedHeap", options, ["capacity", "order"]);
    const { capacity = 0, order } = options;
    checkCount("IndexedHeap", "capacity", capacity, 0, MAX_IDS);
    this.heap = new UnstableIdHeap(capacity, signOf("IndexedHeap", order));
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "IndexedHeap";
  }

  get size(): number {
    return this.heap.size;
  }

  /**
   * Adds an id that is not in the heap. O(log n).
   * @throws `ERR_ALREADY_QUEUED` if it is, and what {@link set} throws.
   */
  push(id: number, priority: number): void {
    const { heap } = this;
    if (
      !(
        typeof id === "number" &&
        heap.positions[id] === -1 &&
        heap.size < heap.ids.length &&
        isNumericPriority(priority)
      )
    ) {
      if (this.has(id)) refuseQueued(id);
      this.prepare("push", id, priority);
    }
    heap.place(id, priority);
  }

  /**
   * Adds an id, or moves it up or down to a new priority. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number, `ERR_INVALID_ARGUMENT` for an id that is not an
   * integer from 0, `ERR_TOO_LARGE` for one from 2^28.
   */
  set(id: number, priority: number): void {
    const { heap } = this;
    // Only a valid id that has room reads a number.
    if (
      !(
        typeof id === "number" &&
        heap.positions[id] >= -1 &&
        heap.size < heap.ids.length &&
        isNumericPriority(priority)
      )
    ) {
      this.prepare("set", id, priority);
    }
    heap.place(id, priority);
  }

  /** Removes and returns the first id, or `undefined` if there is none. O(log n). */
  pop(): number | undefined {
    const { heap } = this;
    const last = heap.size - 1;
    if (last < 0) return undefined;
    const id = heap.ids[0];
    heap.sink(0, last, last);
    heap.release(id);
    return id;
  }

  /** Returns the first id, or `undefined` if there is none. O(1). */
  peek(): number | undefined {
    return this.heap.size === 0 ? undefined : this.heap.ids[0];
  }

  /** Returns the priority of the first id, or `undefined` if there is none. O(1). */
  peekPriority(): number | undefined {
    const heap = this.heap;
    // When empty, `peek` gives the `undefined`. V8 drops a call that never ran, and then need not box the number.
    return heap.size === 0 ? (this.peek() as undefined) : heap.priorityAt(0);
  }

  /** Whether `id` is in the heap. O(1). */
  has(id: number): boolean {
    return typeof id === "number" && this.heap.positions[id] >= 0;
  }

  /** Returns the priority of `id`, or `undefined` if it is not in the heap. O(1). */
  getPriority(id: number): number | undefined {
    return this.has(id) ? this.heap.priorityOf(id) : undefined;
  }

  /** Removes `id`, and returns whether it was in the heap. O(log n). */
  remove(id: number): boolean {
    if (!this.has(id)) return false;
    this.heap.remove(id);
    return true;
  }

  /** Removes every id and keeps the memory. O(n). */
  clear(): void {
    this.heap.clear();
  }

  /** Gives back the memory that the present ids do not need. O(n + the highest id). */
  trim(): void {
    this.heap.resize(
      this.size,
      this.unordered().reduce((count, id) => Math.max(count, id + 1), 0),
    );
  }

  /** Returns the ids as a new array, in no particular order. O(n). */
  unordered(): number[] {
    return this.heap.members();
  }

  /** Iterates over a snapshot of the `[id, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[number, number]> {
    return this.toArray()
      .map((id): [number, number] => [id, this.heap.priorityOf(id)])
      .values();
  }

  /** Pops an id at each step until the heap is empty, ids added meanwhile included. O(log n) a step. */
  *drain(): IterableIterator<number> {
    while (this.size) yield this.pop() as number;
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [number, number][] {
    return [...this.entries()];
  }

  protected first(count: number): number[] {
    return this.heap.first(count);
  }

  /** The rare part of `push` and `set`: refuses the call, or makes room for it. */
  private prepare(call: string, id: number, priority: number): void {
    if (!isNumericPriority(priority)) refusePriority(call, priority);
    checkCount(call, "id", id, 0, MAX_IDS - 1);
    if (this.has(id)) return;
    const { heap } = this;
    const fit = (needed: number, room: number): number => (needed > room ? grownCapacity(call, needed, MAX_IDS) : room);
    heap.resize(fit(heap.size + 1, heap.ids.length), fit(id + 1, heap.positions.length));
  }
}

function refuseQueued(id: number): never {
  throw codedError("ERR_ALREADY_QUEUED", "push", `id ${id} is in the heap already; use set to change its priority`);
}

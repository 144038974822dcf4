import {
  checkCount,
  checkOptions,
  checkPriority,
  codedError,
  isNumericPriority,
  NO_OPTIONS,
  OrderedCollection,
  signOf,
  twinOf,
} from "@heapworks/checks";
import type { NumericHeapOptions } from "./array-heap.js";
import { isFew, leadingPositions } from "./leading.js";
import { leastChild, PADDING } from "./least-child.js";
import { popItems } from "./pop-all.js";
import { copiedInto, float64s, int32s } from "./typed-storage.js";

/** Higher than the other heaps' limit, since this one is typed arrays alone, and maps and road networks are large. */
const MAX_IDS = 268_435_456;
const LEAST_CAPACITY = 16;

/**
 * A heap of integer ids whose priorities can change: the one for Dijkstra and A* over numbered nodes.
 * Ids run from 0 to 2^28 - 1, and memory grows with the highest one used. Ties leave in any order.
 * Once it has room, only the methods that list it make objects.
 *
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
export class IndexedHeap extends OrderedCollection<number, [number, number]> {
  /** Laid out as `least-child.ts` says. Each push moves the padding on, so that new memory needs no filling. */
  private keys: Float64Array;
  /** The id at each position. Its length is the capacity. */
  private ids: Int32Array;
  /** For each id, its position plus 1, or 0 if it is not in the heap. */
  private ordinals: Int32Array;
  private count = 0;
  private sign: number;

  /**
   * Makes an empty heap, with room for the ids below `capacity`. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^28.
   */
  constructor(options: NumericHeapOptions = NO_OPTIONS) {
    super();
    if (options !== NO_OPTIONS) checkOptions("IndexedHeap", options, ["capacity", "order"]);
    const { capacity = 0, order } = options;
    const room = Math.max(checkCount("IndexedHeap", "capacity", capacity, 0, MAX_IDS), LEAST_CAPACITY);
    this.sign = signOf("IndexedHeap", order);
    this.keys = float64s(room + PADDING);
    this.ids = int32s(room);
    this.ordinals = int32s(room);
    this.pad();
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "IndexedHeap";
  }

  get size(): number {
    return this.count;
  }

  /**
   * Adds an id that is not in the heap. O(log n).
   * @throws `ERR_ALREADY_QUEUED` if it is, and what {@link set} throws.
   */
  push(id: number, priority: number): void {
    if (
      !(
        typeof id === "number" &&
        this.ordinals[id] === 0 &&
        this.count < this.ids.length &&
        isNumericPriority(priority)
      )
    ) {
      if (this.has(id)) refuseQueued(id);
      this.prepare("push", id, priority);
    }
    const hole = this.count++;
    this.keys[hole] = priority * this.sign;
    this.keys[(hole + PADDING) | 0] = Infinity;
    this.rise(hole, id);
  }

  /**
   * Adds an id, or moves it up or down to a new priority. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number, `ERR_INVALID_ARGUMENT` for an id that is not an
   * integer from 0, `ERR_TOO_LARGE` for one from 2^28.
   */
  set(id: number, priority: number): void {
    // Only a valid id that has room reads a number.
    if (
      !(typeof id === "number" && this.ordinals[id] >= 0 && this.count < this.ids.length && isNumericPriority(priority))
    ) {
      this.prepare("set", id, priority);
    }
    const { keys, count } = this;
    const key = priority * this.sign;
    let hole = this.ordinals[id] - 1;
    // The size is written in any case, so that a frozen heap throws before anything has moved.
    this.count = hole < 0 ? count + 1 : count;
    if (hole < 0) {
      hole = count;
      keys[(hole + PADDING) | 0] = Infinity;
    } else if (key >= keys[hole]) {
      keys[hole] = key;
      this.sink(hole, hole);
      return;
    }
    keys[hole] = key;
    this.rise(hole, id);
  }

  /** Removes and returns the first id, or `undefined` if there is none. O(log n). */
  pop(): number | undefined {
    if (this.count === 0) return undefined;
    const id = this.ids[0];
    const last = --this.count;
    this.sink(0, last);
    this.keys[last] = Infinity;
    this.ordinals[id] = 0;
    return id;
  }

  /** Returns the first id, or `undefined` if there is none. O(1). */
  peek(): number | undefined {
    return this.count === 0 ? undefined : this.ids[0];
  }

  /** Returns the priority of the first id, or `undefined` if there is none. O(1). */
  peekPriority(): number | undefined {
    // When empty, `peek` gives the `undefined`. V8 drops a call that never ran, and then need not box the number.
    return this.count === 0 ? (this.peek() as undefined) : this.keys[0] * this.sign;
  }

  /** Whether `id` is in the heap. O(1). */
  has(id: number): boolean {
    return typeof id === "number" && this.ordinals[id] > 0;
  }

  /** Returns the priority of `id`, or `undefined` if it is not in the heap. O(1). */
  getPriority(id: number): number | undefined {
    return this.has(id) ? this.keys[this.ordinals[id] - 1] * this.sign : undefined;
  }

  /** Removes `id`, and returns whether it was in the heap. O(log n). */
  remove(id: number): boolean {
    if (!this.has(id)) return false;
    const { keys } = this;
    const hole = this.ordinals[id] - 1;
    const last = --this.count;
    // The last entry comes from another branch, so it may belong above the hole or below it.
    if (keys[last] < keys[hole]) {
      keys[hole] = keys[last];
      this.rise(hole, this.ids[last]);
    } else {
      this.sink(hole, last);
    }
    keys[last] = Infinity;
    this.ordinals[id] = 0;
    return true;
  }

  /** Removes every id and keeps the memory. O(n). */
  clear(): void {
    const { ids, ordinals, count } = this;
    this.count = 0;
    for (let position = 0; position < count; position++) ordinals[ids[position]] = 0;
    this.pad();
  }

  /** Gives back the memory that the present ids do not need. O(n + the highest id). */
  trim(): void {
    this.setRoom(
      this.count,
      this.unordered().reduce((count, id) => Math.max(count, id + 1), 0),
    );
  }

  /** Returns the ids as a new array, in no particular order. O(n). */
  unordered(): number[] {
    const ids = Array<number>(this.count);
    for (let position = 0; position < this.count; position++) ids[position] = this.ids[position];
    return ids;
  }

  /** Iterates over a snapshot of the `[id, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[number, number]> {
    return this.toArray()
      .map((id): [number, number] => [id, this.getPriority(id) as number])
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

  /**
   * Returns a copy with the same options and the same ids. From then on it does
   * exactly what this one would, ties included. O(n), plus new memory up to the highest id.
   */
  clone(): this {
    const { ids, count } = this;
    const clone = twinOf(this, IndexedHeap);
    clone.setRoom(Math.max(count, LEAST_CAPACITY), this.ordinals.length);
    copiedInto(clone.keys, this.keys);
    copiedInto(clone.ids, ids);
    for (let position = 0; position < count; position++) clone.ordinals[ids[position]] = position + 1;
    clone.count = count;
    clone.sign = this.sign;
    return clone;
  }

  protected first(count: number): number[] {
    const { keys, ids, size } = this;
    const positions = isFew(count, size)
      ? leadingPositions(count, size, 4, (a, b) => keys[a] < keys[b])
      : popItems(this.copy(), count);
    return positions.map((position) => ids[position]);
  }

  /** Returns a heap of the same layout whose ids are the positions here, so that its memory follows the size alone. */
  private copy(): IndexedHeap {
    const copy = new IndexedHeap({ capacity: this.count });
    copiedInto(copy.keys, this.keys);
    for (let position = 0; position < this.count; position++) copy.ids[position] = position;
    copy.count = this.count;
    return copy;
  }

  /** Puts `id`, whose key is at `hole`, there or above it. */
  private rise(hole: number, id: number): void {
    const { keys, ids, ordinals } = this;
    const key = keys[hole];
    while (hole > 0) {
      const parent = (hole - 1) >> 2;
      const parentKey = keys[parent];
      // It passes its equals, so that A* follows one of many equally good paths instead of all.
      if (key > parentKey) break;
      const moved = ids[parent];
      keys[hole] = parentKey;
      ids[hole] = moved;
      ordinals[moved] = (hole + 1) | 0;
      hole = parent;
    }
    keys[hole] = key;
    ids[hole] = id;
    ordinals[id] = (hole + 1) | 0;
  }

  /** Puts the entry at `source` into `hole` or below it. */
  private sink(hole: number, source: number): void {
    const { keys, ids, ordinals, count } = this;
    const key = keys[source];
    const id = ids[source];
    for (let first = (hole << 2) | 1; first < count; first = (hole << 2) | 1) {
      const child = leastChild(keys, first);
      const childKey = keys[child];
      if (childKey >= key) break;
      const moved = ids[child];
      keys[hole] = childKey;
      ids[hole] = moved;
      ordinals[moved] = (hole + 1) | 0;
      hole = child;
    }
    keys[hole] = key;
    ids[hole] = id;
    ordinals[id] = (hole + 1) | 0;
  }

  /** Writes the padding of an empty heap. */
  private pad(): void {
    const { keys } = this;
    keys[0] = keys[1] = keys[2] = Infinity;
  }

  /** The rare part of `push` and `set`: refuses the call, or makes room for it. */
  private prepare(call: string, id: number, priority: number): void {
    checkPriority(call, priority);
    checkCount(call, "id", id, 0, MAX_IDS - 1);
    if (!this.has(id)) this.setRoom(roomFor(this.count, this.ids.length), roomFor(id, this.ordinals.length));
  }

  /** Sets the room to `capacity` entries with ids below `idCount`. It replaces no array until it has all three. */
  private setRoom(capacity: number, idCount: number): void {
    const ordinals = idCount === this.ordinals.length ? this.ordinals : copiedInto(int32s(idCount), this.ordinals);
    if (capacity !== this.ids.length) {
      const keys = copiedInto(float64s(capacity + PADDING), this.keys);
      this.ids = copiedInto(int32s(capacity), this.ids);
      this.keys = keys;
    }
    this.ordinals = ordinals;
  }
}

/** Returns a length that has a cell at `index`. A small array is dear to make and cheap to keep, so it grows faster. */
function roomFor(index: number, length: number): number {
  return index < length ? length : Math.min(Math.max((index < 256 ? 4 : 2) * index, LEAST_CAPACITY), MAX_IDS);
}

function refuseQueued(id: number): never {
  throw codedError("ERR_ALREADY_QUEUED", "push", `id ${id} is in the heap already; use set to change its priority`);
}

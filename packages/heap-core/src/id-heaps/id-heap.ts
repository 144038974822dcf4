import { isFew } from "../leading.js";
import { copiedInto, typedArray } from "../storage.js";

/**
 * Orders integer ids by priority and finds any of them in O(1): the part under every addressable heap and queue.
 * This class has what is not hot. It checks nothing: the owner asks `accepts`, makes room with `resize`, and removes
 * only ids that are in.
 */
export abstract class IdHeap<P> {
  size = 0;
  /**
   * The id at each position; its length is the capacity. For an owner that always inserts `ids[size]`, the cells
   * from `size` on are a stack of the free ids, with the one freed last, and still in cache, on top.
   */
  ids: Int32Array;
  /** The position of each id, or -1. */
  positions: Int32Array;
  /** The arrival number of each id. Empty unless the heap is stable. */
  arrivals: Float64Array;
  nextArrival = 0;
  readonly stable: boolean;

  constructor(capacity: number, stable: boolean) {
    this.ids = numbered(typedArray(Int32Array, capacity), 0);
    this.positions = typedArray(Int32Array, capacity).fill(-1);
    this.arrivals = typedArray(Float64Array, stable ? capacity : 0);
    this.stable = stable;
  }

  abstract accepts(priority: unknown): boolean;
  abstract priorityAt(position: number): P;
  /** Adds `id`, or moves it to a new priority. */
  abstract place(id: number, priority: P): void;
  /**
   * Puts the entry at `source` into `hole` or below it, among the first `size` positions. To remove the first entry,
   * the owner sinks the last into its place, and then calls `release`.
   */
  abstract sink(hole: number, source: number, size: number): void;
  /** Gives up the last position, whose entry has taken the place of `id`. */
  abstract release(id: number): void;
  abstract remove(id: number): void;
  /** Returns an empty heap of the same order. */
  abstract blank(capacity: number): IdHeap<P>;
  /** Returns the positions of the first few entries. */
  abstract leading(count: number): number[];
  /** The id is at `position` already. */
  protected abstract setPriority(position: number, priority: P): void;

  priorityOf(id: number): P {
    return this.priorityAt(this.positions[id]);
  }

  /** Returns the ids by position. */
  members(): number[] {
    const members = Array<number>(this.size);
    for (let position = 0; position < this.size; position++) members[position] = this.ids[position];
    return members;
  }

  /** Returns the ids of a stable heap, oldest first. O(n log n). */
  byArrival(): number[] {
    return this.members().sort((a, b) => this.arrivals[a] - this.arrivals[b]);
  }

  /** Makes room for `capacity` entries with ids below `idCount`. */
  resize(capacity: number, idCount: number = capacity): void {
    const ids = numbered(copiedInto(typedArray(Int32Array, capacity), this.ids), this.ids.length);
    if (idCount !== this.positions.length) {
      const positions = copiedInto(typedArray(Int32Array, idCount).fill(-1), this.positions);
      if (this.stable) this.arrivals = copiedInto(typedArray(Float64Array, idCount), this.arrivals);
      this.positions = positions;
    }
    this.ids = ids;
  }

  /** Leaves `ids` as it was, so the owner can still read which ones left. */
  clear(): void {
    while (this.size > 0) this.positions[this.ids[--this.size]] = -1;
  }

  /** Fills an empty heap with ids 0, 1, 2 and so on, in O(n). They arrived in that order, unless `arrivalOf` says. */
  load(priorities: readonly P[], nextArrival: number, arrivalOf = (id: number): number => id): this {
    priorities.forEach((priority, id) => {
      this.append(id, priority);
      if (this.stable) this.arrivals[id] = arrivalOf(id);
    });
    this.nextArrival = nextArrival;
    for (let position = (this.size - 2) >> 1; position >= 0; position--) this.sink(position, position, this.size);
    return this;
  }

  /** Fills the empty `target` so that its id i stands for `members[i]`, with that priority and arrival. O(n). */
  copy(members: readonly number[], target: IdHeap<P> = this.blank(members.length)): IdHeap<P> {
    const priorities = members.map((id) => this.priorityOf(id));
    return target.load(priorities, this.nextArrival, (index) => this.arrivals[members[index]]);
  }

  /** Removes `doomed`; `kept` is all the rest. It orders a copy first, so a `compare` that throws changes nothing. */
  retain(kept: readonly number[], doomed: readonly number[]): void {
    const copy = this.copy(kept);
    this.clear();
    for (const index of copy.members()) this.append(kept[index], copy.priorityOf(index));
    this.ids.set(doomed, this.size);
  }

  /** Returns the first `count` ids in the order they would leave. O(n + count log n), or less for a few. */
  first(count: number): number[] {
    if (isFew(count, this.size)) return this.leading(count).map((position) => this.ids[position]);
    const members = this.members();
    const copy = this.copy(members);
    return members.slice(0, count).map(() => {
      const index = copy.ids[0];
      copy.sink(0, copy.size - 1, copy.size - 1);
      copy.release(index);
      return members[index];
    });
  }

  /** A heap is in order if ordering a copy of it moves nothing. */
  isValid(): boolean {
    const members = this.members();
    const { ids } = this.copy(members);
    return members.every((id, position) => this.positions[id] === position && ids[position] === position);
  }

  /** Closes the gaps between arrival numbers, before the counter stops being exact. */
  private renumberArrivals(): void {
    this.nextArrival = 0;
    for (const id of this.byArrival()) this.arrivals[id] = this.nextArrival++;
  }

  /** Gives `id`, which is not in yet, the latest arrival number. */
  protected arrive(id: number): void {
    if (this.nextArrival === 2 ** 53) this.renumberArrivals();
    this.arrivals[id] = this.nextArrival++;
  }

  private append(id: number, priority: P): void {
    this.ids[this.size] = id;
    this.setPriority(this.size, priority);
    this.positions[id] = this.size++;
  }
}

function numbered(ids: Int32Array, from: number): Int32Array {
  for (let id = from; id < ids.length; id++) ids[id] = id;
  return ids;
}

import { refuseReentry } from "../comparison.js";
import { copiedInto } from "../storage.js";

/**
 * Orders integer ids by priority and finds any of them in O(1): the machinery under every addressable heap and
 * queue. It checks nothing. The owner asks `accepts`, makes room with `resize`, and names only ids that are in.
 */
export abstract class IdHeap<P> {
  size = 0;
  /** The id at each position. Its length is the capacity. */
  ids: Int32Array = new Int32Array(0);
  /** The position of each id, or -1. */
  positions: Int32Array = new Int32Array(0);
  /** The arrival number of each id. Empty unless the heap is stable. */
  arrivals: Float64Array = new Float64Array(0);
  nextArrival = 0;
  /** Moves at every change, so that a caller of `compare` can tell that it changed the heap. */
  version = 0;

  abstract readonly stable: boolean;

  abstract accepts(priority: unknown): boolean;
  abstract priorityOf(id: number): P;
  /** Returns the first id of a heap that is not empty. */
  abstract top(): number;
  /** Removes and returns the first id of a heap that is not empty. */
  abstract pop(): number;
  abstract insert(id: number, priority: P): void;
  abstract move(id: number, priority: P): void;
  abstract remove(id: number): void;
  /** Returns an empty heap of the same order, with no room. */
  abstract blank(): IdHeap<P>;
  /** Whether the entry at `position`, which is not the root, rightly comes after its parent. */
  protected abstract followsParent(position: number): boolean;
  protected abstract setPriority(position: number, priority: P): void;
  /** Puts entries that were written in any order into heap order, and moves none if they are in it. O(n). */
  protected abstract heapify(): void;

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
    this.ids = copiedInto<Int32Array>(new Int32Array(capacity), this.ids);
    if (idCount === this.positions.length) return;
    this.positions = copiedInto<Int32Array>(new Int32Array(idCount).fill(-1), this.positions);
    if (this.stable) this.arrivals = copiedInto<Float64Array>(new Float64Array(idCount), this.arrivals);
  }

  clear(): void {
    for (let position = 0; position < this.size; position++) this.positions[this.ids[position]] = -1;
    this.size = 0;
    this.changed();
  }

  /** Fills a blank heap with ids 0, 1, 2 and so on, which arrived in that order unless `arrivals` says. O(n). */
  load(priorities: readonly P[], capacity: number, arrivals?: readonly number[]): this {
    this.resize(capacity);
    priorities.forEach((priority, id) => {
      this.append(id, priority);
      if (this.stable) this.arrivals[id] = arrivals ? arrivals[id] : id;
    });
    this.nextArrival = priorities.length;
    this.heapify();
    return this;
  }

  /** Returns a heap in which id i stands for `members[i]`, with its priority and its arrival. O(n). */
  copy(members: readonly number[], capacity: number = members.length, target: IdHeap<P> = this.blank()): IdHeap<P> {
    const version = this.version;
    const priorities = members.map((id) => this.priorityOf(id));
    target.load(priorities, capacity, this.stable ? members.map((id) => this.arrivals[id]) : undefined);
    this.checkUnchanged(version);
    target.nextArrival = this.nextArrival;
    return target;
  }

  /**
   * Replaces the entries with `members` of `source`, which is this heap or shares its `arrivals`. It orders a copy
   * first, so a `compare` that throws changes nothing. O(n).
   */
  adopt(source: IdHeap<P>, members: readonly number[]): void {
    const copy = source.copy(members, members.length, this.blank());
    this.clear();
    this.nextArrival = source.nextArrival;
    for (const index of copy.members()) this.append(members[index], copy.priorityOf(index));
  }

  /** Returns the first `count` ids in the order they would leave. O(n + count log n). */
  first(count: number): number[] {
    const version = this.version;
    const members = this.members();
    const copy = this.copy(members);
    const first = members.slice(0, count).map(() => members[copy.pop()]);
    this.checkUnchanged(version);
    return first;
  }

  isValid(): boolean {
    return this.members().every((id, at) => this.positions[id] === at && (at === 0 || this.followsParent(at)));
  }

  protected changed(): void {
    this.version = (this.version + 1) & 0x3fffffff;
  }

  protected checkUnchanged(version: number): void {
    if (version !== this.version) refuseReentry();
  }

  /** Gives `id`, which is not in yet, the latest arrival number. */
  protected arrive(id: number): void {
    if (this.nextArrival >= Number.MAX_SAFE_INTEGER) this.renumberArrivals();
    this.arrivals[id] = this.nextArrival++;
  }

  /** Closes the gaps between arrival numbers, before the counter stops being exact. */
  private renumberArrivals(): void {
    this.nextArrival = 0;
    for (const id of this.byArrival()) this.arrivals[id] = this.nextArrival++;
  }

  private append(id: number, priority: P): void {
    this.setPriority(this.size, priority);
    this.ids[this.size] = id;
    this.positions[id] = this.size++;
  }
}

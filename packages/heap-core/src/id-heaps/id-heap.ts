import { isFew } from "../leading.js";
import { CELLS, grownKeys, joined, MOST_PUSHED, newKeys } from "../storage.js";

// V8 shares an array literal of plain numbers until it is written, and then copies it. One with a name in it is not shared.
/** The position of an id that is not in the heap. */
export const OUT = -1;
const FIRST_ID = 0;
const NO_ARRIVALS: number[] = [];

/**
 * Orders integer ids by priority and finds any of them in O(1): the part under every queue that can move an item.
 * This class has what is not hot. It checks nothing: the owner asks `accepts`, makes room with `grow`, and removes
 * only ids that are in.
 */
export abstract class IdHeap<P> {
  size = 0;
  /**
   * The id at each position; its length is the capacity. For an owner that always inserts `ids[size]`, the cells
   * from `size` on are a stack of the free ids, with the one freed last, and still in cache, on top.
   */
  ids: number[] = [FIRST_ID, 1, 2, 3, 4, 5, 6, 7];
  /** The position of each id, or `OUT`. */
  positions: number[] = [OUT, OUT, OUT, OUT, OUT, OUT, OUT, OUT];
  /** The arrival number of each id. Empty unless the heap is stable. */
  arrivals: number[];
  nextArrival = 0;
  readonly stable: boolean;

  constructor(stable: boolean) {
    this.arrivals = stable ? newKeys() : NO_ARRIVALS;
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
  abstract blank(): IdHeap<P>;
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

  /** Returns the priorities, in no particular order. */
  allPriorities(): P[] {
    return this.members().map((id) => this.priorityOf(id));
  }

  /** Returns the ids of a stable heap, oldest first. O(n log n). */
  byArrival(): number[] {
    return this.members().sort((a, b) => this.arrivals[a] - this.arrivals[b]);
  }

  /** Makes room for at least `cells` more ids. */
  grow(cells: number): void {
    this.growIds(cells);
    if (this.stable) this.arrivals = grownKeys(this.arrivals, cells);
  }

  /** Lengthens `ids` and `positions` alone. */
  growIds(cells: number): void {
    let id = this.ids.length;
    if (cells >= MOST_PUSHED) {
      this.positions = joined(this.positions, [OUT], cells);
      this.ids = joined(this.ids, [OUT], cells);
      const { ids } = this;
      for (; id < ids.length; id++) ids[id] = id;
      return;
    }
    for (const end = id + cells; id < end; id += CELLS) {
      this.ids.push(id, id + 1, id + 2, id + 3, id + 4, id + 5, id + 6, id + 7);
      this.positions.push(OUT, OUT, OUT, OUT, OUT, OUT, OUT, OUT);
    }
  }

  /** Makes room for at least `capacity` ids. */
  reserve(capacity: number): this {
    if (capacity > this.ids.length) this.grow(capacity - this.ids.length);
    return this;
  }

  /** Leaves `ids` as it was, so the owner can still read which ones left. */
  clear(): void {
    while (this.size > 0) this.positions[this.ids[--this.size]] = OUT;
  }

  /** Adds the next free id as the latest arrival, and leaves the order to `heapify`. */
  addUnordered(priority: P): void {
    const id = this.ids[this.size];
    this.arrive(id);
    this.append(id, priority);
  }

  /** Puts the entries in order. O(n). */
  heapify(): void {
    for (let position = (this.size - 2) >> 1; position >= 0; position--) this.sink(position, position, this.size);
  }

  /** Fills the empty `target` so that its id i stands for `members[i]`, with that priority and arrival. O(n). */
  copy(members: readonly number[], target: IdHeap<P> = this.blank()): IdHeap<P> {
    this.copyUnordered(members, target).heapify();
    return target;
  }

  /** The same with no comparison. The result is in order if `members` is `members()`, and `target` orders alike. */
  copyUnordered(members: readonly number[], target: IdHeap<P>): IdHeap<P> {
    target.reserve(members.length);
    members.forEach((member, id) => {
      target.append(id, this.priorityOf(member));
      if (this.stable) target.arrivals[id] = this.arrivals[member];
    });
    target.nextArrival = this.nextArrival;
    return target;
  }

  /** Removes `doomed`; `kept` is all the rest. It orders a copy first, so a `compare` that throws changes nothing. */
  retain(kept: readonly number[], doomed: readonly number[]): void {
    const copy = this.copy(kept);
    this.clear();
    for (const index of copy.members()) this.append(kept[index], copy.priorityOf(index));
    for (let i = 0; i < doomed.length; i++) this.ids[this.size + i] = doomed[i];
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

  /** Adds an entry at the end, in order or not. */
  private append(id: number, priority: P): void {
    this.ids[this.size] = id;
    this.setPriority(this.size, priority);
    this.positions[id] = this.size++;
  }
}

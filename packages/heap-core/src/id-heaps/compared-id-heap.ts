import { type Compare, type Guard, type Kind, kindOf, refuseResult } from "../comparison.js";
import { CACHED_ENTRIES } from "../kernels/compared.js";
import { IdHeap } from "./id-heap.js";

/** Fills unused cells. Being a number, it lets an engine keep an array of numbers unboxed. */
const NOTHING = 0 as never;

/**
 * An id heap on any priorities, by `compare`; ties leave in order of arrival.
 *
 * It sifts, and undoes a sift, as `kernels/compared.ts` does. It has its own loops because ids and positions move
 * with the priorities, and a tie needs the ids.
 */
export class ComparedIdHeap<P> extends IdHeap<P> {
  /** The one kind of priority that it takes, unless `compare` is the user's. */
  readonly kind: Kind | undefined;
  private readonly compare: Compare<P>;
  /** Shared with its copies, since `compare` must not change the original while it orders one of them. */
  private readonly guard: Guard;
  /** The priority at each position. It grows as it is written. */
  private readonly priorities: P[] = [];

  constructor(capacity: number, compare: Compare<P>, kind: Kind | undefined, guard: Guard) {
    super(capacity, true);
    this.kind = kind;
    this.compare = compare;
    this.guard = guard;
  }

  blank(capacity: number): ComparedIdHeap<P> {
    this.guard.check();
    return new ComparedIdHeap(capacity, this.compare, this.kind, this.guard);
  }

  accepts(priority: unknown): boolean {
    return this.kind ? kindOf(priority) === this.kind : priority === priority;
  }

  priorityAt(position: number): P {
    return this.priorities[position];
  }

  pop(): number {
    const id = this.ids[0];
    this.remove(id);
    return id;
  }

  insert(id: number, priority: P): void {
    this.guard.check();
    this.arrive(id);
    this.rise(this.size, id, priority);
    this.size++;
  }

  move(id: number, priority: P): void {
    const hole = this.positions[id];
    if (!this.rise(hole, id, priority, true)) this.sink(hole, this.size, id, priority);
  }

  remove(id: number): void {
    const last = this.size - 1;
    const hole = this.positions[id];
    const moved = this.ids[last];
    const priority = this.priorities[last];
    if (hole === 0 || !this.rise(hole, moved, priority, true)) this.sink(hole, last, moved, priority);
    this.priorities[last] = NOTHING;
    this.ids[last] = id;
    this.positions[id] = -1;
    this.size = last;
  }

  override resize(capacity: number): void {
    this.guard.check();
    super.resize(capacity);
  }

  override clear(): void {
    this.guard.check();
    this.priorities.fill(NOTHING, 0, this.size);
    super.clear();
  }

  protected setPriority(position: number, priority: P): void {
    this.priorities[position] = priority;
  }

  protected sinkAt(position: number): void {
    this.sink(position, this.size, this.ids[position], this.priorities[position]);
  }

  /** Returns 1 if the entry at position `a` leaves before the one at `b`, else 0. A `NaN` from `compare` is a tie. */
  private precedes(a: number, b: number): number {
    const { compare, priorities } = this;
    const result = compare(priorities[a], priorities[b]);
    return typeof result === "number" && Math.abs(result) > 0 ? +(result < 0) : this.breakTie(result, this.ids[a], b);
  }

  private breakTie(result: unknown, id: number, position: number): number {
    if (typeof result !== "number") refuseResult(result);
    return +(this.arrivals[id] < this.arrivals[this.ids[position]]);
  }

  /** Returns where an entry stops when it climbs from `position`, no higher than `top`. */
  private findAbove(position: number, top: number, id: number, priority: P): number {
    const { compare, priorities } = this;
    while (position > top) {
      const parent = (position - 1) >> 2;
      const result = compare(priority, priorities[parent]);
      if (!(typeof result === "number" && Math.abs(result) > 0 ? result < 0 : this.breakTie(result, id, parent))) break;
      position = parent;
    }
    return position;
  }

  /** Moves the entries above `hole` down a step each, as far as `target`, and puts an entry there. */
  private put(hole: number, target: number, id: number, priority: P): void {
    const { priorities, ids, positions } = this;
    for (; hole > target; hole = (hole - 1) >> 2) {
      priorities[hole] = priorities[(hole - 1) >> 2];
      ids[hole] = ids[(hole - 1) >> 2];
      positions[ids[hole]] = hole;
    }
    priorities[hole] = priority;
    ids[hole] = id;
    positions[id] = hole;
  }

  /** Puts an entry at or above `hole`. With `orStay`, it returns false instead of putting it in the hole itself. */
  private rise(hole: number, id: number, priority: P, orStay = false): boolean {
    let target: number;
    this.guard.enter();
    try {
      target = this.findAbove(hole, 0, id, priority);
    } finally {
      this.guard.busy = false;
    }
    if (orStay && target === hole) return false;
    this.put(hole, target, id, priority);
    return true;
  }

  /** Puts an entry at or below `start`. */
  private sink(start: number, size: number, id: number, priority: P): void {
    const { priorities, ids, positions } = this;
    const displacedId = ids[start];
    const displacedPriority = priorities[start];
    const cached = Math.min(size, CACHED_ENTRIES);
    let hole = start;
    this.guard.enter();
    try {
      for (let first = (hole << 2) | 1; first < size; first = (hole << 2) | 1) {
        let child = first;
        if (first + 3 < cached) {
          const left = (first + this.precedes(first + 1, first)) | 0;
          const right = (first + 2 + this.precedes(first + 3, first + 2)) | 0;
          child = left ^ ((left ^ right) & -this.precedes(right, left));
        } else {
          for (let other = first + 1; other < size && other < first + 4; other++)
            if (this.precedes(other, child)) child = other;
        }
        const moved = ids[child];
        priorities[hole] = priorities[child];
        ids[hole] = moved;
        positions[moved] = hole;
        hole = child;
      }
      this.put(hole, this.findAbove(hole, start, id, priority), id, priority);
    } catch (error) {
      this.put(hole, start, displacedId, displacedPriority);
      throw error;
    } finally {
      this.guard.busy = false;
    }
  }
}

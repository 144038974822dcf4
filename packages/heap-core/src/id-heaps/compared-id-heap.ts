import { CACHED_ENTRIES, type Compare, type Guard, type Kind, kindOf, refuseResult } from "../comparison.js";
import { dateAt, isPlainDate, timeOf } from "../dates.js";
import { leadingPositions } from "../leading.js";
import { IdHeap, OUT } from "./id-heap.js";

/** Fills unused cells. Being a number, it lets an engine keep an array of numbers unboxed. */
const NOTHING = 0 as never;

/**
 * An id heap on any priorities, by `compare`; ties leave in order of arrival.
 *
 * It is binary, and sifts bottom-up as `Heap` does. It has its own loops because ids and positions move with the
 * priorities, and because it makes every comparison before it writes: `compare` may throw, or look up an entry.
 */
export class ComparedIdHeap<P> extends IdHeap<P> {
  /** The one kind of priority that it takes, unless `compare` is the user's. */
  readonly kind: Kind | undefined;
  private readonly compare: Compare<P>;
  /** Shared with its copies, since `compare` must not change the original while it orders one of them. */
  private readonly guard: Guard;
  /** The priority at each position. It grows as it is written. */
  private readonly priorities: P[] = [];
  /** The Dates that were given, by id. One may be edited, so `priorities` has its time or a copy in its place. */
  private dates: (P | undefined)[] | undefined = undefined;

  constructor(compare: Compare<P>, kind: Kind | undefined, guard: Guard) {
    super(true);
    this.kind = kind;
    this.compare = compare;
    this.guard = guard;
  }

  blank(): ComparedIdHeap<P> {
    return new ComparedIdHeap(this.compare, this.kind, this.guard.forReading());
  }

  accepts(priority: unknown): boolean {
    return this.kind ? kindOf(priority) === this.kind : priority === priority;
  }

  priorityAt(position: number): P {
    const date = this.dates?.[this.ids[position]];
    return date ? dateAt(date, +this.priorities[position]) : this.priorities[position];
  }

  place(id: number, given: P): void {
    const priority = typeof given === "object" ? this.standInFor(given) : given;
    const position = this.positions[id];
    if (position < 0) {
      this.guard.check();
      this.arrive(id);
      this.rise(this.size, id, priority);
      this.size++;
    } else if (!this.rise(position, id, priority)) {
      this.settle(position, id, priority, this.size);
    }
    if (priority !== given || this.dates) this.noteDate(id, priority, given);
  }

  sink(hole: number, source: number, size: number): void {
    this.settle(hole, this.ids[source], this.priorities[source], size);
  }

  release(id: number): void {
    const last = --this.size;
    this.priorities[last] = NOTHING;
    if (this.dates) this.dates[id] = undefined;
    this.ids[last] = id;
    this.positions[id] = OUT;
  }

  remove(id: number): void {
    const last = this.size - 1;
    const hole = this.positions[id];
    if (!this.rise(hole, this.ids[last], this.priorities[last])) this.sink(hole, last, last);
    this.release(id);
  }

  override grow(cells: number): void {
    this.guard.check();
    super.grow(cells);
  }

  override clear(): void {
    this.guard.check();
    this.priorities.fill(NOTHING, 0, this.size);
    this.dates = undefined;
    super.clear();
  }

  leading(count: number): number[] {
    const { priorities, compare } = this;
    const guard = this.guard.forReading();
    guard.enter();
    try {
      return leadingPositions(count, this.size, 2, (a, b) => {
        const result = compare(priorities[a], priorities[b]);
        return isDecisive(result) ? result < 0 : this.breakTie(result, this.ids[a], b) > 0;
      });
    } finally {
      guard.busy = false;
    }
  }

  protected setPriority(position: number, given: P): void {
    this.priorities[position] = this.standInFor(given);
    this.noteDate(this.ids[position], this.priorities[position], given);
  }

  private standInFor(given: P): P {
    return (this.kind === "Date" ? timeOf(given) : isPlainDate(given) ? new Date(timeOf(given)) : given) as P;
  }

  private noteDate(id: number, standIn: P, given: P): void {
    if (standIn !== given) this.dates ??= [];
    if (this.dates) this.dates[id] = standIn === given ? undefined : given;
  }

  /** Returns 1 if `id` leaves before the entry at `position`, given what `compare` said of them. `NaN` is a tie. */
  private breakTie(result: unknown, id: number, position: number): number {
    if (typeof result !== "number") refuseResult(result);
    return +(this.arrivals[id] < this.arrivals[this.ids[position]]);
  }

  /** Puts an entry above `hole`, or into it if that is the one past the end. Returns whether it did either. */
  private rise(hole: number, id: number, priority: P): boolean {
    const { priorities, ids, positions, compare, guard } = this;
    let target = hole;
    guard.enter();
    try {
      while (target > 0) {
        const parent = (target - 1) >> 1;
        const result = compare(priority, priorities[parent]);
        if (!(isDecisive(result) ? result < 0 : this.breakTie(result, id, parent))) break;
        target = parent;
      }
    } finally {
      guard.busy = false;
    }
    if (target === hole && hole < this.size) return false;
    while (hole > target) {
      const parent = (hole - 1) >> 1;
      const moved = ids[parent];
      priorities[hole] = priorities[parent];
      ids[hole] = moved;
      positions[moved] = hole;
      hole = parent;
    }
    priorities[hole] = priority;
    ids[hole] = id;
    positions[id] = hole;
    return true;
  }

  /** Puts an entry into `start` or below it, among the first `size`. */
  private settle(start: number, id: number, priority: P, size: number): void {
    const { priorities, ids, positions, compare, guard } = this;
    const cached = Math.min(size, CACHED_ENTRIES);
    let target = start;
    guard.enter();
    try {
      let left = (2 * target + 1) | 0;
      for (; left + 1 < size; left = (2 * target + 1) | 0) {
        const right = (left + 1) | 0;
        const result = compare(priorities[right], priorities[left]);
        if (!isDecisive(result)) target = (left + this.breakTie(result, ids[right], left)) | 0;
        else if (right < cached) target = (left + +(result < 0)) | 0;
        else target = result < 0 ? right : left;
      }
      if (left < size) target = left;
      for (; target > start; target = (target - 1) >> 1) {
        const result = compare(priority, priorities[target]);
        if (!(isDecisive(result) ? result < 0 : this.breakTie(result, id, target))) break;
      }
    } finally {
      guard.busy = false;
    }
    for (; target > start; target = (target - 1) >> 1) {
      const displacedId = ids[target];
      const displaced = priorities[target];
      priorities[target] = priority;
      ids[target] = id;
      positions[id] = target;
      id = displacedId;
      priority = displaced;
    }
    priorities[start] = priority;
    ids[start] = id;
    positions[id] = start;
  }
}

function isDecisive(result: unknown): boolean {
  return typeof result === "number" && Math.abs(result) > 0;
}

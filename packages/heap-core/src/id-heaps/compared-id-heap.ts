import { type Compare, type Kind, kindOf, refuseResult } from "../comparison.js";
import { resizedItems } from "../storage.js";
import { IdHeap } from "./id-heap.js";

/**
 * Any priorities, by `compare`; ties leave in order of arrival.
 *
 * It sifts as `kernels/compared.ts` does, in a binary heap, finding first and writing after. It has its own loops
 * because ids and positions move with the priorities, and a tie needs the ids.
 */
export class ComparedIdHeap<P> extends IdHeap<P> {
  readonly stable: boolean = true;
  /** The one kind of priority that it takes, unless `compare` is the user's. */
  readonly kind: Kind | undefined;
  private readonly compare: Compare<P>;
  /** The priority at each position. */
  private priorities: P[] = resizedItems([], 0, 0);

  constructor(compare: Compare<P>, kind: Kind | undefined) {
    super();
    this.compare = compare;
    this.kind = kind;
  }

  blank(): ComparedIdHeap<P> {
    return new ComparedIdHeap(this.compare, this.kind);
  }

  accepts(priority: unknown): boolean {
    return this.kind ? kindOf(priority) === this.kind : priority === priority;
  }

  priorityOf(id: number): P {
    return this.priorities[this.positions[id]];
  }

  top(): number {
    return this.ids[0];
  }

  pop(): number {
    const id = this.ids[0];
    this.remove(id);
    return id;
  }

  insert(id: number, priority: P): void {
    const version = this.version;
    const hole = this.size;
    this.arrive(id);
    const target = this.findAbove(hole, id, priority);
    this.shift(version, hole, target, id, priority);
    this.size++;
  }

  move(id: number, priority: P): void {
    this.settle(this.positions[id], this.size, id, priority);
  }

  remove(id: number): void {
    const last = this.size - 1;
    const hole = this.positions[id];
    if (hole < last) this.settle(hole, last, this.ids[last], this.priorities[last]);
    this.priorities[last] = undefined as P;
    this.positions[id] = -1;
    this.size = last;
    this.changed();
  }

  override resize(capacity: number): void {
    this.priorities = resizedItems(this.priorities, this.size, capacity);
    super.resize(capacity);
  }

  override clear(): void {
    this.priorities.fill(undefined as P, 0, this.size);
    super.clear();
  }

  protected setPriority(position: number, priority: P): void {
    this.priorities[position] = priority;
  }

  protected followsParent(position: number): boolean {
    return !this.precedes(this.priorities[position], this.ids[position], (position - 1) >> 1);
  }

  protected heapify(): void {
    for (let hole = (this.size >> 1) - 1; hole >= 0; hole--) {
      const id = this.ids[hole];
      const priority = this.priorities[hole];
      this.shift(this.version, hole, this.findBelow(hole, this.size, id, priority), id, priority);
    }
  }

  /** Whether `id`, at `priority`, leaves before the entry at `position`. A `NaN` from `compare` is a tie. */
  private precedes(priority: P, id: number, position: number): boolean {
    const { compare } = this;
    const result = compare(priority, this.priorities[position]);
    if (typeof result !== "number") refuseResult(result);
    return Math.abs(result) > 0 ? result < 0 : this.arrivals[id] < this.arrivals[this.ids[position]];
  }

  private settle(hole: number, size: number, id: number, priority: P): void {
    const version = this.version;
    const above = this.findAbove(hole, id, priority);
    this.shift(version, hole, above < hole ? above : this.findBelow(hole, size, id, priority), id, priority);
  }

  private findAbove(position: number, id: number, priority: P): number {
    while (position > 0 && this.precedes(priority, id, (position - 1) >> 1)) position = (position - 1) >> 1;
    return position;
  }

  private findBelow(start: number, size: number, id: number, priority: P): number {
    const { priorities, ids } = this;
    let position = start;
    let left = (position << 1) | 1;
    for (; left + 1 < size; left = (position << 1) | 1) {
      position = left + +this.precedes(priorities[left + 1], ids[left + 1], left);
    }
    if (left < size) position = left;
    while (position > start && this.precedes(priority, id, position)) position = (position - 1) >> 1;
    return position;
  }

  /** Puts an entry at `target`, and moves those between there and the `hole` one step towards the hole. */
  private shift(version: number, hole: number, target: number, id: number, priority: P): void {
    this.checkUnchanged(version);
    this.changed();
    const { priorities, ids, positions } = this;
    // Counted from 1, an ancestor's position is its descendant's shifted right, so the path down can be read off.
    let steps = Math.clz32(hole + 1) - Math.clz32(target + 1);
    while (hole !== target) {
      const from = hole > target ? (hole - 1) >> 1 : ((target + 1) >> --steps) - 1;
      const moved = ids[from];
      priorities[hole] = priorities[from];
      ids[hole] = moved;
      positions[moved] = hole;
      hole = from;
    }
    priorities[hole] = priority;
    ids[hole] = id;
    positions[id] = hole;
  }
}

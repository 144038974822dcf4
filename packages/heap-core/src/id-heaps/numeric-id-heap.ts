import { trackedSiftDown, trackedSiftUp } from "../kernels/tracked.js";
import { resizedKeys } from "../storage.js";
import { IdHeap } from "./id-heap.js";

/** An id heap on numeric priorities. Stable or not, it is one class, so that calls to it stay monomorphic. */
export class NumericIdHeap extends IdHeap<number> {
  keys: Float64Array;
  private readonly sign: number;

  constructor(capacity: number, sign: number, stable: boolean) {
    super(capacity, stable);
    this.keys = resizedKeys([], 0, capacity);
    this.sign = sign;
  }

  blank(capacity: number): NumericIdHeap {
    return new NumericIdHeap(capacity, this.sign, this.stable);
  }

  accepts(priority: unknown): boolean {
    return typeof priority === "number" && priority === priority;
  }

  priorityAt(position: number): number {
    return this.keys[position] * this.sign;
  }

  pop(): number {
    const { keys, ids } = this;
    const size = --this.size;
    const id = ids[0];
    const last = ids[size];
    keys[0] = keys[size];
    keys[size] = Infinity;
    trackedSiftDown(this, size, 0, last);
    ids[size] = id;
    this.positions[id] = -1;
    return id;
  }

  insert(id: number, priority: number): void {
    this.keys[this.size] = priority * this.sign;
    if (this.stable) this.arrive(id);
    trackedSiftUp(this, this.size++, id);
  }

  move(id: number, priority: number): void {
    const position = this.positions[id];
    const key = priority * this.sign;
    const rises = key < this.keys[position];
    this.keys[position] = key;
    if (rises) trackedSiftUp(this, position, id);
    else this.sinkAt(position);
  }

  remove(id: number): void {
    const { keys, ids } = this;
    const size = --this.size;
    const hole = this.positions[id];
    const last = ids[size];
    keys[hole] = keys[size];
    keys[size] = Infinity;
    if (hole < size) {
      // The last entry comes from another branch, so it may belong above the hole.
      trackedSiftUp(this, hole, last);
      this.sinkAt(hole);
    }
    ids[size] = id;
    this.positions[id] = -1;
  }

  override resize(capacity: number, idCount?: number): void {
    this.keys = resizedKeys(this.keys, this.size, capacity);
    super.resize(capacity, idCount);
  }

  override clear(): void {
    this.keys.fill(Infinity, 0, this.size);
    super.clear();
  }

  protected setPriority(position: number, priority: number): void {
    this.keys[position] = priority * this.sign;
  }

  protected sinkAt(position: number): void {
    trackedSiftDown(this, this.size, position, this.ids[position]);
  }
}

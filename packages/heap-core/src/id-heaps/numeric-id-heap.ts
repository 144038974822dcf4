import { isNumericPriority } from "../order.js";
import { resizedKeys } from "../storage.js";
import { IdHeap } from "./id-heap.js";

/**
 * An id heap on numeric keys; a subclass picks the kernel.
 *
 * `pop` leaves the root vacant. Searches and simulations mostly insert next, and often near the front, so the new
 * entry goes in at the root: one short sift in place of two long ones. While the root is vacant the entries are at
 * positions 1 to `size`, under a key of -Infinity that stops any of them from rising into it.
 */
export abstract class NumericIdHeap extends IdHeap<number> {
  keys: Float64Array = resizedKeys([], 0, 0);
  readonly sign: number;
  /** 1 while the root is vacant, else 0. */
  private vacant = 0;

  constructor(sign: number) {
    super();
    this.sign = sign;
  }

  protected abstract siftUp(position: number, id: number): void;
  protected abstract siftDown(size: number, position: number, id: number): void;

  accepts(priority: unknown): boolean {
    return isNumericPriority(priority);
  }

  priorityOf(id: number): number {
    return this.keys[this.positions[id]] * this.sign;
  }

  top(): number {
    if (this.vacant) this.fillRoot();
    return this.ids[0];
  }

  pop(): number {
    const id = this.top();
    this.keys[0] = -Infinity;
    this.positions[id] = -1;
    this.vacant = 1;
    this.size--;
    this.changed();
    return id;
  }

  insert(id: number, priority: number): void {
    this.keys[this.vacant ? 0 : this.size] = priority * this.sign;
    this.settleNew(id);
  }

  move(id: number, priority: number): void {
    const key = priority * this.sign;
    if (key === -Infinity) this.top();
    const position = this.positions[id];
    const rises = key < this.keys[position];
    this.keys[position] = key;
    this.settle(position, id, rises);
  }

  remove(id: number): void {
    this.top();
    const position = this.positions[id];
    this.positions[id] = -1;
    this.size--;
    this.fill(position);
  }

  override members(): number[] {
    if (this.vacant) this.fillRoot();
    return super.members();
  }

  override resize(capacity: number, idCount?: number): void {
    if (this.vacant) this.fillRoot();
    this.keys = resizedKeys(this.keys, this.size, capacity);
    super.resize(capacity, idCount);
  }

  override clear(): void {
    if (this.vacant) this.fillRoot();
    this.keys.fill(Infinity, 0, this.size);
    super.clear();
  }

  protected setPriority(position: number, priority: number): void {
    this.keys[position] = priority * this.sign;
  }

  protected followsParent(position: number): boolean {
    const { keys, ids, arrivals } = this;
    const parent = (position - 1) >> 2;
    if (keys[position] !== keys[parent]) return keys[position] > keys[parent];
    return !this.stable || arrivals[ids[position]] > arrivals[ids[parent]];
  }

  protected heapify(): void {
    for (let position = (this.size - 2) >> 2; position >= 0; position--) {
      this.siftDown(this.size, position, this.ids[position]);
    }
  }

  private settleNew(id: number): void {
    const size = this.size++;
    this.changed();
    if (this.vacant) {
      this.vacant = 0;
      this.siftDown(size + 1, 0, id);
    } else {
      this.siftUp(size, id);
    }
  }

  private settle(position: number, id: number, rises: boolean): void {
    this.changed();
    if (rises) this.siftUp(position, id);
    else this.siftDown(this.size + this.vacant, position, id);
  }

  private fillRoot(): void {
    const { keys, size } = this;
    this.vacant = 0;
    keys[0] = keys[size];
    keys[size] = Infinity;
    if (size > 0) this.siftDown(size, 0, this.ids[size]);
  }

  /** Moves the entry just past the end into `hole`. It comes from another branch, so it may belong higher up. */
  private fill(hole: number): void {
    const { keys, size } = this;
    const id = this.ids[size];
    keys[hole] = keys[size];
    keys[size] = Infinity;
    this.changed();
    if (hole === size) return;
    this.siftUp(hole, id);
    if (this.ids[hole] === id) this.siftDown(size, hole, id);
  }
}

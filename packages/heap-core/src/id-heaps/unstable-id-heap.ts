import { leastChild } from "../least-child.js";
import { NumericIdHeap } from "./numeric-id-heap.js";

/** An id heap on numeric priorities, from which ties leave in any order. */
export class UnstableIdHeap extends NumericIdHeap {
  constructor(capacity: number, sign: number) {
    super(capacity, sign, false);
  }

  blank(capacity: number): UnstableIdHeap {
    return new UnstableIdHeap(capacity, this.sign);
  }

  place(id: number, priority: number): void {
    const { keys, ids, positions } = this;
    const key = priority * this.sign;
    let hole = positions[id];
    if (hole < 0) {
      hole = this.size++;
    } else if (key >= keys[hole]) {
      keys[hole] = key;
      this.sink(hole, hole, this.size);
      return;
    }
    while (hole > 0) {
      const parent = (hole - 1) >> 2;
      const parentKey = keys[parent];
      // It passes its equals, so that A* follows one of many equally good paths instead of all.
      if (key > parentKey) break;
      const moved = ids[parent];
      keys[hole] = parentKey;
      ids[hole] = moved;
      positions[moved] = hole;
      hole = parent;
    }
    keys[hole] = key;
    ids[hole] = id;
    positions[id] = hole;
  }

  sink(hole: number, source: number, size: number): void {
    const { keys, ids, positions } = this;
    const key = keys[source];
    const id = ids[source];
    for (let first = (hole << 2) | 1; first < size; first = (hole << 2) | 1) {
      const child = leastChild(keys, first);
      const childKey = keys[child];
      if (childKey >= key) break;
      const moved = ids[child];
      keys[hole] = childKey;
      ids[hole] = moved;
      positions[moved] = hole;
      hole = child;
    }
    keys[hole] = key;
    ids[hole] = id;
    positions[id] = hole;
  }
}

import { trackedSiftDown, trackedSiftUp } from "../kernels/tracked.js";
import { NumericIdHeap } from "./numeric-id-heap.js";

/** Numeric priorities; ties leave in any order. */
export class FastIdHeap extends NumericIdHeap {
  readonly stable: boolean = false;

  blank(): FastIdHeap {
    return new FastIdHeap(this.sign);
  }

  protected siftUp(position: number, id: number): void {
    trackedSiftUp(this, position, id);
  }

  protected siftDown(size: number, position: number, id: number): void {
    trackedSiftDown(this, size, position, id);
  }
}

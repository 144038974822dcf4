import { stableSiftDown, stableSiftUp } from "../kernels/stable.js";
import { NumericIdHeap } from "./numeric-id-heap.js";

/** Numeric priorities; ties leave in order of arrival. */
export class StableIdHeap extends NumericIdHeap {
  readonly stable: boolean = true;

  blank(): StableIdHeap {
    return new StableIdHeap(this.sign);
  }

  override insert(id: number, priority: number): void {
    this.arrive(id);
    super.insert(id, priority);
  }

  protected siftUp(position: number, id: number): void {
    stableSiftUp(this, position, id);
  }

  protected siftDown(size: number, position: number, id: number): void {
    stableSiftDown(this, size, position, id);
  }
}

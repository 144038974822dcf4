import { checkCount, MAX_SIZE } from "@heapworks/checks";
import { NOT_YET, WaitLine } from "@heapworks/shared-memory/internal";
import { ENDED, refuseClosed, WaitingQueue } from "../waiting-queue.js";

/** A queue on one thread, where every change is made by a call that can serve the waiters itself. */
export abstract class LocalQueue<T, J = T> extends WaitingQueue<T, J> {
  private isClosed = false;

  protected constructor(maxSize: number) {
    super(maxSize, new WaitLine(), new WaitLine());
  }

  get closed(): boolean {
    return this.isClosed;
  }

  close(): void {
    this.isClosed = true;
    this.changed();
  }

  protected override changed(): void {
    const { producers, consumers } = this;
    if (consumers.size > 0) consumers.serve();
    // Serving either side may let the other go on.
    for (let before = 0; producers.size > 0 && producers.size !== before; consumers.serve()) {
      before = producers.size;
      producers.serve();
    }
  }

  protected checkOpen(call: string): void {
    if (this.isClosed) refuseClosed(call);
  }

  protected hasRoom(call: string, reserved = 0): boolean {
    const size = this.size + reserved;
    if (size === MAX_SIZE && size < this.maxSize) checkCount(call, "size", size + 1);
    return size < this.maxSize;
  }

  /** What taking returns while the queue is empty. */
  protected nothing(): typeof ENDED | typeof NOT_YET {
    return this.isClosed ? ENDED : NOT_YET;
  }
}

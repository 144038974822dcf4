import { Collection, codedError } from "@heapworks/heap-core/internal";
import type { BasicPriorityQueue } from "./priority-queue.js";

/** The eight ways to look at or take the first item, written once in terms of three. */
export abstract class QueueFront<T, P> extends Collection<T> implements BasicPriorityQueue<T, P> {
  abstract enqueue(item: T, priority: P): void;
  abstract clear(): void;
  abstract entries(): IterableIterator<[T, P]>;
  abstract unordered(): T[];

  // These three are called only when there is a first item.
  protected abstract topItem(): T;
  protected abstract topPriority(): P;
  protected abstract takeTop(): T;

  dequeue(): T {
    return this.size > 0 ? this.takeTop() : refuseEmpty("dequeue");
  }

  tryDequeue(): T | undefined {
    return this.size > 0 ? this.takeTop() : undefined;
  }

  dequeueEntry(): [T, P] {
    return this.tryDequeueEntry() ?? refuseEmpty("dequeueEntry");
  }

  tryDequeueEntry(): [T, P] | undefined {
    if (this.size === 0) return undefined;
    const priority = this.topPriority();
    return [this.takeTop(), priority];
  }

  peek(): T {
    return this.size > 0 ? this.topItem() : refuseEmpty("peek");
  }

  tryPeek(): T | undefined {
    return this.size > 0 ? this.topItem() : undefined;
  }

  peekEntry(): [T, P] {
    return this.tryPeekEntry() ?? refuseEmpty("peekEntry");
  }

  tryPeekEntry(): [T, P] | undefined {
    return this.size > 0 ? [this.topItem(), this.topPriority()] : undefined;
  }

  *drain(): IterableIterator<T> {
    while (this.size > 0) yield this.takeTop();
  }
}

function refuseEmpty(call: string): never {
  throw codedError("ERR_EMPTY", call, "the queue is empty; check size first, or use the try method");
}

import type { Compare, Order } from "@heapworks/heap-core";
import {
  ComparedIdHeap,
  checkKind,
  type IdHeap,
  type Kind,
  leastFirst,
  refusePriority,
  StableIdHeap,
  signOf,
} from "@heapworks/heap-core/internal";

/** How a queue of any priority type is ordered. It picks the heap: plain numbers get the numeric kernel. */
export class Ordering<P> {
  readonly compare: Compare<P> | undefined;
  readonly #sign: number;
  readonly #fifo: boolean;
  readonly #leastFirst: Compare<P>;

  constructor(call: string, order: Order | undefined, compare: Compare<P> | undefined, fifo = false) {
    this.compare = compare;
    this.#sign = signOf(call, order);
    this.#fifo = fifo;
    this.#leastFirst = leastFirst(call, this.#sign, compare);
  }

  /** Returns an empty heap for priorities of one `kind`, or of any kind if there is a `compare`. */
  blank(kind: Kind = "number"): IdHeap<P> {
    if (!this.compare && !this.#fifo && kind === "number") return new StableIdHeap(this.#sign) as IdHeap<P>;
    // When every priority ties, arrival alone decides.
    return new ComparedIdHeap(this.#fifo ? () => 0 : this.#leastFirst, this.compare ? undefined : kind);
  }

  /** Returns a heap to replace one that does not accept `priority`. Only an empty queue may change its kind. */
  heapFor(call: string, priority: P, heap: IdHeap<P>, size: number = heap.size): IdHeap<P> {
    if (priority !== priority) refusePriority(call, priority);
    const next = this.blank(checkKind(call, priority, size > 0 ? kindHeldBy(heap) : undefined));
    next.resize(heap.ids.length);
    next.nextArrival = heap.nextArrival;
    return next;
  }
}

export function kindHeldBy<P>(heap: IdHeap<P>): Kind {
  return (heap as ComparedIdHeap<P>).kind ?? "number";
}

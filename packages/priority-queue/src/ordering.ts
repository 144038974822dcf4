import { refusePriority } from "@heapworks/checks";
import type { Compare } from "@heapworks/heap-core";
import {
  ComparedIdHeap,
  checkKind,
  Guard,
  type IdHeap,
  type Kind,
  leastFirst,
  StableIdHeap,
} from "@heapworks/heap-core/internal";

/** How a queue of any priority type is ordered. It picks the heap: plain numbers get the numeric kernel. */
export class Ordering<P> {
  readonly compare: Compare<P> | undefined;
  /** Shared by every heap that the queue ever has. */
  readonly guard: Guard;
  private readonly sign: number;
  private readonly fifo: boolean;
  private readonly leastFirst: Compare<P>;

  constructor(call: string, sign: number, compare: Compare<P> | undefined, fifo = false, previous?: Ordering<P>) {
    this.guard = previous?.guard ?? new Guard();
    this.compare = compare;
    this.sign = sign;
    this.fifo = fifo;
    this.leastFirst = leastFirst(call, this.sign, compare);
  }

  /** Returns the same order for another queue, which has a guard of its own. */
  clone(): Ordering<P> {
    this.guard.check();
    return new Ordering("clone", this.sign, this.compare, this.fifo);
  }

  /** Returns an empty heap for priorities of one `kind`, or of any kind if there is a `compare`. */
  blank(kind: Kind = "number"): IdHeap<P> {
    const { compare, guard } = this;
    guard.check();
    if (!compare && !this.fifo && kind === "number") return new StableIdHeap(this.sign) as never;
    // When every priority ties, arrival alone decides.
    return new ComparedIdHeap(this.fifo ? () => 0 : this.leastFirst, compare ? undefined : kind, guard);
  }

  /** Returns a heap to replace one that does not accept `priority`. Only an empty queue may change its kind. */
  heapFor(call: string, priority: P, heap: IdHeap<P>): IdHeap<P> {
    if (priority !== priority) refusePriority(call, priority);
    const kind = checkKind(call, priority, heap.size > 0 ? kindHeldBy(heap) : undefined);
    return heap.copy([], this.blank(kind).reserve(heap.ids.length));
  }
}

export function kindHeldBy<P>(heap: IdHeap<P>): Kind {
  return (heap as ComparedIdHeap<P>).kind ?? "number";
}

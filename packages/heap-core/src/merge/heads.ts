import { checkOptions, codedError, copyOf, refuse, signOf } from "@heapworks/checks";
import { type Compare, checkKind, Guard, type Kind, leastFirst, refuseResult } from "../comparison.js";
import { HEAP_OPTIONS, type HeapOptions } from "../heap.js";
import { ComparedIdHeap } from "../id-heaps/compared-id-heap.js";

/** Returns a copy of `sources`, each of which must have one of the methods `keys`. */
export function checkSources<S>(call: string, sources: Iterable<S>, ...keys: symbol[]): S[] {
  const list = copyOf(call, "sources", sources);
  for (const [index, source] of list.entries())
    if (!keys.some((key) => typeof Object(source)[key] === "function"))
      refuse(call, `source ${index}`, "iterable", source);
  return list;
}

/**
 * The next item of each source of a merge, in a stable heap of the sources' indexes. They join it in their own order, and
 * a move keeps the rank of arrival, so ties leave in the order of the sources.
 */
export class Heads<T> {
  private readonly call: string;
  private readonly compare: Compare<T>;
  private readonly isNatural: boolean;
  private readonly heap: ComparedIdHeap<T>;
  private readonly items: T[] = [];
  private kind: Kind | undefined = undefined;

  constructor(call: string, count: number, options: HeapOptions<T>) {
    checkOptions(call, options, HEAP_OPTIONS);
    this.call = call;
    this.compare = leastFirst(call, signOf(call, options.order), options.compare);
    this.isNatural = options.compare === undefined;
    this.heap = new ComparedIdHeap(this.compare, undefined, new Guard()).reserve(count);
  }

  /** The source whose item leaves next, or -1 if all have ended. */
  get first(): number {
    return this.heap.size > 0 ? this.heap.ids[0] : -1;
  }

  itemOf(source: number): T {
    return this.items[source];
  }

  /** Takes what a source gave when it was asked for its next item. */
  accept(source: number, result: IteratorResult<T>): void {
    const { heap } = this;
    const hasBegun = heap.positions[source] >= 0;
    if (result.done) {
      if (hasBegun) heap.remove(source);
      this.items[source] = undefined as T;
      return;
    }
    const item = result.value;
    if (this.isNatural) this.kind = checkKind(this.call, item, this.kind);
    if (hasBegun) this.checkOrder(source, heap.priorityOf(source), item);
    heap.place(source, item);
    this.items[source] = item;
  }

  private checkOrder(source: number, previous: T, item: T): void {
    const { compare } = this;
    const result = compare(item, previous);
    if (typeof result !== "number") refuseResult(result);
    if (!(result < 0)) return;
    const problem = `source ${source} is out of order; sort it, by the same compare and order as the merge`;
    throw codedError("ERR_INVALID_ARGUMENT", this.call, problem);
  }
}

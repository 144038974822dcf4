import type { HeapOptions } from "../heap.js";
import { checkSources, Heads } from "./heads.js";

/**
 * Like {@link mergeSorted}, for async iterables such as streams and database cursors, and for plain ones among them. It
 * awaits their first items together, and from then on asks only the source whose item has just left.
 * O(log k) for each item, with k sources.
 *
 * @throws What {@link mergeSorted} throws.
 *
 * @example
 * ```ts
 * import { mergeSortedAsync } from "@heapworks/heap-core";
 *
 * async function* timesIn(log: number[]) {
 *   yield* log;
 * }
 *
 * const logs = [timesIn([1, 4]), timesIn([2, 3])];
 * const times = [];
 * for await (const time of mergeSortedAsync(logs)) times.push(time);
 * console.log(times); // [ 1, 2, 3, 4 ]
 * ```
 */
export function mergeSortedAsync<T>(
  // Arrays and iterators are named because TypeScript does not infer T through one Iterable inside another.
  sources: Iterable<
    | AsyncIterable<T>
    | readonly (T | PromiseLike<T>)[]
    | IterableIterator<T | PromiseLike<T>>
    | Iterable<T | PromiseLike<T>>
  >,
  options: HeapOptions<T> = {},
): AsyncIterableIterator<T> {
  const list = checkSources("mergeSortedAsync", sources, Symbol.asyncIterator, Symbol.iterator);
  return merge(list, new Heads("mergeSortedAsync", list.length, options));
}

type Source<T> = AsyncIterable<T> | Iterable<T | PromiseLike<T>>;

/** One source, which knows whether it is still to be closed. */
class Reader<T> {
  private readonly iterator: AsyncIterator<T>;
  private state: "open" | "reading" | "ended" = "open";

  constructor(source: Source<T>) {
    this.iterator = (Symbol.asyncIterator in Object(source) ? (source as AsyncIterable<T>) : awaiting(source))[
      Symbol.asyncIterator
    ]();
  }

  async next(): Promise<IteratorResult<T>> {
    let isOpen = false;
    this.state = "reading";
    try {
      const result = await this.iterator.next();
      isOpen = !result.done;
      return result;
    } finally {
      this.state = isOpen ? "open" : "ended";
    }
  }

  /** A generator closes only after its pending item has come, which may be never. So that one is not waited for. */
  async close(): Promise<void> {
    if (this.state === "ended") return;
    const closing = Promise.resolve(this.iterator.return?.());
    if (this.state === "open") await closing;
    else closing.catch(() => {});
  }
}

async function* awaiting<T>(source: Source<T>): AsyncIterable<T> {
  for (const item of source as Iterable<T>) yield item;
}

async function* merge<T>(sources: Source<T>[], heads: Heads<T>): AsyncIterableIterator<T> {
  const readers: Reader<T>[] = [];
  let hasFailed = false;
  try {
    for (const source of sources) readers.push(new Reader(source));
    const firsts = await Promise.all(readers.map((reader) => reader.next()));
    for (const [source, result] of firsts.splice(0).entries()) heads.accept(source, result);
    for (let source = heads.first; source >= 0; source = heads.first) {
      yield heads.itemOf(source);
      heads.accept(source, await readers[source].next());
    }
  } catch (error) {
    hasFailed = true;
    throw error;
  } finally {
    await closeAll(readers, hasFailed);
  }
}

/** As in a `for await`, an error in closing is thrown only if there was none before. */
async function closeAll(readers: Reader<unknown>[], hasFailed: boolean): Promise<void> {
  for (const outcome of await Promise.allSettled(readers.map((reader) => reader.close())))
    if (outcome.status === "rejected" && !hasFailed) throw outcome.reason;
}

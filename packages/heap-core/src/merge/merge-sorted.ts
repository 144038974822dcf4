import type { HeapOptions } from "../heap.js";
import { checkSources, Heads } from "./heads.js";

/**
 * Merges sorted iterables into one sorted iterator, lazily, with one item of each in memory. Ties come in the order of
 * the sources. An error or a `break` closes them all. O(log k) for each item, with k sources.
 *
 * @throws `ERR_INVALID_ARGUMENT` for a bad argument. From a step: `ERR_INVALID_ARGUMENT`, with its index, for a source
 * that is out of order; `ERR_INVALID_PRIORITY` for an item that needs `compare`; or what a source or `compare` throws.
 *
 * @example
 * ```ts
 * import { mergeSorted } from "@heapworks/heap-core";
 *
 * console.log(...mergeSorted([[1, 4], new Set([2, 3])])); // 1 2 3 4
 * ```
 */
export function mergeSorted<T>(
  // Arrays and iterators are named because TypeScript does not infer T through one Iterable inside another.
  sources: Iterable<readonly T[] | IterableIterator<T> | Iterable<T>>,
  options: HeapOptions<T> = {},
): IterableIterator<T> {
  const list = checkSources("mergeSorted", sources, Symbol.iterator);
  return merge(list, new Heads("mergeSorted", list.length, options));
}

function* merge<T>(sources: Iterable<T>[], heads: Heads<T>): IterableIterator<T> {
  /** The iterators that have neither ended nor thrown. */
  const open: (Iterator<T> | undefined)[] = [];
  const pull = (source: number): void => {
    const iterator = open[source] as Iterator<T>;
    open[source] = undefined;
    const result = iterator.next();
    if (!result.done) open[source] = iterator;
    heads.accept(source, result);
  };
  let hasFailed = false;
  try {
    for (const source of sources) open.push(source[Symbol.iterator]());
    for (const source of sources.keys()) pull(source);
    for (let source = heads.first; source >= 0; source = heads.first) {
      yield heads.itemOf(source);
      pull(source);
    }
  } catch (error) {
    hasFailed = true;
    throw error;
  } finally {
    closeAll(open, hasFailed);
  }
}

/** As in a `for…of`, an error in closing is thrown only if there was none before. */
function closeAll(iterators: (Iterator<unknown> | undefined)[], hasFailed: boolean): void {
  const errors: unknown[] = [];
  for (const iterator of iterators) {
    try {
      iterator?.return?.();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0 && !hasFailed) throw errors[0];
}

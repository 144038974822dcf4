import { checkCount, checkIterable, checkOptions, signOf } from "@heapworks/checks";
import { Heap, type HeapOptions } from "./heap.js";

/**
 * Returns the `k` items that would leave a {@link Heap} first, in that order, or all if there are fewer.
 * One pass over any iterable: O(n log k) time and O(k) memory.
 *
 * @throws `ERR_INVALID_ARGUMENT` for a bad `k` or option, `ERR_TOO_LARGE` for a `k` above 2^24,
 * `ERR_INVALID_PRIORITY` for an item that needs `compare`.
 *
 * @example
 * ```ts
 * import { topK } from "@heapworks/heap-core";
 *
 * console.log(topK([4, 9, 1, 7], 2, { order: "max" })); // [ 9, 7 ]
 * ```
 */
export function topK<T>(items: Iterable<T>, k: number, options: HeapOptions<T> = {}): T[] {
  checkIterable("topK", "items", items);
  checkCount("topK", "k", k);
  checkOptions("topK", options, ["compare", "order"]);
  // In the reverse order the worst item kept is on top, ready to be pushed out.
  const kept = new Heap({ compare: options.compare, order: signOf("topK", options.order) > 0 ? "max" : "min" });
  for (const item of items) {
    if (kept.size < k) kept.push(item);
    else kept.pushPop(item);
  }
  const worstFirst: T[] = [];
  while (kept.size > 0) worstFirst.push(kept.pop() as T);
  return worstFirst.reverse();
}

import { checkCount, checkIterable, checkOptions, signOf } from "@heapworks/checks";
import { type Compare, leastFirst } from "./comparison.js";
import { HEAP_OPTIONS, Heap, type HeapOptions } from "./heap.js";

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
  checkOptions("topK", options, HEAP_OPTIONS);
  const { compare } = options;
  const sign = signOf("topK", options.order);
  // In the reverse order the worst item kept is on top, ready to be pushed out.
  const kept = new Heap({ compare, order: sign > 0 ? "max" : "min" });
  if (k > 0 && isIndexed(items) && items.length > 4 * k) {
    keepFirstOfMany(kept, items, k, sign, compare);
  } else {
    for (const item of items) {
      if (kept.size < k) kept.push(item);
      else kept.pushPop(item);
    }
  }
  const worstFirst: T[] = [];
  while (kept.size > 0) worstFirst.push(kept.pop() as T);
  return worstFirst.reverse();
}

/** Whether iterating gives the same as indexing, as for an array or a typed array. */
function isIndexed<T>(items: Iterable<T>): items is Iterable<T> & ArrayLike<T> {
  const iterate = items[Symbol.iterator] as unknown;
  return iterate === Array.prototype.values || iterate === Float64Array.prototype.values;
}

/** Most items lose to the worst one kept. A tight loop passes those, and the heap sees, and checks, all the others. */
function keepFirstOfMany<T>(
  kept: Heap<T>,
  items: ArrayLike<T>,
  k: number,
  sign: number,
  compare: Compare<T> | undefined,
): void {
  const ranks = compare && leastFirst("topK", sign, compare);
  for (let index = 0; index < k; index++) kept.push(items[index]);
  for (let index = k; index < items.length; index++) {
    const worst = kept.peek() as T;
    if (ranks) index = pastLosers(items, index, worst, ranks);
    else if (typeof worst === "number") index = pastLosingNumbers(items, index, worst * sign, sign);
    else if (typeof worst === "string") index = pastLosingStrings(items, index, worst, sign);
    if (index < items.length) kept.pushPop(items[index]);
  }
}

function pastLosers<T>(items: ArrayLike<T>, index: number, worst: T, compare: Compare<T>): number {
  for (; index < items.length; index++) {
    const result = compare(items[index], worst);
    if (typeof result !== "number" || result < 0) break;
  }
  return index;
}

function pastLosingNumbers(items: ArrayLike<unknown>, index: number, worstKey: number, sign: number): number {
  for (; index < items.length; index++) {
    const item = items[index];
    if (!(typeof item === "number" && item * sign >= worstKey)) break;
  }
  return index;
}

function pastLosingStrings(items: ArrayLike<unknown>, index: number, worst: string, sign: number): number {
  for (; index < items.length; index++) {
    const item = items[index];
    if (typeof item !== "string" || (sign > 0 ? item < worst : item > worst)) break;
  }
  return index;
}

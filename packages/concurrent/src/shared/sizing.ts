// How a shared queue's bytes are shared out between its cells and its store, and the buffer that follows from that.
import { refuse } from "@heapworks/checks";
import { sizedWords } from "@heapworks/concurrent-core";
import {
  createRegion,
  MAX_BUFFER_BYTES,
  type Region,
  reserveBuffer,
  wholeBlocks,
} from "@heapworks/shared-memory/internal";
import { bytesOf, type Plan } from "./layout.js";
import type { Dimensions, Request, Settings } from "./settings.js";
import { ITEM_GRAIN, JOB_GRAIN, longestIn, mostWordsFor } from "./store/runs.js";

/** Cells of this many words hold most small objects, which then need no block. Larger ones were no faster. */
const USUAL_STRIDE = 64;
/** However a ring rounds its number of cells up, they get at most this many words for each of `maxSize`. */
const CELL_WORDS_PER_ITEM = 72;
/** A length and a block. */
const LEAST_STRIDE = 2;
const DEFAULT_MAX_BYTES: number = 2 ** 28;
/** The area for short jobs has a grain for each of `maxSize`, within these bounds. */
const FEWEST_JOB_GRAINS = 256;
const MOST_JOB_GRAINS = 4096;
/** Beside `maxSize` items of the limit, a small queue has room for this many that are being written, or kept as jobs. */
const SPARE_ITEMS = 16;
/** A queue whose buffer grows anyway has this much instead, or one item if that is more. */
const SPARE_BYTES: number = 2 ** 24;
/** A buffer that can grow takes two of a process's 65,000 memory mappings, so a store of up to this size does not. */
const MOST_FIXED_STORE_BYTES = 524_288;
/** The most that the header takes, apart from the name of the type. */
const HEADER_BYTES = 384;

type PlanOf = (dimensions: Dimensions) => Plan & { cells: readonly [Int32ArrayConstructor, number] };

/** Allocates a queue's buffer. `more` are the settings of its own class. */
export function createQueueRegion<M extends object>(
  kind: string,
  request: Request,
  planOf: PlanOf,
  more: M,
): Region<Settings & M> {
  const call = `${kind}.create`;
  const settings = { ...settingsFor(call, request, planOf), ...more };
  const bodyBytes = bytesOf(planOf(settings));
  const storeBytes = 4 * settings.itemWords;
  return createRegion(kind, settings, bodyBytes, (start) => {
    const maxBytes = start + bodyBytes + storeBytes;
    return reserveBuffer(call, storeBytes > MOST_FIXED_STORE_BYTES ? start + bodyBytes : maxBytes, maxBytes);
  });
}

function settingsFor(call: string, request: Request, planOf: PlanOf): Settings {
  const { type, maxSize, lockTimeout, maxBytes, maxItemBytes, fixedWords } = request;
  const longestWords = fixedWords || (maxItemBytes < Infinity ? sizedWords(maxItemBytes) : Infinity);
  const jobWords = jobWordsFor(request);
  const fixedBytes = (stride: number): number =>
    HEADER_BYTES + wholeBlocks(6 * type.length) + bytesOf(planOf({ maxSize, stride, jobWords }));

  const [, cellCount] = planOf({ maxSize, stride: 1, jobWords }).cells;
  const affordable = Math.floor((CELL_WORDS_PER_ITEM * maxSize) / cellCount);
  let stride = longestWords <= CELL_WORDS_PER_ITEM ? longestWords : Math.min(affordable, USUAL_STRIDE);
  const ceiling = maxBytes ?? (longestWords === Infinity ? MAX_BUFFER_BYTES : Infinity);
  while (!fixedWords && stride > LEAST_STRIDE && 2 * fixedBytes(stride) > ceiling)
    stride = Math.max(stride >> 1, LEAST_STRIDE);
  const fixed = fixedBytes(stride);
  const hasLongItems = longestWords > stride;
  // Long items need a quarter, and a little for headers.
  const least = Math.ceil(hasLongItems ? fixed / 0.7 : fixed);
  if (maxBytes !== undefined && maxBytes < least)
    refuse(call, "maxBytes", `about ${least} or more for this maxSize`, maxBytes, "ERR_TOO_LARGE");

  const total = Math.min(
    maxBytes ?? defaultMaxBytes(fixed, maxSize, hasLongItems ? longestWords : 0),
    MAX_BUFFER_BYTES,
  );
  const itemWords = Math.max((total - fixed) / 4, 0) & -ITEM_GRAIN;
  // Jobs leave the queue what it has promised: by default `maxSize` items of the limit, and otherwise a quarter.
  const forAll = hasLongItems ? maxSize * mostWordsFor(longestWords) : 0;
  const promised =
    maxBytes === undefined && forAll < itemWords ? forAll : Math.min(forAll, mostWordsFor(sizedWords(total / 4)));
  const keptWords = Math.max(itemWords - promised, 0);

  const mostThatFits = 4 * (Math.max(longestIn(itemWords), stride) - 1);
  const limit =
    maxItemBytes <= mostThatFits
      ? { bytes: maxItemBytes, option: "maxItemBytes" }
      : { bytes: mostThatFits, option: "maxBytes" };
  return { type, maxSize, lockTimeout, limit, stride, jobWords, itemWords, keptWords };
}

/** `longestWords` is that of a long item, or 0 if there can be none. */
function defaultMaxBytes(fixed: number, maxSize: number, longestWords: number): number {
  if (longestWords === Infinity) return Math.max(DEFAULT_MAX_BYTES, 2 * fixed);
  const itemBytes = 4 * mostWordsFor(longestWords);
  const isSmall = (maxSize + SPARE_ITEMS) * itemBytes <= MOST_FIXED_STORE_BYTES;
  return fixed + maxSize * itemBytes + (isSmall ? SPARE_ITEMS * itemBytes : Math.max(SPARE_BYTES, itemBytes));
}

function jobWordsFor({ maxSize, maxBytes = Infinity }: Request): number {
  const wished = JOB_GRAIN * Math.min(Math.max(maxSize, FEWEST_JOB_GRAINS), MOST_JOB_GRAINS);
  // It takes at most a sixteenth of the buffer, and always holds the longest short item.
  return Math.max(Math.min(wished, maxBytes / 4 / 16) & -ITEM_GRAIN, 2 * ITEM_GRAIN);
}

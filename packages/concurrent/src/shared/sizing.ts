/*
 * How a shared queue's bytes are shared out. The buffer starts with a fixed part, which has the cells, and all the rest
 * of `maxBytes` is the store's area for long items.
 *
 * 1. A cell holds the longest item if that is small, and otherwise 256 bytes. It is halved until the fixed part takes at
 *    most half of `maxBytes`.
 * 2. By default, `maxBytes` has room for `maxSize` items of the limit, and 16 more as jobs. With no limit it is 256 MiB,
 *    or twice the fixed part.
 * 3. The queue is promised room for those `maxSize` items, or with any other `maxBytes` for an item of a quarter of it.
 *    Jobs may keep the rest.
 */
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
import { LEAST_STRIDE } from "./store/item-cells.js";
import { SPARE_SHARE, spareWords } from "./store/room.js";
import { ITEM_GRAIN, JOB_GRAIN, longestIn, mostWordsFor } from "./store/runs.js";

/** Cells of this many words hold most small objects, which then need no block. Larger ones were no faster. */
const USUAL_STRIDE = 64;
/** However a ring rounds its number of cells up, they get at most this many words for each of `maxSize`. */
const CELL_WORDS_PER_ITEM = 72;
const DEFAULT_MAX_BYTES: number = 2 ** 28;
/** The area for short jobs has a grain for each of `maxSize`, within these bounds. */
const FEWEST_JOB_GRAINS = 256;
const MOST_JOB_GRAINS = 4096;
const SPARE_ITEMS = 16;
/** A buffer that grows anyway may grow by this much more, for jobs. */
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
  const settings = { ...(settingsFor(request, planOf) ?? refuseMaxBytes(call, request, planOf)), ...more };
  const bodyBytes = bytesOf(planOf(settings));
  const storeBytes = 4 * settings.itemWords;
  return createRegion(kind, settings, bodyBytes, (start) => {
    const maxBytes = start + bodyBytes + storeBytes;
    return reserveBuffer(call, storeBytes > MOST_FIXED_STORE_BYTES ? start + bodyBytes : maxBytes, maxBytes);
  });
}

/** Returns nothing if `maxBytes` is too small for rule 3. */
function settingsFor(request: Request, planOf: PlanOf): Settings | undefined {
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
  const longItemWords = longestWords > stride ? mostWordsFor(longestWords) : 0;

  const total = Math.min(maxBytes ?? defaultMaxBytes(fixed, maxSize, 4 * longItemWords), MAX_BUFFER_BYTES);
  const itemWords = Math.max((total - fixed) / 4, 0) & -ITEM_GRAIN;
  const mostThatFits = 4 * (Math.max(longestIn(itemWords), stride) - 1);
  if (maxBytes !== undefined && (fixed > maxBytes || (longItemWords > 0 && mostThatFits < maxBytes / 4)))
    return undefined;

  const usableWords = itemWords - spareWords(itemWords, maxSize);
  const forAll = maxSize * longItemWords;
  const forQuarter = Math.min(mostWordsFor(sizedWords(total / 4)), forAll);
  const keptWords = Math.max(usableWords - (maxBytes === undefined && forAll < usableWords ? forAll : forQuarter), 0);
  const limit =
    maxItemBytes <= mostThatFits
      ? { bytes: maxItemBytes, option: "maxItemBytes" }
      : { bytes: mostThatFits, option: "maxBytes" };
  return { type, maxSize, lockTimeout, limit, stride, jobWords, itemWords, keptWords };
}

/** `itemBytes` is what the longest item takes in the store: 0 if none is long, and `Infinity` with no limit. */
function defaultMaxBytes(fixed: number, maxSize: number, itemBytes: number): number {
  if (itemBytes === Infinity) return Math.max(DEFAULT_MAX_BYTES, 2 * fixed);
  // One more makes up for rounding down to a grain.
  const needed = ((maxSize + SPARE_ITEMS + 1) * itemBytes) / (1 - SPARE_SHARE);
  return fixed + needed + (needed > MOST_FIXED_STORE_BYTES ? SPARE_BYTES : 0);
}

/** The advice is tried first, since a larger `maxBytes` also makes the fixed part larger. */
function refuseMaxBytes(call: string, request: Request, planOf: PlanOf): never {
  let maxBytes = request.maxBytes as number;
  while (maxBytes <= MAX_BUFFER_BYTES && !settingsFor({ ...request, maxBytes }, planOf))
    maxBytes = Math.ceil(1.125 * maxBytes);
  const needed = maxBytes > MAX_BUFFER_BYTES ? "used with a lower maxSize" : `${maxBytes} or more for this maxSize`;
  return refuse(call, "maxBytes", needed, request.maxBytes, "ERR_TOO_LARGE");
}

function jobWordsFor({ maxSize, maxBytes = Infinity }: Request): number {
  const wished = JOB_GRAIN * Math.min(Math.max(maxSize, FEWEST_JOB_GRAINS), MOST_JOB_GRAINS);
  // It takes at most a sixteenth of the buffer, and always holds the longest short item.
  return Math.max(Math.min(wished, maxBytes / 4 / 16) & -ITEM_GRAIN, 2 * ITEM_GRAIN);
}

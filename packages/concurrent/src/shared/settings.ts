import { checkCount, checkOptions } from "@heapworks/checks";
import type { Encoder, SizeLimit, ValueType } from "@heapworks/concurrent-core";
import {
  checkLockTimeout,
  MAX_BUFFER_BYTES,
  neverGivingUp,
  optionalEncoderFor,
  optionalTypeName,
} from "@heapworks/shared-memory/internal";

/** Options of {@link SharedQueue.create}. */
export interface SharedQueueOptions<V = ValueType> {
  /**
   * How items are stored: `"int32"`, `"float64"`, `"bigint64"`, `"string"`, `"bytes"`, `"json"` or a codec. Leave it out
   * to copy them as `postMessage` does.
   */
  type: V;
  /** The most items that the queue holds, from 1 to 2^24. The buffer starts with up to 600 bytes for each. */
  maxSize: number;
  /**
   * The most that the buffer may grow to, just under 2 GiB at most. An item of up to a quarter of it always gets into an
   * empty queue. If items have a limit, the default is enough for `maxSize` of the largest. Otherwise it is 256 MiB, or
   * twice the queue's first size if that is more.
   */
  maxBytes?: number | undefined;
  /**
   * The most bytes that an item of varying size may take. By default it is 1,024, but with no `type`, or with `maxBytes`,
   * an item may be of any size that fits.
   */
  maxItemBytes?: number | undefined;
  /** Milliseconds to wait for a thread that has stopped in mid-call, before `ERR_LOCK_TIMEOUT`. Default 5,000. */
  lockTimeout?: number | undefined;
}

/** The options as `create` gets them, with or without a type. */
export type GivenOptions<O = SharedQueueOptions> = Omit<O, "type"> & { type?: ValueType | undefined };

/** The options after their checks. */
export interface Request {
  type: string;
  maxSize: number;
  lockTimeout: number;
  maxBytes: number | undefined;
  /** `Infinity` if only `maxBytes` limits an item. */
  maxItemBytes: number;
  /** As the encoder has it. */
  fixedWords: number;
}

/** What the header of a shared queue keeps. */
export interface Settings {
  type: string;
  maxSize: number;
  lockTimeout: number;
  limit: SizeLimit;
  /** The words of one cell. */
  stride: number;
  /** The words of the store's area for short jobs, and the most of its area for long items. */
  jobWords: number;
  itemWords: number;
  /** The most words of the item area that jobs may pin. */
  keptWords: number;
}

/** What decides the length of a body before the store grows. */
export type Dimensions = Pick<Settings, "maxSize" | "stride" | "jobWords">;

export function requestOf(call: string, options: GivenOptions, more: string[] = []): Request {
  checkOptions(call, options, ["type", "maxSize", "maxBytes", "maxItemBytes", "lockTimeout", ...more]);
  const { maxBytes, maxItemBytes } = options;
  const type = optionalTypeName(call, "type", options.type);
  if (maxBytes !== undefined) checkCount(call, "maxBytes", maxBytes, 1, MAX_BUFFER_BYTES);
  if (maxItemBytes !== undefined) checkCount(call, "maxItemBytes", maxItemBytes, 1, 2 ** 28);
  return {
    type,
    maxSize: checkCount(call, "maxSize", options.maxSize, 1),
    lockTimeout: checkLockTimeout(call, options.lockTimeout),
    maxBytes,
    maxItemBytes: maxItemBytes ?? (options.type === undefined || maxBytes !== undefined ? Infinity : 1024),
    fixedWords: itemEncoder(call, { type, limit: { bytes: 0, option: "" } }, options.type).fixedWords,
  };
}

export function itemEncoder<T>(
  call: string,
  settings: Pick<Settings, "type" | "limit">,
  type: ValueType | undefined,
): Encoder<T> {
  return optionalEncoderFor(call, "type", settings.type, neverGivingUp(type), settings.limit, "item");
}

import { checkCount, checkOptions } from "@heapworks/checks";
import type { ValueType } from "@heapworks/concurrent-core";
import { type Encoder, encoderFor, sizedWords, typeName } from "@heapworks/concurrent-core";
import { checkLockTimeout } from "@heapworks/shared-memory/internal";

/** Options of {@link SharedQueue.create}. */
export interface SharedQueueOptions<V = ValueType> {
  /** How items are stored. */
  type: V;
  /** The most items that the queue holds, from 1 to 2^24. Memory for all of them is allocated at once. */
  maxSize: number;
  /** The most bytes that an item of a type of varying size may take. Default 1,024. */
  maxItemBytes?: number | undefined;
  /** Milliseconds to wait for a thread that has stopped in mid-call, before `ERR_LOCK_TIMEOUT`. Default 5,000. */
  lockTimeout?: number | undefined;
}

/** What the header of a shared queue keeps. */
export interface Settings {
  type: string;
  maxSize: number;
  maxItemBytes: number;
  lockTimeout: number;
  /** The words of one cell. */
  stride: number;
}

export function settingsOf(call: string, options: SharedQueueOptions, more: string[] = []): Settings {
  checkOptions(call, options, ["type", "maxSize", "maxItemBytes", "lockTimeout", ...more]);
  const { maxItemBytes = 1024 } = options;
  const type = typeName(call, "type", options.type);
  checkCount(call, "maxItemBytes", maxItemBytes, 1, 2 ** 28);
  return {
    type,
    maxSize: checkCount(call, "maxSize", options.maxSize, 1),
    maxItemBytes,
    lockTimeout: checkLockTimeout(call, options.lockTimeout),
    stride: encoderFor(call, "type", type, options.type, maxItemBytes).fixedWords || sizedWords(maxItemBytes),
  };
}

export function itemEncoder<T>(call: string, settings: Settings, type: ValueType | undefined): Encoder<T> {
  return encoderFor(call, "type", settings.type, type, settings.maxItemBytes);
}

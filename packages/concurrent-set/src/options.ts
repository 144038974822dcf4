import { checkCount } from "@heapworks/checks";
import { randomSeed, type SizeLimit } from "@heapworks/concurrent-core";
import {
  checkLockTimeout,
  createRegion,
  MAX_BUFFER_BYTES,
  type Region,
  reserveBuffer,
} from "@heapworks/shared-memory/internal";
import { controlWords, type Settings } from "./table/layout.js";

/** The options that the set and the map share. */
export interface TableOptions {
  /** The keys to make room for at once. It grows past them by itself. Default 0. */
  capacity?: number | undefined;
  /** The most that the buffer may grow to, from 4,096 to just under 2 GiB. Default 256 MiB. */
  maxBytes?: number | undefined;
  /** Milliseconds to wait for a thread that has stopped in mid-call, before `ERR_LOCK_TIMEOUT`. Default 5,000. */
  lockTimeout?: number | undefined;
}

export const TABLE_OPTIONS: readonly string[] = ["capacity", "maxBytes", "lockTimeout"];

const MAX_SHARDS = 64;
/** In a smaller shard, chance could leave one full while the others have room. */
const SHARD_BYTES = 32_768;
/** A buffer that can grow takes two of the memory mappings of which a process has some 65,000, so a small one does not. */
const FIXED_BYTES = 65_536;

export function sizeLimitOf({ maxBytes }: Settings): SizeLimit {
  return { bytes: maxBytes, option: "maxBytes" };
}

/** Checks the shared options, and allocates the buffer. */
export function createTableRegion(
  kind: string,
  options: TableOptions,
  keyType: string,
  valueType?: string,
): Region<Settings> {
  const call = `${kind}.create`;
  const { capacity = 0, maxBytes = 2 ** 28 } = options;
  checkCount(call, "capacity", capacity, 0, 2 ** 28);
  checkCount(call, "maxBytes", maxBytes, 4096, MAX_BUFFER_BYTES);
  const lockTimeout = checkLockTimeout(call, options.lockTimeout);
  const shards = Math.min(2 ** Math.max(31 - Math.clz32(maxBytes / SHARD_BYTES), 1), MAX_SHARDS);
  const settings = { keyType, valueType, capacity, maxBytes, lockTimeout, shards, seed: randomSeed() };
  const bodyBytes = 4 * controlWords(shards);
  return createRegion(kind, settings, bodyBytes, (start) => {
    checkCount(call, "maxBytes", maxBytes, start + bodyBytes + 1024, MAX_BUFFER_BYTES);
    return reserveBuffer(call, maxBytes > FIXED_BYTES ? start + bodyBytes : maxBytes, maxBytes);
  });
}

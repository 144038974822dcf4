/*
 * Body:
 *   HOLDERS       the number of readers, or -1 for a writer
 *   WANTED_AT     when a writer last found the lock taken, as the low bits of Date.now() with bit 0 set; or 0
 *   FREED_SIGNAL  raised when the lock comes free, and when a writer gives up
 *
 * New readers hold back while a writer wants the lock, so writers do not starve. A waiting writer says so again at
 * every look. The claim lapses without that, so one that is terminated while it waits cannot shut readers out.
 */
import { checkFunction } from "@heapworks/checks";
import { attachRegion, createRegion, type Region, wordsOf } from "./header.js";
import { block } from "./waiting/blocking.js";
import {
  checkWaitOptions,
  SYNC_WAIT_OPTIONS,
  type SyncWaitOptions,
  WAIT_OPTIONS,
  type WaitOptions,
} from "./waiting/options.js";
import { type Attempt, NOT_YET } from "./waiting/outcome.js";
import { SharedWaitLine } from "./waiting/shared-wait-line.js";
import { RECHECK_MS, Signal } from "./waiting/signal.js";

const HOLDERS = 0;
const WANTED_AT = 1;
const FREED_SIGNAL = 2;
const WRITER = -1;
const CLAIM_MS: number = 4 * RECHECK_MS;

/** What differs between reading and writing. */
interface Side {
  line: SharedWaitLine;
  acquire: Attempt<true>;
  release(): void;
  giveUp?(): void;
}

/**
 * A lock for many readers or one writer. A waiting writer holds new readers back, so it is not starved by them.
 * It is not re-entrant: a read inside a read waits for ever if a writer comes between.
 *
 * A worker that is terminated while it holds the lock never gives it back, so pass a `timeout` if that can happen.
 *
 * @example
 * ```ts
 * import { RwLock } from "@heapworks/shared-memory";
 *
 * const lock = RwLock.create();
 * const position = new Float64Array(new SharedArrayBuffer(16));
 * await lock.withWrite(() => position.set([3, 4]));
 * console.log(await lock.withRead(() => Math.hypot(...position))); // 5
 * ```
 */
export class RwLock {
  /** The memory to send to another thread, for {@link attach}. O(1). */
  readonly buffer: SharedArrayBuffer;
  private readonly reading: Side;
  private readonly writing: Side;

  private constructor(region: Region<unknown>) {
    const words = wordsOf(region, 3);
    const signal = new Signal(words, FREED_SIGNAL);
    this.buffer = region.buffer;
    this.reading = readingSide(words, signal);
    this.writing = writingSide(words, signal);
  }

  /**
   * Makes a free lock in a new buffer. O(1).
   * @throws `ERR_UNSUPPORTED` without shared memory.
   */
  static create(): RwLock {
    return new RwLock(createRegion("RwLock", {}, 12));
  }

  /**
   * Makes another handle on a lock's buffer. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer.
   */
  static attach(buffer: SharedArrayBuffer): RwLock {
    return new RwLock(attachRegion("RwLock", buffer));
  }

  /**
   * Shares the lock with other readers until `fn` and any promise it returns have finished. O(1).
   * @throws `ERR_TIMEOUT`, the reason of `signal`, or what `fn` throws.
   */
  withRead<R>(fn: () => R | PromiseLike<R>, options?: WaitOptions): Promise<R> {
    return hold("withRead", this.reading, fn, options);
  }

  /**
   * Holds the lock alone until `fn` and any promise it returns have finished. O(1).
   * @throws `ERR_TIMEOUT`, the reason of `signal`, or what `fn` throws.
   */
  withWrite<R>(fn: () => R | PromiseLike<R>, options?: WaitOptions): Promise<R> {
    return hold("withWrite", this.writing, fn, options);
  }

  /**
   * Blocks the thread until it can read, and shares the lock until `fn` returns. O(1).
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, or what `fn` throws.
   */
  withReadSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    return holdSync("withReadSync", this.reading, fn, options);
  }

  /**
   * Blocks the thread until it can write, and holds the lock alone until `fn` returns. O(1).
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, or what `fn` throws.
   */
  withWriteSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    return holdSync("withWriteSync", this.writing, fn, options);
  }
}

function readingSide(words: Int32Array, signal: Signal): Side {
  return {
    line: new SharedWaitLine(signal),
    acquire: () => {
      const wantedAt = Atomics.load(words, WANTED_AT);
      if (wantedAt !== 0 && Math.abs((Date.now() - wantedAt) | 0) < CLAIM_MS) return NOT_YET;
      for (let holders = 0; holders !== WRITER; ) {
        const seen = Atomics.compareExchange(words, HOLDERS, holders, holders + 1);
        if (seen === holders) return true;
        holders = seen;
      }
      return NOT_YET;
    },
    release: () => {
      if (Atomics.sub(words, HOLDERS, 1) === 1) signal.raise();
    },
  };
}

function writingSide(words: Int32Array, signal: Signal): Side {
  return {
    line: new SharedWaitLine(signal),
    acquire: () => {
      const taken = Atomics.compareExchange(words, HOLDERS, 0, WRITER) === 0;
      Atomics.store(words, WANTED_AT, taken ? 0 : Date.now() | 1);
      return taken || NOT_YET;
    },
    release: () => {
      Atomics.store(words, HOLDERS, 0);
      signal.raise();
    },
    giveUp: () => {
      // Any other waiting writer wakes too, and makes its claim again.
      Atomics.store(words, WANTED_AT, 0);
      signal.raise();
    },
  };
}

async function hold<R>(call: string, side: Side, fn: () => R | PromiseLike<R>, options?: WaitOptions): Promise<R> {
  checkFunction(call, "fn", fn);
  checkWaitOptions(call, options, WAIT_OPTIONS);
  try {
    await side.line.run(call, side.acquire, options);
  } catch (error) {
    side.giveUp?.();
    throw error;
  }
  try {
    return await fn();
  } finally {
    side.release();
  }
}

function holdSync<R>(call: string, side: Side, fn: () => R, options?: SyncWaitOptions): R {
  checkFunction(call, "fn", fn);
  checkWaitOptions(call, options, SYNC_WAIT_OPTIONS);
  try {
    block(call, side.line.signal, side.acquire, options);
  } catch (error) {
    side.giveUp?.();
    throw error;
  }
  try {
    return fn();
  } finally {
    side.release();
  }
}

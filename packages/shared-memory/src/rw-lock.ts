/*
 * Body:
 *   HOLDERS       the number of readers, or -1 for a writer
 *   CLAIM         when the writer who is next last found the lock taken: Date.now()'s low bits with bit 0 set; or 0
 *   FREED_SIGNAL  raised when the lock comes free, and when a writer gives up
 *
 * A writer that finds the lock taken makes the claim if nobody has. All others, readers and writers, then hold back
 * until it has had its turn. It renews the claim at every look. The claim lapses without that, so a writer that is
 * terminated while it waits shuts nobody out for long.
 */
import { checkFunction } from "@heapworks/checks";
import { attachRegion, createRegion, type Region, wordsOf } from "./header.js";
import { block, checkCanGiveUp } from "./waiting/blocking.js";
import {
  checkWaitOptions,
  SYNC_WAIT_OPTIONS,
  type SyncWaitOptions,
  WAIT_OPTIONS,
  type WaitOptions,
} from "./waiting/options.js";
import { NOT_YET } from "./waiting/outcome.js";
import { SharedWaitLine } from "./waiting/shared-wait-line.js";
import { RECHECK_MS, Signal } from "./waiting/signal.js";

const HOLDERS = 0;
const CLAIM = 1;
const FREED_SIGNAL = 2;
const WRITER = -1;
const CLAIM_MS: number = 4 * RECHECK_MS;

/** One handle's part in HOLDERS and CLAIM. */
interface Own {
  holders: number;
  claim: number;
}

/** What differs between reading and writing. */
interface Side {
  line: SharedWaitLine;
  /** A `blocking` thread cannot run its handle's waiting writer, so it does not wait for that one. */
  acquire(blocking?: boolean): true | typeof NOT_YET;
  release(): void;
  /** Whether this handle's own holds keep it out. */
  selfBlocked(): boolean;
  giveUp?(): void;
}

/**
 * A lock for many readers or one writer. A waiting writer holds newcomers back, so it does not starve.
 * Readers can, while writers follow one another with no gap. It is not re-entrant:
 * a read inside a read waits for ever if a writer comes between.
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
    const own = { holders: 0, claim: 0 };
    this.reading = readingSide(words, signal, own);
    this.writing = writingSide(words, signal, own);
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
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, `ERR_INVALID_ARGUMENT` if it would
   * wait with no timeout for this same handle, or what `fn` throws.
   */
  withReadSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    return holdSync("withReadSync", this.reading, fn, options);
  }

  /**
   * Blocks the thread until it can write, and holds the lock alone until `fn` returns. O(1).
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, `ERR_INVALID_ARGUMENT` if it would
   * wait with no timeout for this same handle, or what `fn` throws.
   */
  withWriteSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    return holdSync("withWriteSync", this.writing, fn, options);
  }
}

function isLive(claim: number): boolean {
  return claim !== 0 && Math.abs((Date.now() - claim) | 0) < CLAIM_MS;
}

function readingSide(words: Int32Array, signal: Signal, own: Own): Side {
  return {
    line: new SharedWaitLine(signal),
    selfBlocked: () => own.holders === WRITER,
    acquire: (blocking) => {
      const claim = Atomics.load(words, CLAIM);
      if (isLive(claim) && !(blocking && claim === own.claim)) return NOT_YET;
      for (let holders = 0; holders !== WRITER; ) {
        const seen = Atomics.compareExchange(words, HOLDERS, holders, holders + 1);
        if (seen === holders) {
          own.holders++;
          return true;
        }
        holders = seen;
      }
      return NOT_YET;
    },
    release: () => {
      own.holders--;
      if (Atomics.sub(words, HOLDERS, 1) === 1) signal.raise();
    },
  };
}

function writingSide(words: Int32Array, signal: Signal, own: Own): Side {
  return {
    line: new SharedWaitLine(signal),
    selfBlocked: () => own.holders !== 0,
    acquire: () => {
      const claim = Atomics.load(words, CLAIM);
      if (claim !== own.claim && isLive(claim)) return NOT_YET;
      const taken = Atomics.compareExchange(words, HOLDERS, 0, WRITER) === 0;
      const next = taken ? 0 : Date.now() | 1;
      own.claim = Atomics.compareExchange(words, CLAIM, claim, next) === claim ? next : 0;
      if (taken) own.holders = WRITER;
      return taken || NOT_YET;
    },
    release: () => {
      own.holders = 0;
      Atomics.store(words, HOLDERS, 0);
      signal.raise();
    },
    giveUp: () => {
      Atomics.compareExchange(words, CLAIM, own.claim, 0);
      own.claim = 0;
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
  if (side.selfBlocked()) checkCanGiveUp(call, options);
  try {
    block(call, side.line.signal, () => side.acquire(true), options);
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

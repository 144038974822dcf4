/*
 * Body:
 *   HOLDERS       the number of readers, or -1 for a writer
 *   FREED_SIGNAL  raised when the lock comes free, and when a claim ends
 *   TURN          the words of `turn.ts`. A writer claims at once, and a reader after the usual patience.
 */
import { Handle } from "./handle.js";
import { attachRegion, createRegion, type Region, wordsOf } from "./header.js";
import { LockMode, type LockSteps } from "./lock-mode.js";
import { PATIENCE_MS, TURN_WORDS, Turn } from "./turn.js";
import type { SyncWaitOptions, WaitOptions } from "./waiting/options.js";
import { Signal } from "./waiting/signal.js";

const HOLDERS = 0;
const FREED_SIGNAL = 1;
const TURN = 2;
const WRITER = -1;

/**
 * A lock for many readers or one writer. A waiting writer holds newcomers back, and so does a reader that has waited
 * for a millisecond, so nobody starves. It is not re-entrant: a read inside a read waits for ever if a writer comes
 * between.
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
export class RwLock extends Handle {
  private readonly reading: LockMode;
  private readonly writing: LockMode;

  private constructor(region: Region<unknown>) {
    super("RwLock", region);
    const words = wordsOf(region, TURN + TURN_WORDS);
    const freed = new Signal(words, FREED_SIGNAL);
    const [read, write] = stepsOf(words, freed);
    this.reading = new LockMode(read, new Turn(words.subarray(TURN), freed, true, PATIENCE_MS), freed);
    this.writing = new LockMode(write, new Turn(words.subarray(TURN), freed, false, 0), freed);
    this.reading.sibling = this.writing;
    this.writing.sibling = this.reading;
  }

  /**
   * Makes a free lock in a new buffer. O(1).
   * @throws `ERR_UNSUPPORTED` without shared memory.
   */
  static create(): RwLock {
    return new RwLock(createRegion("RwLock", {}, 4 * (TURN + TURN_WORDS)));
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
    return this.reading.hold("withRead", fn, options);
  }

  /**
   * Holds the lock alone until `fn` and any promise it returns have finished. O(1).
   * @throws `ERR_TIMEOUT`, the reason of `signal`, or what `fn` throws.
   */
  withWrite<R>(fn: () => R | PromiseLike<R>, options?: WaitOptions): Promise<R> {
    return this.writing.hold("withWrite", fn, options);
  }

  /**
   * Blocks the thread until it can read, and shares the lock until `fn` returns. O(1).
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, `ERR_INVALID_ARGUMENT` if it would
   * wait with no timeout for this same handle, or what `fn` throws.
   */
  withReadSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    return this.reading.holdSync("withReadSync", fn, options);
  }

  /**
   * Blocks the thread until it can write, and holds the lock alone until `fn` returns. O(1).
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, `ERR_INVALID_ARGUMENT` if it would
   * wait with no timeout for this same handle, or what `fn` throws.
   */
  withWriteSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    return this.writing.holdSync("withWriteSync", fn, options);
  }
}

function stepsOf(words: Int32Array, freed: Signal): [read: LockSteps, write: LockSteps] {
  /** This handle's part in HOLDERS. */
  let own = 0;
  const read: LockSteps = {
    isSelfBlocked: () => own === WRITER,
    tryAcquire: () => {
      for (let holders = 0; holders !== WRITER; ) {
        const seen = Atomics.compareExchange(words, HOLDERS, holders, holders + 1);
        if (seen === holders) {
          own++;
          return true;
        }
        holders = seen;
      }
      return false;
    },
    release: () => {
      own--;
      if (Atomics.sub(words, HOLDERS, 1) === 1) freed.raise();
    },
  };
  const write: LockSteps = {
    isSelfBlocked: () => own !== 0,
    tryAcquire: () => {
      if (Atomics.compareExchange(words, HOLDERS, 0, WRITER) !== 0) return false;
      own = WRITER;
      return true;
    },
    release: () => {
      own = 0;
      Atomics.store(words, HOLDERS, 0);
      freed.raise();
    },
  };
  return [read, write];
}

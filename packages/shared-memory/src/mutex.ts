/*
 * Body: word 0 is LOCKED, 1 while any handle holds the lock; word 1 is the signal that an unlock raises.
 */
import { checkFunction, codedError } from "@heapworks/checks";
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
import { Signal } from "./waiting/signal.js";

const LOCKED = 0;
const UNLOCKED_SIGNAL = 1;

/**
 * A lock for one holder at a time, among threads and among the tasks of a thread. It is not re-entrant. One handle's
 * promises are served in call order; between threads there is no order.
 *
 * A worker that is terminated while it holds the lock never gives it back, so pass a `timeout` if that can happen.
 *
 * @example
 * ```ts
 * import { Mutex } from "@heapworks/shared-memory";
 *
 * const mutex = Mutex.create();
 * const inWorker = Mutex.attach(mutex.buffer); // send mutex.buffer with postMessage
 * console.log(await mutex.withLock(() => inWorker.tryLock())); // false
 * ```
 */
export class Mutex {
  /** The memory to send to another thread, for {@link attach}. O(1). */
  readonly buffer: SharedArrayBuffer;
  private readonly words: Int32Array;
  private readonly line: SharedWaitLine;
  private held = false;

  private constructor(region: Region<unknown>) {
    this.buffer = region.buffer;
    this.words = wordsOf(region, 2);
    this.line = new SharedWaitLine(new Signal(this.words, UNLOCKED_SIGNAL));
  }

  /**
   * Makes an unlocked mutex in a new buffer. O(1).
   * @throws `ERR_UNSUPPORTED` without shared memory.
   */
  static create(): Mutex {
    return new Mutex(createRegion("Mutex", {}, 8));
  }

  /**
   * Makes another handle on a mutex's buffer. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer.
   */
  static attach(buffer: SharedArrayBuffer): Mutex {
    return new Mutex(attachRegion("Mutex", buffer));
  }

  /** Takes the lock if it is free, and returns whether it did. O(1). */
  tryLock(): boolean {
    if (Atomics.compareExchange(this.words, LOCKED, 0, 1) !== 0) return false;
    this.held = true;
    return true;
  }

  /**
   * Waits for the lock and takes it. O(1).
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  async lock(options?: WaitOptions): Promise<void> {
    checkWaitOptions("lock", options, WAIT_OPTIONS);
    await this.line.run("lock", () => this.tryLock() || NOT_YET, options);
  }

  /**
   * Blocks the thread until it has the lock. O(1).
   * @throws `ERR_TIMEOUT`; `ERR_UNSUPPORTED` where the thread may not block; `ERR_INVALID_ARGUMENT` if this handle
   * holds the lock and there is no timeout, since that wait could never end.
   */
  lockSync(options?: SyncWaitOptions): void {
    checkWaitOptions("lockSync", options, SYNC_WAIT_OPTIONS);
    if (this.tryLock()) return;
    if (this.held) checkCanGiveUp("lockSync", options);
    // It passes this handle's promises, which could not run, and so not unlock, while the thread is blocked.
    block("lockSync", this.line.signal, () => this.tryLock() || NOT_YET, options);
  }

  /**
   * Gives the lock back. O(1).
   * @throws `ERR_INVALID_ARGUMENT` if this handle does not hold it.
   */
  unlock(): void {
    if (!this.held)
      throw codedError("ERR_INVALID_ARGUMENT", "unlock", "this handle does not hold the lock; lock it first");
    this.held = false;
    Atomics.store(this.words, LOCKED, 0);
    this.line.signal.raise();
  }

  /**
   * Holds the lock until `fn` and any promise it returns have finished, and gives its result. O(1).
   * @throws What {@link lock} and `fn` throw.
   */
  async withLock<R>(fn: () => R | PromiseLike<R>, options?: WaitOptions): Promise<R> {
    checkFunction("withLock", "fn", fn);
    await this.lock(options);
    try {
      return await fn();
    } finally {
      this.unlock();
    }
  }

  /**
   * Holds the lock until `fn` returns, and gives its result. O(1).
   * @throws What {@link lockSync} and `fn` throw.
   */
  withLockSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    checkFunction("withLockSync", "fn", fn);
    this.lockSync(options);
    try {
      return fn();
    } finally {
      this.unlock();
    }
  }
}

/*
 * Body: word 0 is LOCKED, 1 while any handle holds the lock; word 1 is the signal that an unlock raises; then the words
 * of `turn.ts`.
 */
import { codedError } from "@heapworks/checks";
import { Handle } from "./handle.js";
import { attachRegion, createRegion, type Region, wordsOf } from "./header.js";
import { LockMode } from "./lock-mode.js";
import { PATIENCE_MS, TURN_WORDS, Turn } from "./turn.js";
import type { SyncWaitOptions, WaitOptions } from "./waiting/options.js";
import { Signal } from "./waiting/signal.js";

const LOCKED = 0;
const UNLOCKED_SIGNAL = 1;
const TURN = 2;

/**
 * A lock for one holder at a time, among threads and among the tasks of a thread. It is not re-entrant. One handle's
 * promises are served in call order; among handles, one that has waited for a millisecond goes before newcomers.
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
export class Mutex extends Handle {
  private readonly words: Int32Array;
  private readonly unlocked: Signal;
  private readonly mode: LockMode;
  private held = false;

  private constructor(region: Region<unknown>) {
    super("Mutex", region);
    this.words = wordsOf(region, TURN + TURN_WORDS);
    this.unlocked = new Signal(this.words, UNLOCKED_SIGNAL);
    this.mode = new LockMode(
      { tryAcquire: () => this.tryLock(), release: () => this.unlock(), isSelfBlocked: () => this.held },
      new Turn(this.words.subarray(TURN), this.unlocked, false, PATIENCE_MS),
      this.unlocked,
    );
  }

  /**
   * Makes an unlocked mutex in a new buffer. O(1).
   * @throws `ERR_UNSUPPORTED` without shared memory.
   */
  static create(): Mutex {
    return new Mutex(createRegion("Mutex", {}, 4 * (TURN + TURN_WORDS)));
  }

  /**
   * Makes another handle on a mutex's buffer. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer.
   */
  static attach(buffer: SharedArrayBuffer): Mutex {
    return new Mutex(attachRegion("Mutex", buffer));
  }

  /** Takes the lock if it is free, even ahead of a waiter, and returns whether it did. O(1). */
  tryLock(): boolean {
    if (Atomics.compareExchange(this.words, LOCKED, 0, 1) !== 0) return false;
    this.held = true;
    return true;
  }

  /**
   * Waits for the lock and takes it. O(1).
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  lock(options?: WaitOptions): Promise<void> {
    return this.mode.acquire("lock", options);
  }

  /**
   * Blocks the thread until it has the lock. O(1).
   * @throws `ERR_TIMEOUT`; `ERR_UNSUPPORTED` where the thread may not block; `ERR_INVALID_ARGUMENT` if this handle
   * holds the lock and there is no timeout, since that wait could never end.
   */
  lockSync(options?: SyncWaitOptions): void {
    this.mode.acquireSync("lockSync", options);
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
    this.unlocked.raise();
  }

  /**
   * Holds the lock until `fn` and any promise it returns have finished, and returns its result. O(1).
   * @throws What {@link lock} and `fn` throw.
   */
  withLock<R>(fn: () => R | PromiseLike<R>, options?: WaitOptions): Promise<R> {
    return this.mode.hold("withLock", fn, options);
  }

  /**
   * Holds the lock until `fn` returns, and returns its result. O(1).
   * @throws What {@link lockSync} and `fn` throw.
   */
  withLockSync<R>(fn: () => R, options?: SyncWaitOptions): R {
    return this.mode.holdSync("withLockSync", fn, options);
  }
}

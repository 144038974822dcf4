// The body is the words of `exclusive-hold.ts`.
import { codedError } from "@heapworks/checks";
import { attachRegion, createRegion, type Region, wordsOf } from "../header.js";
import { Primitive } from "../primitive.js";
import { RECOVERY, type Recovery } from "../recovery/recovery.js";
import { ExclusiveHold, LOCK_WORDS } from "./exclusive-hold.js";
import { LockMode, type LockOptions, type SyncLockOptions } from "./lock-mode.js";

/**
 * A lock for one holder at a time, among threads and among the tasks of a thread. It is not re-entrant. One handle's
 * promises are served in call order; among handles, one that has waited for a millisecond goes before newcomers.
 *
 * A worker that is terminated while it holds the lock never gives it back, unless {@link supervise} is watching. Then
 * every way of taking it throws `ERR_OWNER_DIED`, until one is given a `repair` function.
 *
 * @example
 * ```ts
 * import { Mutex } from "@heapworks/shared-memory";
 *
 * const mutex = Mutex.create();
 * // Send mutex.buffer with postMessage.
 * const inWorker = Mutex.attach(mutex.buffer);
 * console.log(await mutex.withLock(() => inWorker.tryLock())); // false
 * ```
 */
export class Mutex extends Primitive {
  private readonly hold: ExclusiveHold;
  private readonly mode: LockMode;

  private constructor(region: Region<unknown>) {
    super("Mutex", region);
    const hold = new ExclusiveHold(wordsOf(region, LOCK_WORDS));
    this.hold = hold;
    this.mode = LockMode.ofMutex(hold, {
      tryAcquire: () => hold.tryAcquire(),
      release: () => this.unlock(),
      isSelfBlocked: () => hold.isHeld,
    });
  }

  /**
   * Makes an unlocked mutex in a new buffer. O(1).
   * @throws `ERR_UNSUPPORTED` without shared memory.
   */
  static create(): Mutex {
    return new Mutex(createRegion("Mutex", {}, 4 * LOCK_WORDS));
  }

  /**
   * Makes another handle on a mutex's buffer. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer.
   */
  static attach(buffer: SharedArrayBuffer): Mutex {
    return new Mutex(attachRegion("Mutex", buffer));
  }

  /**
   * Takes the lock if it is free, even ahead of a waiter, and returns whether it did. O(1).
   * @throws `ERR_OWNER_DIED`, or what `repair` throws.
   */
  tryLock(options?: Pick<SyncLockOptions, "repair">): boolean {
    return this.mode.tryAcquire("tryLock", options);
  }

  /**
   * Waits for the lock and takes it. O(1).
   * @throws `ERR_TIMEOUT`, the reason of `signal`, `ERR_OWNER_DIED`, or what `repair` throws.
   */
  lock(options?: LockOptions): Promise<void> {
    return this.mode.acquire("lock", options);
  }

  /**
   * Blocks the thread until it has the lock. O(1).
   * @throws `ERR_TIMEOUT`; `ERR_UNSUPPORTED` where the thread may not block; `ERR_INVALID_ARGUMENT` if this handle
   * holds the lock and there is no timeout, since that wait could never end; `ERR_OWNER_DIED`, or what `repair` throws.
   */
  lockSync(options?: SyncLockOptions): void {
    this.mode.acquireSync("lockSync", options);
  }

  /**
   * Gives the lock back. O(1).
   * @throws `ERR_INVALID_ARGUMENT` if this handle does not hold it.
   */
  unlock(): void {
    if (!this.hold.isHeld)
      throw codedError("ERR_INVALID_ARGUMENT", "unlock", "this handle does not hold the lock; lock it first");
    this.hold.release();
  }

  /**
   * Holds the lock until `fn` and any promise it returns have finished, and returns its result. O(1).
   * @throws What {@link lock} and `fn` throw.
   */
  withLock<R>(fn: () => R | PromiseLike<R>, options?: LockOptions): Promise<R> {
    return this.mode.hold("withLock", fn, options);
  }

  /**
   * Holds the lock until `fn` returns, and returns its result. O(1).
   * @throws What {@link lockSync} and `fn` throw.
   */
  withLockSync<R>(fn: () => R, options?: SyncLockOptions): R {
    return this.mode.holdSync("withLockSync", fn, options);
  }

  /** @internal */
  override [RECOVERY](): Recovery {
    return { owners: () => [this.hold.owner], repair: (isDead) => this.hold.repair(isDead) };
  }
}

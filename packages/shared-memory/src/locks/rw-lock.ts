/*
 * The body is the words of `exclusive-hold.ts`, for the writer, and then a registry whose slots count each thread's
 * reads. A writer asks for a handoff at once, and a reader after the usual wait.
 *
 * A reader adds to its count and then looks at OWNER; a writer takes OWNER and then looks at the counts. At least one
 * sees the other, and withdraws. There is no total apart from the slots, so no death can leave the two at odds: the
 * repair of a reader is to wipe its slot. A writer that dies before it has looked is treated as having written.
 */

import { attachRegion, createRegion, type Region, wordsOf } from "../header.js";
import { Primitive } from "../primitive.js";
import { RECOVERY, type Recovery } from "../recovery/recovery.js";
import { ThreadCount } from "../threads/thread-count.js";
import { registryWords, ThreadRegistry } from "../threads/thread-registry.js";
import { ExclusiveHold, LOCK_WORDS } from "./exclusive-hold.js";
import { LockMode, type LockOperations, type LockOptions, type SyncLockOptions } from "./lock-mode.js";

const READS = 0;
const THREAD_SLOT_WORDS = 1;

/**
 * A lock for many readers or one writer. A waiting writer holds newcomers back, and so does a reader that has waited
 * for a millisecond, so nobody starves. It is not re-entrant: a read inside a read waits for ever if a writer comes
 * between.
 *
 * A worker that is terminated while it holds the lock never gives it back, unless {@link supervise} is watching. Then
 * every way of taking it throws `ERR_OWNER_DIED` if that worker was writing, until one is given a `repair` function.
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
export class RwLock extends Primitive {
  private readonly hold: ExclusiveHold;
  private readonly registry: ThreadRegistry;
  private readonly reading: LockMode;
  private readonly writing: LockMode;

  private constructor(region: Region<unknown>) {
    super("RwLock", region);
    const words = wordsOf(region, LOCK_WORDS + registryWords(THREAD_SLOT_WORDS));
    this.hold = new ExclusiveHold(words);
    this.registry = new ThreadRegistry(words.subarray(LOCK_WORDS), THREAD_SLOT_WORDS);
    [this.reading, this.writing] = LockMode.ofRwLock(this.hold, ...operationsOf(this.hold, this.registry));
  }

  /**
   * Makes a free lock in a new buffer. O(1).
   * @throws `ERR_UNSUPPORTED` without shared memory.
   */
  static create(): RwLock {
    return new RwLock(createRegion("RwLock", {}, 4 * (LOCK_WORDS + registryWords(THREAD_SLOT_WORDS))));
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
   * @throws `ERR_TIMEOUT`, the reason of `signal`, `ERR_OWNER_DIED`, or what `fn` or `repair` throws.
   */
  withRead<R>(fn: () => R | PromiseLike<R>, options?: LockOptions): Promise<R> {
    return this.reading.hold("withRead", fn, options);
  }

  /**
   * Holds the lock alone until `fn` and any promise it returns have finished. O(1).
   * @throws `ERR_TIMEOUT`, the reason of `signal`, `ERR_OWNER_DIED`, or what `fn` or `repair` throws.
   */
  withWrite<R>(fn: () => R | PromiseLike<R>, options?: LockOptions): Promise<R> {
    return this.writing.hold("withWrite", fn, options);
  }

  /**
   * Blocks the thread until it can read, and shares the lock until `fn` returns. O(1).
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, `ERR_INVALID_ARGUMENT` if it would
   * wait with no timeout for this same handle, `ERR_OWNER_DIED`, or what `fn` or `repair` throws.
   */
  withReadSync<R>(fn: () => R, options?: SyncLockOptions): R {
    return this.reading.holdSync("withReadSync", fn, options);
  }

  /**
   * Blocks the thread until it can write, and holds the lock alone until `fn` returns. O(1).
   * @throws `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may not block, `ERR_INVALID_ARGUMENT` if it would
   * wait with no timeout for this same handle, `ERR_OWNER_DIED`, or what `fn` or `repair` throws.
   */
  withWriteSync<R>(fn: () => R, options?: SyncLockOptions): R {
    return this.writing.holdSync("withWriteSync", fn, options);
  }

  /** @internal */
  override [RECOVERY](): Recovery {
    const { hold, registry } = this;
    return {
      owners: () => [hold.owner, ...registry.ids()],
      repair: (isDead) => {
        for (const slot of registry.markDead(isDead)) registry.free(slot);
        return hold.repair(isDead);
      },
    };
  }
}

/**
 * Each side looks before it tries: withdrawing raises the signal, which would wake this same waiter again and again.
 */
function operationsOf(hold: ExclusiveHold, registry: ThreadRegistry): [read: LockOperations, write: LockOperations] {
  const count = new ThreadCount(registry, READS);
  let reads = 0;
  const read: LockOperations = {
    isSelfBlocked: () => hold.isHeld,
    tryAcquire: () => {
      if (hold.owner !== 0) return false;
      const slot = count.add();
      if (hold.owner !== 0) {
        if (count.subtract(slot)) hold.freed.raise();
        return false;
      }
      reads++;
      return true;
    },
    release: () => {
      reads--;
      if (count.subtract()) hold.freed.raise();
    },
  };
  const write: LockOperations = {
    isSelfBlocked: () => hold.isHeld || reads > 0,
    tryAcquire: () => {
      if (registry.isAnySet(READS) || !hold.tryAcquire()) return false;
      if (!registry.isAnySet(READS)) return true;
      hold.release();
      return false;
    },
    release: () => hold.release(),
  };
  return [read, write];
}

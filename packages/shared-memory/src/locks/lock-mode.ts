import { checkFunction, checkOptions, codedError } from "@heapworks/checks";
import { checkWaitOptions, NOT_YET, type SyncWaitOptions, type WaitOptions } from "@heapworks/concurrent-core";
import { blockUntil, checkCanGiveUp } from "../waiting/blocking.js";
import { SharedWaitLine } from "../waiting/shared-wait-line.js";
import type { ExclusiveHold } from "./exclusive-hold.js";
import type { Handoff, Role } from "./handoff.js";

/** Options of a lock's call that blocks its thread. */
export interface SyncLockOptions extends SyncWaitOptions {
  /**
   * Mends the guarded data if a supervised worker died while it held the lock alone. It runs first, with the lock held
   * alone, and only then. By returning it clears the mark; without it, the call throws `ERR_OWNER_DIED`.
   */
  repair?: (() => unknown) | undefined;
}

/** Options of a lock's call that returns a promise. Here `repair` may return a promise too. */
export interface LockOptions extends SyncLockOptions, WaitOptions {}

const TRY_OPTIONS: readonly string[] = ["repair"];
const SYNC_OPTIONS: readonly string[] = ["repair", "timeout"];
const OPTIONS: readonly string[] = ["repair", "signal", "timeout"];

/** What a lock does to its own words, for one way of holding it. */
export interface LockOperations {
  tryAcquire(): boolean;
  release(): void;
  /** Whether this handle's own holds keep it out. */
  isSelfBlocked(): boolean;
}

/** The forms of one way to hold a lock: a mutex's, or the reading or the writing of an `RwLock`. */
export class LockMode {
  /** The handle's other mode, if it has one. */
  private sibling: LockMode | undefined = undefined;
  private readonly exclusive: ExclusiveHold;
  private readonly operations: LockOperations;
  private readonly role: Role;
  private readonly handoff: Handoff;
  private readonly line: SharedWaitLine;

  private constructor(exclusive: ExclusiveHold, operations: LockOperations, role: Role) {
    this.exclusive = exclusive;
    this.operations = operations;
    this.role = role;
    this.handoff = exclusive.makeHandoff(role);
    this.line = new SharedWaitLine(exclusive.freed, () => this.handoff.ended());
  }

  static ofMutex(exclusive: ExclusiveHold, operations: LockOperations): LockMode {
    return new LockMode(exclusive, operations, "mutex");
  }

  static ofRwLock(
    exclusive: ExclusiveHold,
    read: LockOperations,
    write: LockOperations,
  ): [reading: LockMode, writing: LockMode] {
    const reading = new LockMode(exclusive, read, "reader");
    const writing = new LockMode(exclusive, write, "writer");
    reading.sibling = writing;
    writing.sibling = reading;
    return [reading, writing];
  }

  tryAcquire(call: string, options: SyncLockOptions | undefined): boolean {
    if (options !== undefined) checkLockOptions(call, options, TRY_OPTIONS);
    if (!this.operations.tryAcquire()) return false;
    if (this.exclusive.ownerDied) this.repairSync(call, options);
    return true;
  }

  async acquire(call: string, options: LockOptions | undefined): Promise<void> {
    if (options !== undefined) checkLockOptions(call, options, OPTIONS);
    const acquiring = this.line.run(call, () => this.attempt(false), options);
    // The host may have refused the wait after the first attempt.
    if (this.line.size === 0) this.handoff.ended();
    await acquiring;
    if (this.exclusive.ownerDied) await this.repair(call, options);
  }

  acquireSync(call: string, options: SyncLockOptions | undefined): void {
    if (options !== undefined) checkLockOptions(call, options, SYNC_OPTIONS);
    if (this.operations.isSelfBlocked()) checkCanGiveUp(call, options);
    try {
      if (this.attempt(true) !== true) blockUntil(call, this.line.signal, () => this.attempt(true), options);
    } catch (error) {
      if (this.line.size === 0) this.handoff.ended();
      throw error;
    }
    if (this.exclusive.ownerDied) this.repairSync(call, options);
  }

  async hold<R>(call: string, fn: () => R | PromiseLike<R>, options: LockOptions | undefined): Promise<R> {
    checkFunction(call, "fn", fn);
    await this.acquire(call, options);
    try {
      return await fn();
    } finally {
      this.operations.release();
    }
  }

  holdSync<R>(call: string, fn: () => R, options: SyncLockOptions | undefined): R {
    checkFunction(call, "fn", fn);
    this.acquireSync(call, options);
    try {
      return fn();
    } finally {
      this.operations.release();
    }
  }

  private attempt(blocks: boolean): true | typeof NOT_YET {
    const { handoff } = this;
    if (handoff.mayGo(blocks, this.sibling?.handoff) && this.operations.tryAcquire()) {
      handoff.ended();
      return true;
    }
    handoff.missed();
    return NOT_YET;
  }

  /** With the lock held: runs `repair` and keeps the lock, or lets go and throws. A reader repairs as a writer. */
  private async repair(call: string, options: LockOptions | undefined): Promise<void> {
    if (this.role === "reader" && options?.repair) {
      this.operations.release();
      await this.sibling?.hold(call, () => {}, options);
      return this.acquire(call, options);
    }
    try {
      await (options?.repair ?? refuseDamaged(call))();
    } catch (error) {
      this.operations.release();
      throw error;
    }
    this.exclusive.markRepaired();
  }

  private repairSync(call: string, options: SyncLockOptions | undefined): void {
    if (this.role === "reader" && options?.repair) {
      this.operations.release();
      this.sibling?.holdSync(call, () => {}, options);
      this.acquireSync(call, options);
      return;
    }
    try {
      const result = (options?.repair ?? refuseDamaged(call))() as Partial<PromiseLike<unknown>> | undefined;
      if (result?.then)
        throw codedError("ERR_INVALID_ARGUMENT", call, "repair returned a promise; use the promise form");
    } catch (error) {
      this.operations.release();
      throw error;
    }
    this.exclusive.markRepaired();
  }
}

function checkLockOptions(call: string, options: LockOptions, known: readonly string[]): void {
  checkOptions(call, options, known);
  if (options.repair !== undefined) checkFunction(call, "repair", options.repair);
  checkWaitOptions(call, options, known);
}

function refuseDamaged(call: string): never {
  const problem = "a worker died while it held the lock, so what that guards may be half written";
  throw codedError("ERR_OWNER_DIED", call, `${problem}; pass a repair function`);
}

import { checkFunction } from "@heapworks/checks";
import type { Turn } from "./turn.js";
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
import type { Signal } from "./waiting/signal.js";

/** What a lock does to its own words, for one way of holding it. */
export interface LockSteps {
  tryAcquire(): boolean;
  release(): void;
  /** Whether this handle's own holds keep it out. */
  isSelfBlocked(): boolean;
}

/** The waiting forms of one way to hold a lock: a mutex's, or the reading or the writing of an `RwLock`. */
export class LockMode {
  /** The handle's other mode, if it has one. */
  sibling: LockMode | undefined = undefined;
  private readonly steps: LockSteps;
  private readonly turn: Turn;
  private readonly line: SharedWaitLine;

  constructor(steps: LockSteps, turn: Turn, freed: Signal) {
    this.steps = steps;
    this.turn = turn;
    this.line = new SharedWaitLine(freed, () => turn.ended());
  }

  async acquire(call: string, options: WaitOptions | undefined): Promise<void> {
    checkWaitOptions(call, options, WAIT_OPTIONS);
    const acquiring = this.line.run(call, () => this.attempt(false), options);
    // The host may have refused the wait after the first attempt.
    if (this.line.size === 0) this.turn.ended();
    await acquiring;
  }

  acquireSync(call: string, options: SyncWaitOptions | undefined): void {
    checkWaitOptions(call, options, SYNC_WAIT_OPTIONS);
    if (this.steps.isSelfBlocked()) checkCanGiveUp(call, options);
    if (this.attempt(true) === true) return;
    try {
      block(call, this.line.signal, () => this.attempt(true), options);
    } catch (error) {
      if (this.line.size === 0) this.turn.ended();
      throw error;
    }
  }

  async hold<R>(call: string, fn: () => R | PromiseLike<R>, options: WaitOptions | undefined): Promise<R> {
    checkFunction(call, "fn", fn);
    await this.acquire(call, options);
    try {
      return await fn();
    } finally {
      this.steps.release();
    }
  }

  holdSync<R>(call: string, fn: () => R, options: SyncWaitOptions | undefined): R {
    checkFunction(call, "fn", fn);
    this.acquireSync(call, options);
    try {
      return fn();
    } finally {
      this.steps.release();
    }
  }

  private attempt(blocks: boolean): true | typeof NOT_YET {
    const { turn } = this;
    if (turn.mayGo(blocks, this.sibling?.turn) && this.steps.tryAcquire()) {
      turn.ended();
      return true;
    }
    turn.missed();
    return NOT_YET;
  }
}

import { checkCount, codedError } from "@heapworks/checks";
import { BUSY } from "./outcome.js";

export function checkLockTimeout(call: string, lockTimeout = 5000): number {
  return checkCount(call, "lockTimeout", lockTimeout, 1, 2 ** 31);
}

/** Tells a thread that is slow or unlucky from one that will never finish its step. */
export class Stall {
  private readonly lockTimeout: number;
  private step = NaN;
  private since = 0;

  constructor(lockTimeout: number) {
    this.lockTimeout = lockTimeout;
  }

  /** Notes that the step numbered `step` is in the way, and returns whether that same step has been for too long. */
  isOverdue(step: number): boolean {
    const now = performance.now();
    if (step !== this.step) {
      this.step = step;
      this.since = now;
    }
    return now - this.since > this.lockTimeout;
  }

  /** What an attempt gives while `step` is in the way. */
  behind(call: string, step: number): typeof BUSY {
    return this.isOverdue(step) ? this.giveUp(call) : BUSY;
  }

  giveUp(call: string): never {
    const problem = `another thread has been in mid-call for over ${this.lockTimeout} ms`;
    throw codedError("ERR_LOCK_TIMEOUT", call, `${problem}; if it was terminated, create a new collection`);
  }
}

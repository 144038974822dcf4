import { checkCount, codedError } from "@heapworks/checks";
import { BUSY } from "@heapworks/concurrent-core";
import { now } from "./clock.js";
import { RECHECK_MS } from "./signal.js";

export function checkLockTimeout(call: string, lockTimeout = 5000): number {
  return checkCount(call, "lockTimeout", lockTimeout, 1, 2 ** 31);
}

/** Tells a thread that is slow or unlucky from one that will never finish its step. */
export class Stall {
  private readonly lockTimeout: number;
  private step = NaN;
  private lastLook = 0;
  private waited = 0;

  constructor(lockTimeout: number) {
    this.lockTimeout = lockTimeout;
  }

  /** Notes that the step numbered `step` is in the way, and returns whether that same step has been for too long. */
  isOverdue(step: number): boolean {
    const time = now();
    // A long gap between looks may be a pause of the whole process, in which the other thread could not run either.
    const gap = Math.min(time - this.lastLook, RECHECK_MS, this.lockTimeout / 4);
    this.waited = step === this.step ? this.waited + gap : 0;
    this.step = step;
    this.lastLook = time;
    return this.waited > this.lockTimeout;
  }

  /** What an attempt returns while `step` is in the way. */
  behind(call: string, step: number): typeof BUSY {
    return this.isOverdue(step) ? this.giveUp(call) : BUSY;
  }

  giveUp(call: string): never {
    const problem = `another thread has been in mid-call for over ${this.lockTimeout} ms`;
    throw codedError(
      "ERR_LOCK_TIMEOUT",
      call,
      `${problem}; if workers may be terminated, use supervise, and do not block its thread`,
    );
  }
}

import { checkCount, codedError } from "@heapworks/checks";
import { BUSY } from "@heapworks/concurrent-core";
import { now } from "./clock.js";
import { patienceOfThread, type Vigil, vigilOfTrial } from "./patience.js";
import { RECHECK_MS } from "./signal.js";

export function checkLockTimeout(call: string, lockTimeout = 5000): number {
  return checkCount(call, "lockTimeout", lockTimeout, 1, 2 ** 31);
}

/** Tells a thread that is slow or unlucky from one that will never get out of the way. */
export class Watchdog {
  private readonly lockTimeout: number;
  private readonly vigil: Vigil = { obstacle: NaN, lastLook: 0, waited: 0 };

  constructor(lockTimeout: number) {
    this.lockTimeout = lockTimeout;
  }

  /**
   * Notes what is in the way, a hold of a lock or a ticket, and returns whether that same one has been for too long.
   */
  isOverdue(obstacle: number): boolean {
    const vigil = vigilOfTrial(obstacle) ?? this.vigil;
    const time = now();
    // A long gap between looks may be a pause of the whole process, in which the other thread could not run either.
    const gap = Math.min(time - vigil.lastLook, RECHECK_MS, this.lockTimeout / 4);
    vigil.waited = obstacle === vigil.obstacle ? vigil.waited + gap : 0;
    vigil.obstacle = obstacle;
    vigil.lastLook = time;
    return vigil.waited > this.lockTimeout;
  }

  /** What an attempt returns while `obstacle` is in the way. */
  busyOrThrow(call: string, obstacle: number): typeof BUSY {
    return this.isOverdue(obstacle) ? this.refuse(call) : BUSY;
  }

  refuse(call: string): never {
    const problem = `another thread has been in mid-call for over ${this.lockTimeout} ms`;
    throw codedError("ERR_LOCK_TIMEOUT", call, `${problem}; ${mendOnThisThread()}`);
  }
}

function mendOnThisThread(): string {
  const { supervisors, trial } = patienceOfThread();
  if (supervisors === 0) return "if workers may be terminated, use supervise, and do not block its thread";
  if (trial) return "check that supervise was given this collection, and knows that thread";
  return "repairs need this thread's event loop, so make the call in withoutBlocking";
}

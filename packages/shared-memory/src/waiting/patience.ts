// What a call that waits for another thread needs to know of its own: whether it may go on blocking.
import { codedError } from "@heapworks/checks";
import { perThread } from "../threads/per-thread.js";
import { now } from "./clock.js";

/** How long one obstacle has been in the way. */
export interface Vigil {
  obstacle: number;
  lastLook: number;
  waited: number;
}

/** One call of `withoutBlocking`. Its vigil lasts through all its tries, whichever handles they use. */
export interface Trial extends Vigil {
  /** The milliseconds for which the present try has blocked, and when that was last counted. */
  blocked: number;
  lastCount: number;
  gaveUp: boolean;
}

interface Patience {
  /** How many calls of `supervise` are watching from this thread. */
  supervisors: number;
  /** The call of `withoutBlocking` whose function is running. */
  trial: Trial | undefined;
  /** What the tries that have given up wait for. */
  pause: Promise<void> | undefined;
}

const MOST_BLOCKED_MS = 2;
/** A longer gap between two looks was spent on something else. */
const LONGEST_GAP_MS = 1;

let patience: Patience | undefined;

export function patienceOfThread(): Patience {
  patience ??= perThread("patience", (): Patience => ({ supervisors: 0, trial: undefined, pause: undefined }));
  return patience;
}

/**
 * Throws if a try of `withoutBlocking` has blocked for long enough. All waiting counts, since a living thread that is in
 * the way may itself be waiting for a dead one. While one try has given up, the others do so at once, so that a
 * thousand of them hold up the event loop for little longer than one.
 */
export function checkPatience(): void {
  const { trial, pause } = patienceOfThread();
  if (!trial) return;
  const time = now();
  trial.blocked += Math.min(time - trial.lastCount || 0, LONGEST_GAP_MS);
  trial.lastCount = time;
  if (trial.blocked < MOST_BLOCKED_MS && !pause) return;
  trial.gaveUp = true;
  throw codedError("ERR_LOCK_TIMEOUT", "withoutBlocking", "another thread is in the way; the call will be made again");
}

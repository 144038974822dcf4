// What a call that waits for another thread needs to know of its own: whether it may go on blocking.
import { codedError } from "@heapworks/checks";
import { type Codec, isCodec, type ValueType } from "@heapworks/concurrent-core";
import { perThread } from "../threads/per-thread.js";
import { now } from "./clock.js";

/** How long one obstacle has been in the way. */
export interface Vigil {
  obstacle: number;
  lastLook: number;
  waited: number;
}

/** One call of `withoutBlocking`. */
export interface Trial {
  /** By obstacle. They last through all its tries, which may each pass others on the way, or use a new handle. */
  vigils: Map<number, Vigil>;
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

/** Returns the running trial's vigil over `obstacle`, if there is a trial. */
export function vigilOfTrial(obstacle: number): Vigil | undefined {
  const vigils = patienceOfThread().trial?.vigils;
  if (vigils && !vigils.has(obstacle)) vigils.set(obstacle, { obstacle: NaN, lastLook: 0, waited: 0 });
  return vigils?.get(obstacle);
}

/** Runs `work` as part of `trial`, or with `undefined`, of none. */
export function during<R>(trial: Trial | undefined, work: () => R): R {
  const state = patienceOfThread();
  const outer = state.trial;
  state.trial = trial;
  try {
    return work();
  } finally {
    state.trial = outer;
  }
}

/**
 * A queue's codec may run for an item that has left, or for another waiter. So what it calls is no part of a trial, whose
 * giving up would lose that item.
 */
export function neverGivingUp(type: ValueType | undefined): ValueType | undefined {
  if (!isCodec(type)) return type;
  return {
    name: type.name,
    encode: (value) => during(undefined, () => type.encode(value)),
    decode: (bytes) => during(undefined, () => type.decode(bytes)),
  } satisfies Codec<unknown>;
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

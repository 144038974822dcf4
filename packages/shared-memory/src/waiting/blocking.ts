// The two forms that stay on the thread: `persist` for try methods, `blockUntil` for Sync ones.

import { codedError } from "@heapworks/checks";
import { type Attempt, BUSY, isBlocked, NOT_YET, type SyncWaitOptions, timeoutError } from "@heapworks/concurrent-core";
import { notePause, now } from "./clock.js";
import { checkPatience } from "./patience.js";
import { RECHECK_MS, type Signal } from "./signal.js";

/** Attempts before the first sleep: some microseconds, which is about what sleeping and waking would cost. */
export const SPINS = 16;

const LOADS_PER_SPIN = 400;
/** A spin takes at least this long on any machine. */
const LEAST_SPIN_MS = 0.0001;
/** Each further round of `backOff` sleeps this much longer, up to the longest. */
const SLEEP_GROWTH_MS = 0.02;
const LONGEST_SLEEP_MS = 2;

let scratch: Int32Array | undefined;

/**
 * Spends about two microseconds, `times` over, away from shared memory. A thread that looks again at once takes a cache line from the
 * one it is waiting for, and two threads in such lockstep run several times slower than when one is well ahead.
 */
export function spinWait(times = 1): void {
  scratch ??= new Int32Array(1);
  for (let i = 0; i < LOADS_PER_SPIN * times; i++) Atomics.load(scratch, 0);
  notePause(times * LEAST_SPIN_MS);
}

/** Nobody notifies it. It is `null` on a thread that may not sleep. */
let sleepWord: Int32Array | null | undefined;

/** Lets a busy thread finish: spins at first, then gives up the core for longer and longer, where that is allowed. */
export function backOff(round: number): void {
  if (round < SPINS || sleepWord === null) {
    spinWait();
    return;
  }
  try {
    sleepWord ??= new Int32Array(new SharedArrayBuffer(4));
    const milliseconds = Math.min((round - SPINS + 1) * SLEEP_GROWTH_MS, LONGEST_SLEEP_MS);
    Atomics.wait(sleepWord, 0, 0, milliseconds);
    notePause(milliseconds);
  } catch {
    sleepWord = null;
  }
}

/** Repeats an attempt while another thread is in the way. The attempt's own `Watchdog` bounds that. */
export function persist<R>(attempt: Attempt<R>): R | typeof NOT_YET {
  for (let round = 0; ; round++) {
    const outcome = attempt();
    if (outcome !== BUSY) return outcome;
    checkPatience();
    backOff(round);
  }
}

/** Repeats an attempt until it returns a result, sleeping on `signal` between. `options` has been checked. */
export function blockUntil<R>(
  call: string,
  signal: Signal,
  attempt: Attempt<R>,
  options: SyncWaitOptions | undefined,
): R {
  const timeout = options?.timeout ?? Infinity;
  const deadline = timeout === Infinity ? timeout : now() + timeout;
  for (let round = 0; ; round++) {
    let outcome = attempt();
    if (!isBlocked(outcome)) return outcome;
    if (round < SPINS) {
      spinWait();
      continue;
    }
    const left = deadline - now();
    if (left <= 0) throw timeoutError(call, timeout);
    if (outcome === BUSY) {
      checkPatience();
      backOff(round);
      continue;
    }
    const armed = signal.arm();
    outcome = attempt();
    if (!isBlocked(outcome)) return outcome;
    if (outcome === NOT_YET && sleep(call, signal, armed, Math.min(left, RECHECK_MS))) round = SPINS / 2;
  }
}

/** For a thread that is about to block on a lock that its own handle holds. */
export function checkCanGiveUp(call: string, options: SyncWaitOptions | undefined): void {
  if ((options?.timeout ?? Infinity) < Infinity) return;
  throw codedError("ERR_INVALID_ARGUMENT", call, "this handle holds the lock already; let go of it first");
}

/** Returns whether it was woken. */
function sleep(call: string, { words, index }: Signal, armed: number, milliseconds: number): boolean {
  try {
    const outcome = Atomics.wait(words, index, armed, milliseconds);
    if (outcome === "timed-out") notePause(milliseconds);
    return outcome === "ok";
  } catch {
    throw codedError("ERR_UNSUPPORTED", call, "this thread may not block; use the promise form, or call from a worker");
  }
}

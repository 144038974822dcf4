/*
 * The lock that collections hold for one short step. Nobody sleeps on it; see `BUSY`. It is two words:
 *
 *   the lock  when free, an even version that is never the same twice; when held, the holder's thread id, made odd
 *   VERSION   the last version, written only by the holder. It changes at every release and renewal, so a waiter can
 *             tell a new or busy holder from one that has stopped.
 *
 * The exchange that takes the lock also names its holder, so there is no moment at which a dead holder is unknown.
 * Whoever takes it over releases it as usual, to a version that no reader has seen.
 */
import type { IsDead } from "../recovery/recovery.js";
import { backOff } from "../waiting/blocking.js";
import { now } from "../waiting/clock.js";

const VERSION = 1;

/** Takes the lock for the thread `id` and returns 0, or returns an odd number that stands for the holder's step. */
export function tryStepLock(words: Int32Array, index: number, id: number): number {
  // A plain read is only a guess, which the exchange checks.
  let free = words[index + VERSION];
  for (;;) {
    const seen = Atomics.compareExchange(words, index, free, (id << 1) | 1);
    if (seen === free) return 0;
    if (seen & 1) return stepOf(words, index);
    free = seen;
  }
}

export function releaseStepLock(words: Int32Array, index: number): void {
  const next = (words[index + VERSION] + 2) | 0;
  words[index + VERSION] = next;
  Atomics.store(words, index, next);
}

/** Shows waiters that a long holder is alive. */
export function renewStepLock(words: Int32Array, index: number): void {
  Atomics.add(words, index + VERSION, 2);
}

export function stepOf(words: Int32Array, index: number): number {
  return Atomics.load(words, index + VERSION) | 1;
}

/** Returns the id of the thread that holds the lock, or 0. */
export function holderOf(words: Int32Array, index: number): number {
  const word = Atomics.load(words, index);
  return word & 1 ? word >> 1 : 0;
}

/** Takes the lock for the thread `id` if its holder is dead. Of several supervisors, one succeeds. */
export function takeOverStepLock(words: Int32Array, index: number, id: number, isDead: IsDead): boolean {
  const holder = holderOf(words, index);
  const held = (holder << 1) | 1;
  return isDead(holder) && Atomics.compareExchange(words, index, held, (id << 1) | 1) === held;
}

/**
 * Called before a long step, so that a loop of them starves nobody. A waiter sets the word at `wanted`, and clears it
 * when it gets the lock. It may be asleep for up to `milliseconds`, or may have given up.
 */
export function yieldToWaiter(words: Int32Array, wanted: number, milliseconds: number): void {
  if (Atomics.load(words, wanted) === 0) return;
  const end = now() + milliseconds;
  for (let round = 0; Atomics.load(words, wanted) !== 0 && now() < end; round++) backOff(round);
  Atomics.store(words, wanted, 0);
}

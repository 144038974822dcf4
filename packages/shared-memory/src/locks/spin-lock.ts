/*
 * The spin lock that collections hold for a moment. Nobody sleeps on it: a waiter backs off and tries again. It is two
 * words:
 *
 *   the lock  when free, an even version that is never the same twice; when held, the holder's thread id shifted left,
 *             with HELD
 *   VERSION   the last version, written only by the holder. It changes at every release and renewal, so a waiter can
 *             tell a new or busy holder from one that has stopped.
 *
 * The compare-exchange that takes the lock also names its holder, so there is no moment at which a dead holder is
 * unknown. Whoever takes it over releases it as usual, to a version that no reader has seen.
 */
import type { IsDead } from "../recovery/recovery.js";
import { backOff } from "../waiting/blocking.js";
import { now } from "../waiting/clock.js";
import { patienceOfThread } from "../waiting/patience.js";

/** The offset of the second word. */
const VERSION = 1;
/** Bit 0 of the lock, which every version leaves clear. */
const HELD = 1;
const ID_SHIFT = 1;
const ONE_VERSION = 2;

function heldBy(id: number): number {
  return (id << ID_SHIFT) | HELD;
}

/** Takes the lock for the thread `id` and returns 0, or else returns the id of the present hold; see `holdIdOf`. */
export function trySpinLock(words: Int32Array, index: number, id: number): number {
  // A plain read is only a guess, which the compare-exchange checks.
  let free = words[index + VERSION];
  for (;;) {
    const seen = Atomics.compareExchange(words, index, free, heldBy(id));
    if (seen === free) return 0;
    if (seen & HELD) return holdIdOf(words, index);
    free = seen;
  }
}

export function releaseSpinLock(words: Int32Array, index: number): void {
  const next = (words[index + VERSION] + ONE_VERSION) | 0;
  words[index + VERSION] = next;
  Atomics.store(words, index, next);
}

/** A long holder renews its lock after this many steps. */
export const RENEW_EVERY = 4096;

/** Shows waiters that a long holder is alive. */
export function renewSpinLock(words: Int32Array, index: number): void {
  Atomics.add(words, index + VERSION, ONE_VERSION);
}

/** Returns a number other than 0 that stays the same only while one holder keeps the lock and does not renew it. */
export function holdIdOf(words: Int32Array, index: number): number {
  return Atomics.load(words, index + VERSION) | HELD;
}

/** Returns the id of the thread that holds the lock, or 0. */
export function holderOf(words: Int32Array, index: number): number {
  const word = Atomics.load(words, index);
  return word & HELD ? word >> ID_SHIFT : 0;
}

/** Takes the lock for the thread `id` if its holder is dead. Of several supervisors, one succeeds. */
export function takeOverSpinLock(words: Int32Array, index: number, id: number, isDead: IsDead): boolean {
  const holder = holderOf(words, index);
  const held = heldBy(holder);
  return isDead(holder) && Atomics.compareExchange(words, index, held, heldBy(id)) === held;
}

/**
 * Called before a long hold, so that a loop of them starves nobody. A waiter sets the word at `wanted`, and clears it
 * when it gets the lock. It may be asleep for up to `milliseconds`, or may have given up.
 */
export function yieldToWaiter(words: Int32Array, wanted: number, milliseconds: number): void {
  if (Atomics.load(words, wanted) === 0) return;
  const { trial, pause } = patienceOfThread();
  // The waiter may be a call of this thread that has given up, and that waits for the event loop.
  if (trial && pause) return;
  const end = now() + milliseconds;
  for (let round = 0; Atomics.load(words, wanted) !== 0 && now() < end; round++) backOff(round);
  Atomics.store(words, wanted, 0);
}

/*
 * The lock that collections hold for one short step. It is one word: even when free, odd when held, and never the
 * same twice, so a waiter can tell a new holder from one that has stopped. Nobody sleeps on it; see `BUSY`.
 */

/** Takes the lock and returns 0, or returns the holder's odd number. */
export function tryStepLock(words: Int32Array, index: number): number {
  // A plain read is only a guess, which the exchange checks.
  let free = words[index] & ~1;
  for (;;) {
    const seen = Atomics.compareExchange(words, index, free, free + 1);
    if (seen === free) return 0;
    if (seen & 1) return seen;
    free = seen;
  }
}

export function releaseStepLock(words: Int32Array, index: number): void {
  Atomics.add(words, index, 1);
}

/** Shows waiters that a long holder is alive. */
export function renewStepLock(words: Int32Array, index: number): void {
  Atomics.add(words, index, 2);
}

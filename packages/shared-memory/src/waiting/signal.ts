/**
 * A sleeper looks again this often though nothing woke it, because a thread can be terminated between making a
 * change and signalling it.
 */
export const RECHECK_MS = 250;

const HAS_SLEEPERS = 1;

/**
 * One shared word on which threads sleep until a condition may have changed. HAS_SLEEPERS says that someone may be
 * asleep, so that the usual `raise` is one load; the other bits count wake-ups.
 *
 * A sleeper arms, looks at the condition again, and sleeps only if the word is still as it armed it. A raiser changes
 * the condition first. Either the sleeper's second look sees the change, or the raiser sees the bit.
 */
export class Signal {
  readonly words: Int32Array;
  readonly index: number;

  constructor(words: Int32Array, index: number) {
    this.words = words;
    this.index = index;
  }

  /** Returns the value to sleep on. */
  arm(): number {
    return Atomics.or(this.words, this.index, HAS_SLEEPERS) | HAS_SLEEPERS;
  }

  raise(): void {
    const seen = Atomics.load(this.words, this.index);
    // Adding 1 clears the bit and counts a wake-up. Of two raisers, the winner does the waking.
    if (seen & HAS_SLEEPERS && Atomics.compareExchange(this.words, this.index, seen, seen + 1) === seen) this.wakeAll();
  }

  /** Always all: a single wake-up could go to a waiter that has given up or been terminated. */
  wakeAll(): void {
    Atomics.notify(this.words, this.index);
  }
}

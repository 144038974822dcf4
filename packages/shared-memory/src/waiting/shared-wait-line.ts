import { type Blocked, BUSY, checkGlobal, WaitLine } from "@heapworks/concurrent-core";
import { SPINS, spinWait } from "./blocking.js";
import { RECHECK_MS, type Signal } from "./signal.js";

/** The longest pause between looks, where there is no signal to sleep on. */
const LONGEST_POLL_MS = 16;
const EAGER_ROUNDS = 2;

/**
 * A line whose waiters are woken by other threads.
 *
 * While it has waiters it has one timer, which keeps the process alive as a pending `Atomics.waitAsync` does not.
 * It has at most one `waitAsync` pending, for all its waiters, since those cannot be cancelled.
 */
export class SharedWaitLine extends WaitLine {
  readonly signal: Signal;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private readonly onEmptied: (() => void) | undefined;
  private asleep = false;
  private pollMs = 1;

  constructor(signal: Signal, onEmptied?: () => void) {
    super();
    this.onEmptied = onEmptied;
    this.signal = signal;
  }

  protected override checkHost(call: string): void {
    checkGlobal(call, "setTimeout", "use the try form here");
  }

  protected override started(): void {
    this.pollMs = 1;
    this.watch();
  }

  protected override emptied(): void {
    this.onEmptied?.();
    clearTimeout(this.timer);
    // The only way to be rid of a `waitAsync`. Other sleepers look, find nothing new, and sleep again.
    if (this.asleep) this.signal.wakeAll();
  }

  private watch(): void {
    const waiting = this.size;
    let blocked: Blocked | undefined = this.serve();
    let signalled = false;
    for (let round = 0; blocked && !signalled && round < SPINS; round++) {
      // The first rounds do not arm, so that a steady stream costs the other side no wake-ups.
      const armed = blocked === BUSY || round < EAGER_ROUNDS ? undefined : this.signal.arm();
      if (armed === undefined) spinWait();
      blocked = this.serve();
      if (!blocked || blocked === BUSY || armed === undefined) continue;
      if (!Atomics.waitAsync) break;
      signalled = this.sleep(armed);
    }
    if (!blocked) return;
    if (signalled || this.size < waiting) this.pollMs = 1;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.watch(), signalled ? RECHECK_MS : this.pollMs);
    this.pollMs = Math.min(2 * this.pollMs, LONGEST_POLL_MS);
  }

  /** Returns false if the signal has been raised since it was armed. */
  private sleep(armed: number): boolean {
    if (this.asleep) return true;
    const wait = Atomics.waitAsync(this.signal.words, this.signal.index, armed);
    if (!wait.async) return false;
    this.asleep = true;
    wait.value.then(() => {
      this.asleep = false;
      this.watch();
    });
    return true;
  }
}

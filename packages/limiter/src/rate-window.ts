import { startTimer, TimerClock } from "@heapworks/concurrent-core";

/** A sliding window: it remembers when each job of the last `ms` milliseconds started. */
export class RateWindow {
  readonly #count: number;
  readonly #ms: number;
  readonly #clock: TimerClock = new TimerClock();
  /** When each start leaves the window. Those before `oldest` have left. */
  readonly #ends: number[] = [];
  #oldest = 0;
  #stopTimer: (() => void) | undefined;

  constructor(count: number, ms: number) {
    this.#count = count;
    this.#ms = ms;
  }

  /** How many jobs may start now. */
  left(): number {
    const ends = this.#ends;
    const now = this.#clock.now();
    while (ends[this.#oldest] <= now) this.#oldest++;
    if (2 * this.#oldest > ends.length) {
      ends.splice(0, this.#oldest);
      this.#oldest = 0;
    }
    return this.#count - ends.length + this.#oldest;
  }

  noteStart(): void {
    this.#ends.push(this.#clock.now() + this.#ms);
  }

  /** Calls `wake` when the oldest start leaves the window, unless a timer is set for that already. */
  wakeWhenFree(wake: () => void): void {
    const time = this.#ends[this.#oldest];
    if (this.#stopTimer || time === undefined) return;
    this.#stopTimer = startTimer(Math.ceil(time - this.#clock.latest), () => {
      this.#stopTimer = undefined;
      this.#clock.timerFired(time);
      wake();
    });
  }

  cancelWake(): void {
    this.#stopTimer?.();
    this.#stopTimer = undefined;
  }
}

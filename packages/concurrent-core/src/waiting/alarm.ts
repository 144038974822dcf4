import { LONGEST_TIMER, startTimer } from "./timer.js";
import type { TimerClock } from "./timer-clock.js";

/** One timer, for the earliest time that its owner waits for. It may ring early, so the owner looks and sets it again. */
export class Alarm {
  readonly #clock: TimerClock;
  readonly #ring: () => void;
  readonly #longestSleep: number;
  /** When the timer fires, or `Infinity` if there is none. */
  #time = Infinity;
  #stopTimer: (() => void) | undefined;
  /** The `setTimeout` that made the timer. A fake one's timers never fire once a test has put it away. */
  #maker: unknown;

  constructor(clock: TimerClock, ring: () => void, longestSleep: number = LONGEST_TIMER) {
    this.#clock = clock;
    this.#ring = ring;
    this.#longestSleep = longestSleep;
  }

  /** Makes sure that it rings by `time`. With `Infinity`, it leaves no timer. */
  set(time: number): void {
    if (time === Infinity) {
      this.#stop();
      return;
    }
    if (time >= this.#time && this.#maker === setTimeout) return;
    this.#stop();
    const now = this.#clock.now();
    const delay = Math.min(Math.max(Math.ceil(time - now), 0), this.#longestSleep);
    this.#time = Math.min(time, now + delay);
    this.#maker = setTimeout;
    this.#stopTimer = startTimer(delay, () => {
      this.#clock.timerFired(this.#time);
      this.#forget();
      this.#ring();
    });
  }

  #stop(): void {
    this.#stopTimer?.();
    this.#forget();
  }

  #forget(): void {
    this.#stopTimer = undefined;
    this.#time = Infinity;
  }
}

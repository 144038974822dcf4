import { LONGEST_TIMER } from "./timer.js";
import { type TimerClock, timeOfFakeTimers } from "./timer-clock.js";

/** Returns something that changes whenever a test installs or removes fake timers. */
function timersInUse(): unknown {
  return timeOfFakeTimers() ?? setTimeout;
}

/** One timer, for the earliest time that its owner waits for. It may ring early, so the owner looks and sets it again. */
export class Alarm {
  readonly #clock: TimerClock;
  readonly #ring: () => void;
  readonly #longestSleep: number;
  /** When the timer fires, or `Infinity` if there is none. */
  #time = Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** The timers that were in use when it was set. Fake ones never fire once a test has put them away. */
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
    if (time >= this.#time && this.#maker === timersInUse()) return;
    this.#stop();
    const now = this.#clock.now();
    const delay = Math.min(Math.max(Math.ceil(time - now), 0), this.#longestSleep);
    this.#time = Math.min(time, now + delay);
    this.#maker = timersInUse();
    const timer = setTimeout(() => {
      if (this.#timer !== timer) return;
      this.#clock.timerFired(this.#time);
      this.#timer = undefined;
      this.#time = Infinity;
      this.#ring();
    }, delay);
    this.#timer = timer;
  }

  #stop(): void {
    if (this.#timer === undefined) return;
    // Given another's timer, the `clearTimeout` of `node:test` cancels one of its own.
    if (this.#maker === timersInUse()) clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#time = Infinity;
  }
}

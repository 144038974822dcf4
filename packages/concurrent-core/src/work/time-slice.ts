import { hostTime } from "../host.js";
import { timeOfFakeTimers } from "../waiting/timer-clock.js";
import { type LoopHost, raceTimer } from "./loop-turn.js";

const SLICE_MS = 10;
/** A timer costs as much as several empty jobs, so a loop that is over by this time gets none. */
const UNTIMED_MS = 1;
/** Reading the clock costs nearly as much as an empty job, so quick jobs share a reading, up to this many. */
const LONGEST_STRIDE = 32;

/**
 * Tells a loop when it has kept the event loop out for too long. A slice starts with a timer of no delay, and ends when
 * that fires, so a loop whose jobs wait for I/O is never held up.
 */
export class TimeSlice {
  /** It is set for as long as a slice lasts. */
  #timer: unknown;
  #clearTimer: ((timer: unknown) => void) | undefined;
  #resume: (() => void) | undefined;
  /** The first reading since it was made, or since `end` stopped a timer. */
  #firstReadAt: number | undefined;
  #startedAt = 0;
  #readAt = 0;
  #stride = 1;
  #untilReading = 0;

  /** Like `isUsedUp`, for a loop whose steps may be very short. */
  step(): boolean {
    return --this.#untilReading <= 0 && this.isUsedUp();
  }

  isUsedUp(): boolean {
    const now = hostTime();
    const wasQuick = now - this.#readAt < 1;
    this.#readAt = now;
    this.#untilReading = this.#stride = wasQuick ? Math.min(2 * this.#stride, LONGEST_STRIDE) : 1;
    if (this.#timer) return now - this.#startedAt >= SLICE_MS;
    this.#firstReadAt ??= now;
    if (Math.abs(now - this.#firstReadAt) >= UNTIMED_MS) this.#begin(now);
    return false;
  }

  /** Calls `resume` after the event loop has turned. */
  yieldThen(resume: () => void): void {
    this.#resume = resume;
    raceTimer(this.#timer, () => this.#resume === resume && this.#turned());
  }

  /** Hears that the loop has run out of work, and leaves no timer. */
  end(): void {
    if (!this.#timer) return;
    this.#firstReadAt = undefined;
    this.#turned();
  }

  #turned(): void {
    const resume = this.#resume;
    this.#clearTimer?.call(globalThis, this.#timer);
    this.#timer = this.#clearTimer = this.#resume = undefined;
    this.#untilReading = 0;
    resume?.();
  }

  #begin(now: number): void {
    const host = globalThis as LoopHost;
    const start = host.setImmediate ?? host.setTimeout;
    // Under fake timers there is no timer to starve, and the test decides what runs when.
    if (!start || "_isMockFunction" in start || "clock" in start || timeOfFakeTimers()) return;
    this.#timer = start(() => this.#turned());
    this.#clearTimer = host.setImmediate ? host.clearImmediate : host.clearTimeout;
    this.#startedAt = now;
  }
}

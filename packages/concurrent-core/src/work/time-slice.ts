import { hostTime } from "../host.js";
import { timeOfFakeTimers } from "../waiting/timer-clock.js";

const SLICE_MS = 10;
/** A timer costs as much as several empty jobs, so a loop that is over by this time gets none. */
const UNTIMED_MS = 1;
/** Reading the clock costs nearly as much as an empty job, so quick jobs share a reading, up to this many. */
const LONGEST_STRIDE = 32;

/** The ways to reach the event loop. A host may lack any of them. */
interface Host {
  setImmediate?(callback: () => void): unknown;
  setTimeout?(callback: () => void): unknown;
  clearImmediate?(timer: unknown): void;
  clearTimeout?(timer: unknown): void;
  MessageChannel?: new () => Record<"port1" | "port2", MessagePort>;
}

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
    const { MessageChannel } = globalThis as Host;
    this.#resume = resume;
    // Any timer but Node's own immediate may be an unknown fake, or slowed down in a hidden tab, so a message races it.
    if (Object(this.#timer)._onImmediate || !MessageChannel) return;
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      if (this.#resume === resume) this.#turned();
    };
    port2.postMessage(0);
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
    const host = globalThis as Host;
    const start = host.setImmediate ?? host.setTimeout;
    // Under fake timers there is no timer to starve, and the test decides what runs when.
    if (!start || "_isMockFunction" in start || "clock" in start || timeOfFakeTimers()) return;
    this.#timer = start(() => this.#turned());
    this.#clearTimer = host.setImmediate ? host.clearImmediate : host.clearTimeout;
    this.#startedAt = now;
  }
}

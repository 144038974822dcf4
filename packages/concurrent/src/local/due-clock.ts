import { checkDelay, refuse } from "@heapworks/checks";
import { LONGEST_TIMER, TIMER_ERROR_MS, TimerClock } from "@heapworks/concurrent-core";
import { timeOf } from "@heapworks/heap-core/internal";

/** When an item of a {@link DelayQueue} is due. Give one of the two. */
export interface DueOptions {
  /** Milliseconds from now: a finite number from 0. */
  delay?: number | undefined;
  /** A Date or epoch milliseconds, which may be in the past. On the monotonic clock, it becomes a delay at the call. */
  at?: Date | number | undefined;
}

/** The time of a `DelayQueue`. It is monotonic, so setting the system clock moves no item. */
export class DueClock extends TimerClock {
  /** The longest that a timer may sleep. */
  readonly longestSleep: number = LONGEST_TIMER;
  /** The system clock less this one. It is kept while it stays true, so that equal times give equal results. */
  private epoch = NaN;

  /** Checks when an item is due, and returns that time. */
  dueTime(call: string, { delay, at }: DueOptions): number {
    if (at === undefined) return checkDelay(call, "delay, unless at is given,", delay) + this.now();
    if (delay !== undefined) refuse(call, "delay, when at is given,", "left out", delay);
    const time = typeof at === "number" ? at : timeOf(at);
    if (!Number.isFinite(time)) refuse(call, "at", "a valid Date or finite epoch milliseconds", at);
    return time - this.toEpoch();
  }

  /** Returns what to add to a time of this clock to get epoch milliseconds. It is never too large, so no item is early. */
  toEpoch(): number {
    const before = this.now();
    const system = Date.now();
    const least = system - this.now();
    if (!(this.epoch >= least - TIMER_ERROR_MS && this.epoch < system + 1 - before)) this.epoch = least;
    return this.epoch;
  }
}

/** The time of a `DelayQueue` with `clock: "system"`. */
export class SystemClock extends DueClock {
  /** Timers stand still while the machine sleeps, and do not hear when the clock is set. */
  override readonly longestSleep: number = 1000;

  override now(): number {
    this.latest = Date.now();
    return this.latest;
  }

  override toEpoch(): number {
    // The clock may have been set back since the latest reading, by which a new item would look due.
    this.now();
    return 0;
  }
}

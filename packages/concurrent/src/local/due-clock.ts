import { refuse } from "@heapworks/checks";
import { timeOf } from "@heapworks/heap-core/internal";

/** When an item of a {@link DelayQueue} is due. Give one of the two. */
export interface DueOptions {
  /** Milliseconds from now: a finite number from 0. */
  delay?: number | undefined;
  /** A Date or epoch milliseconds, which may be in the past. It is turned into a delay at the call. */
  at?: Date | number | undefined;
}

/** A real timer may fire this much before the clock says that it should. */
const TIMER_ERROR_MS = 2;

/** The time of a `DelayQueue`, in milliseconds. It is monotonic, so setting the system clock moves no item. */
export class DueClock {
  /** The latest reading. */
  latest = -Infinity;
  /** How far timers have run ahead of the host's clock, which they do where only they are faked. */
  private lead = 0;
  /** The system clock less this one. It is kept while it stays true, so that equal times give equal results. */
  private epoch = NaN;

  now(): number {
    this.latest = (globalThis.performance?.now?.() ?? Date.now()) + this.lead;
    return this.latest;
  }

  /** Hears that a timer which was set for `time` has fired. */
  timerFired(time: number): void {
    const behind = time - this.now();
    if (behind > TIMER_ERROR_MS) this.lead += behind;
  }

  /** Checks when an item is due, and returns that time. */
  dueTime(call: string, { delay, at }: DueOptions): number {
    if (at === undefined) {
      if (!(Number.isFinite(delay) && (delay as number) >= 0))
        refuse(call, "delay, unless at is given,", "a finite number of milliseconds from 0", delay);
      return this.now() + (delay as number);
    }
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

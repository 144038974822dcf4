import { Alarm, TimerClock } from "@heapworks/concurrent-core";
import type { Rate } from "../rate.js";
import { StartLog } from "./start-log.js";

/** The limits that time lifts: the rates, and a pause of a set length. */
export class Pace {
  /** The greatest weight that every rate allows in one job. */
  mostWeight = Infinity;
  private rates: readonly Rate[] = [];
  private longestMs = 0;
  private pausedUntil = -Infinity;
  private readonly log: StartLog = new StartLog();
  private readonly clock: TimerClock = new TimerClock();
  private readonly alarm: Alarm;

  constructor(wake: () => void) {
    this.alarm = new Alarm(this.clock, wake);
  }

  get isPaused(): boolean {
    return !this.hasCome(this.pausedUntil);
  }

  /** The starts that are still in a window of the old rates count against the new ones. */
  setRates(rates: readonly Rate[]): void {
    this.log.forgetUntil(this.clock.now() - this.longestMs);
    this.rates = rates;
    if (rates.length > 0) this.longestMs = Math.max(...rates.map(({ ms }) => ms));
    this.mostWeight = Math.min(...rates.map(({ weight = Infinity }) => weight));
    this.log.keepExactFor(this.mostWeight);
  }

  pauseFor(ms: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, this.clock.now() + ms);
  }

  resume(): void {
    this.pausedUntil = -Infinity;
  }

  noteStart(weight: number): void {
    if (this.rates.length === 0) return;
    const now = this.clock.now();
    this.log.forgetUntil(now - this.longestMs);
    this.log.add(now, weight);
  }

  /** Whether `count` more jobs, of `weight` in all, may start now. */
  allows(count: number, weight: number): boolean {
    return this.hasCome(this.timeFor(count, weight));
  }

  /** Calls `wake` by the time that {@link allows} would agree, unless time alone will not bring that. */
  wakeWhenAllowed(count: number, weight: number): void {
    this.alarm.set(this.timeFor(count, weight));
  }

  cancelWake(): void {
    this.alarm.set(Infinity);
  }

  private timeFor(count: number, weight: number): number {
    const { log } = this;
    let time = this.pausedUntil;
    for (const rate of this.rates) {
      const start =
        rate.weight === undefined
          ? log.lastToLeaveByCount(rate.count, count)
          : log.lastToLeaveByWeight(rate.weight, weight);
      time = Math.max(time, start + rate.ms);
    }
    return time;
  }

  private hasCome(time: number): boolean {
    return time <= this.clock.latest || time <= this.clock.now();
  }
}

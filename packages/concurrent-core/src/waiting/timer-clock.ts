import { hostTime } from "../host.js";

/** A real timer may fire this much before the clock says that it should. */
export const TIMER_ERROR_MS = 2;
/** How far past a fake timer's time the clock is put, so that what was noted in one burst falls due together. */
const BURST_MS = 0.5;

interface TimeSource {
  now(): number;
}

/** The marks by which fake timers are known. */
interface Host {
  /** Jest, Vitest and Sinon all put their clock here, whichever globals they fake besides. */
  setTimeout?: { clock?: { performance?: TimeSource } };
  /** `node:test` fakes `Date`, and never `performance`. */
  Date: TimeSource & { isMock?: boolean };
}

const HOST_TIME: TimeSource = { now: hostTime };

/** Returns the time by which `setTimeout` goes, if it is a fake whose time can be read. */
export function timeOfFakeTimers(): TimeSource | undefined {
  const host = globalThis as unknown as Host;
  return host.setTimeout?.clock?.performance ?? (host.Date.isMock ? host.Date : undefined);
}

/**
 * A clock in milliseconds that keeps step with timers, real or fake. It never goes back: when a test swaps the timers,
 * or resets their clock, it goes on from where it was.
 */
export class TimerClock {
  /** The latest reading. */
  latest = -Infinity;
  private source: TimeSource = HOST_TIME;
  /** What is added to the time of `source`. */
  private lead = 0;

  now(): number {
    const source = timeOfFakeTimers() ?? HOST_TIME;
    if (source !== this.source) this.follow(source);
    const time = source.now();
    // A whole number keeps the sums of a fake clock exact.
    if (time + this.lead < this.latest) this.lead = Math.ceil(this.latest - time);
    this.latest = time + this.lead;
    return this.latest;
  }

  /** Hears that a timer which was set for `time` has fired. That is all there is to see of some fake timers. */
  timerFired(time: number): void {
    const behind = time - this.now();
    if (behind > TIMER_ERROR_MS) this.lead += behind + BURST_MS;
  }

  private follow(source: TimeSource): void {
    // The host's own clock may be a fake by now, so only a fake one is asked how far it got.
    if (this.source !== HOST_TIME) this.latest = Math.max(this.latest, this.source.now() + this.lead);
    this.source = source;
    this.lead = this.latest > -Infinity ? Math.ceil(this.latest - source.now()) : 0;
  }
}

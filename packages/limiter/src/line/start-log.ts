/** Sums of fractions are inexact, so that a hundred weights of 0.01 would not fit in a rate of 1 without this. */
const ROUNDING = 1 + 2 ** -40;

/** When the recent jobs started and what they weighed, oldest first. Every sliding window of a limiter reads it. */
export class StartLog {
  private times: number[] = [];
  /** `totals[i]` is the weight of the starts before `i`. They begin again at 0 whenever old starts are cut off. */
  private totals: number[] = [0];
  /** The starts before this one have left every window. */
  private oldest = 0;

  add(time: number, weight: number): void {
    this.totals.push(this.totals[this.times.length] + weight);
    this.times.push(time);
  }

  /** Forgets the starts up to `time`. Amortised O(1) for each. */
  forgetUntil(time: number): void {
    const { times, totals } = this;
    while (this.oldest < times.length && times[this.oldest] <= time) this.oldest++;
    const { oldest } = this;
    if (2 * oldest <= times.length) return;
    this.times = times.slice(oldest);
    this.totals = totals.slice(oldest).map((total) => total - totals[oldest]);
    this.oldest = 0;
  }

  /**
   * Returns the time of the latest start that must leave a window, for `more` jobs to fit in a count of `limit`. It is
   * `-Infinity` if none must, and `Infinity` if that would not be enough. O(1).
   */
  lastToLeaveByCount(limit: number, more: number): number {
    return more > limit ? Infinity : this.timeBefore(this.times.length - (limit - more));
  }

  /** The same, for `more` weight to fit in a weight of `limit`. O(log n). */
  lastToLeaveByWeight(limit: number, more: number): number {
    const { totals } = this;
    const room = limit * ROUNDING - more;
    if (room < 0) return Infinity;
    const total = totals[totals.length - 1];
    let firstKept = this.oldest;
    for (let high = totals.length - 1; total - totals[firstKept] > room; ) {
      const middle = (firstKept + high) >> 1;
      if (total - totals[middle] > room) firstKept = middle + 1;
      else high = middle;
    }
    return this.timeBefore(firstKept);
  }

  private timeBefore(firstKept: number): number {
    return firstKept > this.oldest ? this.times[firstKept - 1] : -Infinity;
  }
}

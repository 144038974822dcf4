/** Sums of fractions are inexact, so that a hundred weights of 0.01 would not fit in a rate of 1 without this. */
const ROUNDING = 1 + 2 ** -40;
/** A weight that is added to a total this many times as great loses ten bits, which ROUNDING allows for. */
const MOST_TOTAL_PER_WEIGHT = 1024;

/** When the recent jobs started and what they weighed, oldest first. Every sliding window of a limiter reads it. */
export class StartLog {
  private times: number[] = [];
  private weights: number[] = [];
  /** `totals[j] - totals[i]` is the weight of the starts from `i` up to `j`. The last is 0 after `sumAgain`. */
  private totals: number[] = [0];
  /** The starts before this one have left every window. */
  private oldest = 0;

  add(time: number, weight: number): void {
    this.totals.push(this.totals[this.times.length] + weight);
    this.times.push(time);
    this.weights.push(weight);
  }

  /** Forgets the starts up to `time`. Amortised O(1) for each. */
  forgetUntil(time: number): void {
    const { times } = this;
    while (this.oldest < times.length && times[this.oldest] <= time) this.oldest++;
    if (2 * this.oldest > times.length) this.sumAgain();
  }

  /** Hears that later starts weigh at most `weight`, which a great total from earlier ones would round away. */
  keepExactFor(weight: number): void {
    if (this.totals[this.times.length] > MOST_TOTAL_PER_WEIGHT * weight) this.sumAgain();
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

  /** Cuts off the forgotten starts, and sums from the latest back, so that no start blurs the sums of later ones. */
  private sumAgain(): void {
    const weights = this.weights.slice(this.oldest);
    const totals = [...weights, 0];
    for (let i = weights.length - 1; i >= 0; i--) totals[i] = totals[i + 1] - weights[i];
    this.times = this.times.slice(this.oldest);
    this.weights = weights;
    this.totals = totals;
    this.oldest = 0;
  }

  private timeBefore(firstKept: number): number {
    return firstKept > this.oldest ? this.times[firstKept - 1] : -Infinity;
  }
}

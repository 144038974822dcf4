import { BUSY, deliveriesOf, IMPATIENT, type Job } from "../wire-format.js";
import type { Leases } from "./leases.js";

/**
 * The client's side of running suspects alone, which `lua/commands/exchange.lua` describes. Long jobs would make that
 * stall the handle, so it waits for one lease time at most, unless the suspect is on its last delivery.
 */
export class Isolation {
  /** Whether the last reply said that a suspect is next. Asking again is of use only after a job has ended, or later. */
  private isHeldBack: boolean = false;
  private readonly leases: Leases;
  private readonly maxDeliveries: number;
  private alone: { lease: number; isLast: boolean } | undefined;
  /** Since when suspects have kept places empty. */
  private since: number = Infinity;

  constructor(leases: Leases, maxDeliveries: number) {
    this.leases = leases;
    this.maxDeliveries = maxDeliveries;
  }

  /** Whether `process` may ask for jobs. */
  get mayLease(): boolean {
    const { alone } = this;
    if (this.isHeldBack) return false;
    return !alone || !this.leases.inWork.has(alone.lease) || (!alone.isLast && this.isImpatient());
  }

  /** Hears that a job has ended or time has passed, so that the answer may be another. */
  lookAgain(): void {
    this.isHeldBack = false;
  }

  /** The flags for the next request. */
  flags(): number {
    if (this.leases.inWork.size === 0) return 0;
    return this.isImpatient() ? BUSY | IMPATIENT : BUSY;
  }

  /** Takes the answer to a request with these flags that asked for jobs of `process`. */
  hear(flags: number, jobs: readonly Job[], isHeldBack: boolean): void {
    const suspect = jobs.find((job) => deliveriesOf(job.entry) > 0);
    this.isHeldBack = isHeldBack;
    if (suspect && !(flags & BUSY)) {
      this.alone = { lease: suspect.lease, isLast: deliveriesOf(suspect.entry) + 1 >= this.maxDeliveries };
      this.since = performance.now();
    } else if (isHeldBack) this.since = Math.min(this.since, performance.now());
    else if (!suspect) {
      this.alone = undefined;
      this.since = Infinity;
    }
  }

  private isImpatient(): boolean {
    return this.since < Infinity && performance.now() - this.since >= this.leases.time;
  }
}

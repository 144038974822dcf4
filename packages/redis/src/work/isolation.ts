import {
  ALONE,
  BUSY,
  deliveriesOf,
  HELD_BACK,
  IMPATIENT,
  ITEM,
  type Job,
  MET_SUSPECT,
  RESTING,
} from "../wire-format.js";
import type { Leases } from "./leases.js";

/**
 * The client's side of running suspects alone, which `lua/lib/suspects.lua` describes. That stalls the handle's other
 * work, so this sets it a limit.
 *
 *   state      lasts                                    and then is
 *   clear      until a reply shows a suspect            patient
 *   patient    one lease time, however many suspects    impatient
 *   impatient  until it has run a last delivery         resting
 *   resting    one lease time                           patient
 *   any other  until the suspects are gone              clear
 *
 * They are gone once no item is ready, or it has met none for a lease time. One reply without a suspect proves nothing,
 * since more urgent items may have filled it. Nor does one that `process` did not ask for while a suspect runs alone.
 */
type State = "clear" | "patient" | "impatient" | "resting";

export class Isolation {
  private readonly leases: Leases;
  private readonly maxDeliveries: number;
  private state: State = "clear";
  /** When a state that lasts one lease time ends. */
  private endsAt: number = 0;
  private metAt: number = 0;
  /** Whether the last reply left only suspects. Asking again is of use only after a job has ended, or later. */
  private isHeldBack: boolean = false;
  /** The suspect that it last took alone. */
  private alone: { lease: number; isLast: boolean } | undefined;

  constructor(leases: Leases, maxDeliveries: number) {
    this.leases = leases;
    this.maxDeliveries = maxDeliveries;
  }

  /** Whether `process` may ask for jobs. */
  get mayLease(): boolean {
    if (this.state === "clear") return true;
    this.advance();
    return !this.isHeldBack && (!this.alone || (!this.alone.isLast && this.state !== "patient"));
  }

  /** Hears that a job has ended or time has passed, so that the answer may be another. */
  lookAgain(): void {
    this.isHeldBack = false;
  }

  /** The flags for the next request. */
  flags(): number {
    if (this.state !== "clear") this.advance();
    const busy = this.leases.inWork.size > 0 ? BUSY : 0;
    if (this.state === "resting") return busy | IMPATIENT | RESTING;
    return this.state === "impatient" ? busy | IMPATIENT : busy;
  }

  /** Takes the conditions of a reply, and the jobs that it brought for `process` if that asked for any. */
  hear(holds: number, jobs: readonly Job[] | undefined): void {
    if (holds & MET_SUSPECT) {
      if (this.state === "clear") this.enter("patient");
      this.metAt = performance.now();
    } else if (this.state !== "clear" && this.areSuspectsGone(holds, jobs !== undefined)) {
      this.state = "clear";
    }
    if (jobs) this.noteWhereItStopped(holds, jobs);
  }

  private areSuspectsGone(holds: number, hasAsked: boolean): boolean {
    if (this.alone && !hasAsked) return false;
    return !(holds & ITEM) || performance.now() - this.metAt >= this.leases.time;
  }

  private noteWhereItStopped(holds: number, jobs: readonly Job[]): void {
    this.isHeldBack = (holds & HELD_BACK) !== 0;
    const suspect = holds & ALONE ? jobs.at(-1) : undefined;
    this.alone = suspect && { lease: suspect.lease, isLast: deliveriesOf(suspect.entry) + 1 >= this.maxDeliveries };
  }

  private advance(): void {
    if (this.state !== "impatient" && performance.now() >= this.endsAt)
      this.enter(this.state === "patient" ? "impatient" : "patient");
    if (!this.alone || this.leases.inWork.has(this.alone.lease)) return;
    if (this.alone.isLast && this.state === "impatient") this.enter("resting");
    this.alone = undefined;
  }

  private enter(state: State): void {
    this.state = state;
    this.endsAt = performance.now() + this.leases.time;
  }
}

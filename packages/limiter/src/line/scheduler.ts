import { codedError } from "@heapworks/checks";
import { NOT_YET, TimeSlice, WaitLine, type WaitOptions } from "@heapworks/concurrent-core";
import type { Rate } from "../rate.js";
import { Pace } from "./pace.js";
import { PriorityLine } from "./priority-line.js";
import { linkBefore, Ring, unlink } from "./ring.js";
import { Turn } from "./turn.js";
import { ADMITTED, type Kind, OUT, WAITING, type Waiter } from "./waiter.js";

/**
 * Hands a limiter's places to its one line; `waiter.ts` has the states. A place is free, then reserved, then running.
 * Every change ends in `dispatch`, after which the first waiter is kept back only by a limit or by another's turn.
 */
export class Scheduler {
  concurrency: number;
  /** What a priority is multiplied by, to give a key. */
  readonly sign: number;
  private isPausedByCall = false;
  private running = 0;
  private reserved = 0;
  private reservedWeight = 0;
  private readonly line: PriorityLine = new PriorityLine();
  /** The admitted waiters, in the order in which they must start. */
  private readonly admitted: Ring<Waiter> = new Ring();
  private countedAdmitted = 0;
  private readonly turn: Turn = new Turn(() => this.dispatch());
  /** No waiter is heavier, and every rate allows this weight. */
  private heaviest = 1;
  private readonly slice: TimeSlice = new TimeSlice();
  private isYielding = false;
  /** Made by the first rate or timed pause. */
  private pace: Pace | undefined = undefined;
  /** Made by the first call of `idle`. */
  private idlers: WaitLine | undefined = undefined;

  constructor(concurrency: number, sign: number) {
    this.concurrency = concurrency;
    this.sign = sign;
  }

  get waitingJobs(): number {
    return this.line.counted;
  }

  get placedJobs(): number {
    return this.running + this.countedAdmitted;
  }

  get isPaused(): boolean {
    return this.isPausedByCall || (this.pace?.isPaused ?? false);
  }

  /** Whether more places are reserved than a pause or a lower limit leaves. */
  get isOverbooked(): boolean {
    return !this.allows(0, 0);
  }

  /** Takes in a waiter that is out, or cancels it if no rate could ever allow it. */
  join(waiter: Waiter): void {
    const { weight } = waiter;
    this.turn.end(waiter.kind);
    if (weight > this.heaviest) {
      if (this.cancelIfTooHeavy(waiter)) return;
      this.heaviest = weight;
    }
    if (this.line.size === 0 && !this.turn.holdsBack(waiter) && this.allows(1, weight)) {
      this.admit(waiter);
    } else {
      waiter.state = WAITING;
      this.line.push(waiter);
      if (this.hasPlacesFor(1)) this.dispatch();
    }
  }

  /** Whether a waiter may start its job now. If not, it is woken when that may have changed. */
  mayStart(waiter: Waiter): boolean {
    if (this.admitted.next !== waiter || this.isYielding) return false;
    if (this.slice.step()) this.yieldToEventLoop();
    return !this.isYielding;
  }

  /** Lets out a waiter that may start. Its place stays reserved for `start` or `release`, and its turn goes on. */
  takePlace(waiter: Waiter): void {
    waiter.state = OUT;
    unlink(waiter);
    if (waiter.kind.isCounted) this.countedAdmitted--;
    this.wakeFirstAdmitted();
  }

  /** Turns a reserved place into a running one. */
  start(weight: number): void {
    this.release(weight);
    this.running++;
    if (!this.pace) return;
    this.pace.noteStart(weight);
    // Only now is it known when this start will leave the window.
    this.dispatch();
  }

  /** Frees a reserved place. The caller dispatches. */
  release(weight: number): void {
    // The exact 0 keeps the errors of rounding from adding up.
    this.reservedWeight = --this.reserved === 0 ? 0 : this.reservedWeight - weight;
  }

  /** Frees a running place. The caller dispatches. */
  finish(): void {
    this.running--;
  }

  /** Takes out a waiter that has not started, if it is in. The caller dispatches. */
  remove(waiter: Waiter): void {
    if (waiter.state === WAITING) {
      this.line.remove(waiter);
      waiter.state = OUT;
    } else if (waiter.state === ADMITTED) {
      this.takePlace(waiter);
      this.release(waiter.weight);
      this.turn.end(waiter.kind);
    }
  }

  endTurn(kind: Kind): void {
    if (this.turn.end(kind)) this.dispatch();
  }

  lendTurn(kind: Kind): void {
    this.turn.lend(kind);
    this.dispatch();
  }

  loopTurned(): void {
    this.turn.loopTurned();
  }

  dispatch(): void {
    const heldByPace = this.admitWaiters();
    if (heldByPace) this.pace?.wakeWhenAllowed(this.reserved + 1, this.reservedWeight + heldByPace.weight);
    else this.pace?.cancelWake();
    if (this.running === 0) this.idlers?.serve();
  }

  setConcurrency(concurrency: number): void {
    this.concurrency = concurrency;
    this.applyLimits();
  }

  setRates(rates: readonly Rate[]): void {
    const pace = this.paced();
    pace.setRates(rates);
    if (this.heaviest > pace.mostWeight) {
      this.heaviest = pace.mostWeight;
      for (const waiter of this.waiters()) this.cancelIfTooHeavy(waiter);
      // A heavy job may have rounded the others out of the sum. A place that no waiter has is a queue's, and weighs 1.
      this.reservedWeight = this.admitted.members().reduce((sum, { weight }) => sum - 1 + weight, this.reserved);
    }
    this.applyLimits();
  }

  pause(): void {
    this.isPausedByCall = true;
    this.applyLimits();
  }

  pauseFor(ms: number): void {
    this.paced().pauseFor(ms);
    this.applyLimits();
  }

  resume(): void {
    this.isPausedByCall = false;
    this.pace?.resume();
    this.dispatch();
  }

  clear(reason: unknown): void {
    for (const waiter of new Set([...this.waiters(), this.turn.keeper])) waiter?.clear(reason);
  }

  untilIdle(options: WaitOptions | undefined): Promise<void> {
    this.idlers ??= new WaitLine();
    return this.idlers.run("idle", () => (this.isIdle() ? undefined : NOT_YET), options);
  }

  /** Returns the error for a weight that a rate could never allow, if it is one. */
  excessOf(call: string, weight: number): Error | undefined {
    const most = this.pace?.mostWeight ?? Infinity;
    if (weight <= most) return undefined;
    const problem = `a weight of ${weight} never fits in a rate of ${most}; split the job, or raise rate.weight`;
    return codedError("ERR_TOO_LARGE", call, problem);
  }

  /** Admits waiters in order, and returns the first of the rest if only a rate or a timed pause keeps that back. */
  private admitWaiters(): Waiter | undefined {
    const { line } = this;
    while (line.size > 0 && this.hasPlacesFor(1)) {
      const first = line.first();
      if (this.turn.holdsBack(first)) break;
      if (!this.isOnPace(1, first.weight)) return first;
      line.remove(first);
      this.admit(first);
    }
    return undefined;
  }

  private isIdle(): boolean {
    return this.placedJobs + this.waitingJobs === 0;
  }

  /** Whether the limits allow `count` jobs of `weight` in all, beside those that have places. */
  private allows(count: number, weight: number): boolean {
    return this.hasPlacesFor(count) && this.isOnPace(count, weight);
  }

  private hasPlacesFor(count: number): boolean {
    return !this.isPausedByCall && this.running + this.reserved + count <= this.concurrency;
  }

  private isOnPace(count: number, weight: number): boolean {
    return this.pace === undefined || this.pace.allows(this.reserved + count, this.reservedWeight + weight);
  }

  private admit(waiter: Waiter): void {
    const { kind } = waiter;
    waiter.state = ADMITTED;
    linkBefore(waiter, this.admitted);
    this.reserved++;
    this.reservedWeight += waiter.weight;
    if (kind.isCounted) this.countedAdmitted++;
    if (kind.takesTurn) this.turn.begin(waiter);
    waiter.wake();
  }

  /** Sends back the latest of the admitted, for as long as they are too many. */
  private applyLimits(): void {
    const { admitted } = this;
    while (!admitted.isEmpty && this.isOverbooked) {
      const waiter = admitted.previous as Waiter;
      this.remove(waiter);
      waiter.state = WAITING;
      this.line.unshift(waiter);
      waiter.sentBack();
    }
    this.dispatch();
  }

  private wakeFirstAdmitted(): void {
    if (!this.admitted.isEmpty) (this.admitted.next as Waiter).wake();
  }

  private yieldToEventLoop(): void {
    this.isYielding = true;
    this.slice.yieldThen(() => {
      this.isYielding = false;
      this.wakeFirstAdmitted();
    });
  }

  private cancelIfTooHeavy(waiter: Waiter): boolean {
    const error = this.excessOf(waiter.kind.call, waiter.weight);
    if (error) waiter.cancel(error);
    return error !== undefined;
  }

  private waiters(): Waiter[] {
    return [...this.admitted.members(), ...this.line.all()];
  }

  private paced(): Pace {
    this.pace ??= new Pace(() => this.dispatch());
    return this.pace;
  }
}

import { PriorityLine } from "./priority-line.js";
import type { RateWindow } from "./rate-window.js";
import { Ticket } from "./ticket.js";

/**
 * Counts a limiter's places, and hands them to the line. A place is free, then reserved, then running. Every change
 * ends in `dispatch`, after which nobody waits while a place is free.
 */
export class Places {
  concurrency: number;
  paused = false;
  reserved = 0;
  running = 0;
  /** The waiting calls of `run`. */
  waitingJobs = 0;
  /** Those, and the calls of `run` that have a place, and the running jobs of `process`. */
  jobs = 0;
  readonly line: PriorityLine = new PriorityLine();
  /** A ring of the calls of `run` that have a place and have not started. */
  readonly starting: Ticket = new Ticket(0);
  /** Made by the first call of `idle`. */
  idlers: Set<() => void> | undefined;
  readonly #rate: RateWindow | undefined;

  constructor(concurrency: number, rate: RateWindow | undefined) {
    this.concurrency = concurrency;
    this.#rate = rate;
  }

  /** How many more jobs could start now. It may be negative. */
  free(): number {
    const room = this.roomToRun();
    return room > 0 && this.#rate ? Math.min(room, this.#rate.left() - this.reserved) : room;
  }

  /** Turns a reserved place into a running one. */
  start(): void {
    this.reserved--;
    this.running++;
    if (!this.#rate) return;
    this.#rate.noteStart();
    this.dispatch();
  }

  dispatch(): void {
    const line = this.line;
    const rate = this.#rate;
    while (line.size > 0 && this.free() > 0) {
      const ticket = line.first();
      line.remove(ticket);
      this.reserved++;
      ticket.grant();
    }
    if (rate && line.size > 0 && this.roomToRun() > 0) rate.wakeWhenFree(() => this.dispatch());
    else rate?.cancelWake();
    if (this.jobs === 0 && this.idlers) for (const wake of this.idlers) wake();
  }

  /** What the pause and the concurrency leave, whatever the rate. */
  roomToRun(): number {
    return (this.paused ? 0 : this.concurrency) - this.running - this.reserved;
  }
}

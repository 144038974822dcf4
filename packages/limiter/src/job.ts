import {
  type JobContext,
  jobTimeoutError,
  LazyContext,
  reasonOf,
  startTimer,
  timeoutError,
  type WaitOptions,
  watchAbort,
} from "@heapworks/concurrent-core";
import type { Places } from "./places.js";
import { Ticket } from "./ticket.js";

const WAITING = 0;
/** It has a place, and is called in a microtask. Until then a pause or a lower limit can send it back. */
const STARTING = 1;
const RUNNING = 2;
const ENDED = 3;

type Settle = (outcome: never) => void;

/**
 * One call of `run`. Its function is always called from a `then` that descends from that call, which is what keeps
 * the caller's async context.
 */
export class Job extends Ticket {
  /** Whether it has stood in the line. If so, `clear` rejects it until the moment it is called. */
  hasWaited = false;
  #state: number = WAITING;
  readonly #places: Places;
  readonly #fn: (context: JobContext) => unknown;
  readonly #resolve: Settle;
  readonly #reject: Settle;
  /** Makes `begin` run. While it is not set, `begin` is on its way already. */
  #open: ((job: Job) => void) | undefined;
  #context: LazyContext | undefined;
  #jobTimeout: number | undefined;
  /** Of the wait, and then of the call. */
  #stopTimer: (() => void) | undefined;
  #unwatch: (() => void) | undefined;

  constructor(places: Places, key: number, fn: (context: JobContext) => unknown, resolve: Settle, reject: Settle) {
    super(key);
    this.#places = places;
    this.#fn = fn;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  limit({ signal, timeout }: WaitOptions, jobTimeout: number | undefined): void {
    const expire = (): void => {
      if (this.#state === WAITING) this.cancel(timeoutError("run", timeout as number));
      else if (this.#state === STARTING) Promise.resolve().then(expire);
    };
    this.#jobTimeout = jobTimeout;
    if (timeout !== undefined) this.#stopTimer = startTimer(timeout, expire);
    this.#unwatch = signal && watchAbort(signal, () => this.cancel(reasonOf(signal)));
  }

  enter(): void {
    const places = this.#places;
    places.jobs++;
    places.waitingJobs++;
    if (places.line.size === 0 && places.free() > 0) {
      places.reserved++;
      this.grant();
      Promise.resolve(this).then(Job.begin);
    } else {
      this.hasWaited = true;
      this.#beginWhenOpened();
      places.line.push(this);
      places.dispatch();
    }
  }

  override grant(): void {
    this.#state = STARTING;
    this.#places.waitingJobs--;
    this.linkBefore(this.#places.starting);
    this.#openGate();
  }

  /** Sends a job that has not started back to the head of the line. */
  revoke(): void {
    const places = this.#places;
    this.#state = WAITING;
    this.hasWaited = true;
    this.unlink();
    places.reserved--;
    places.waitingJobs++;
    places.line.unshift(this);
  }

  cancel(reason: unknown): void {
    this.end(this.#reject, reason);
    if (this.#context) LazyContext.abort(this.#context, reason);
  }

  #beginWhenOpened(): void {
    new Promise<Job>((open) => {
      this.#open = open;
    }).then(Job.begin);
  }

  #openGate(): void {
    this.#open?.(this);
    this.#open = undefined;
  }

  #leaveStarting(): void {
    const { starting } = this.#places;
    this.unlink();
    if (starting.next !== starting) (starting.next as Job).#openGate();
  }

  private static begin(job: Job): void {
    if (job.#state === ENDED) return;
    // It was sent back; or it was, and has got a place again after one that must start before it.
    if (job.#places.starting.next !== job) job.#beginWhenOpened();
    else job.call();
  }

  private call(): void {
    const fn = this.#fn;
    const jobTimeout = this.#jobTimeout;
    this.#state = RUNNING;
    this.#leaveStarting();
    this.#places.start();
    this.#stopTimer?.();
    if (jobTimeout !== undefined)
      this.#stopTimer = startTimer(jobTimeout, () => this.cancel(jobTimeoutError("run", jobTimeout)));
    this.#context = new LazyContext();
    try {
      Promise.resolve(fn(this.#context)).then(
        (result) => this.end(this.#resolve, result),
        (error) => this.end(this.#reject, error),
      );
    } catch (error) {
      this.end(this.#reject, error);
    }
  }

  private end(settle: Settle, outcome: unknown): void {
    const places = this.#places;
    const state = this.#state;
    if (state === ENDED) return;
    this.#state = ENDED;
    if (state === RUNNING) places.running--;
    else if (state === STARTING) {
      places.reserved--;
      this.#leaveStarting();
    } else {
      places.waitingJobs--;
      places.line.remove(this);
    }
    this.#stopTimer?.();
    this.#unwatch?.();
    settle(outcome as never);
    places.jobs--;
    places.dispatch();
  }
}

import { LazyContext, startJobTimer } from "@heapworks/concurrent-core";
import type { Scheduler } from "../line/scheduler.js";
import { ENDED, RUNNING, Waiter } from "../line/waiter.js";

/**
 * One call of the user's function. After the states of a waiter it is RUNNING, and holds a place. It is ENDED once the
 * call has settled or it has been given up, which may happen in any state.
 */
export abstract class Job<C extends LazyContext> extends Waiter {
  protected readonly scheduler: Scheduler;
  /** Stops the timer of the wait, and then that of the call. */
  protected stopTimer: (() => void) | undefined = undefined;
  private context: C | undefined = undefined;

  protected constructor(scheduler: Scheduler, key: number, weight: number) {
    super(key, weight);
    this.scheduler = scheduler;
  }

  /** Calls the user's function. */
  protected abstract invoke(context: C): unknown;

  /** Hears how it ended, before its place goes to another. */
  protected abstract settle(hasFailed: boolean, outcome: unknown): void;

  /** Starts a job that `mayStart`. */
  start(context: C, jobTimeout: number | undefined): void {
    this.scheduler.takePlace(this);
    this.state = RUNNING;
    this.context = context;
    this.scheduler.start(this.weight);
    this.stopTimer?.();
    if (jobTimeout !== undefined)
      this.stopTimer = startJobTimer(this.kind.call, jobTimeout, (error) => this.cancel(error));
    try {
      Promise.resolve(this.invoke(context)).then(
        (result) => this.end(false, result),
        (error) => this.end(true, error),
      );
    } catch (error) {
      this.end(true, error);
    }
  }

  /** Frees its place at once. Whatever a running function does later is ignored. */
  cancel(reason: unknown): void {
    if (this.state === ENDED) return;
    this.end(true, reason);
    this.abortSignal(reason);
  }

  abortSignal(reason: unknown): void {
    if (this.context) LazyContext.abort(this.context, reason);
  }

  private end(hasFailed: boolean, outcome: unknown): void {
    const { scheduler, state } = this;
    if (state === ENDED) return;
    if (state === RUNNING) scheduler.finish();
    else scheduler.remove(this);
    this.state = ENDED;
    this.stopTimer?.();
    this.settle(hasFailed, outcome);
    scheduler.dispatch();
  }
}

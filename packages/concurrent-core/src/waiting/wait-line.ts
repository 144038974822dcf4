import { reasonOf } from "./abort.js";
import { checkTimerOption, type WaitOptions } from "./options.js";
import { type Attempt, type Blocked, isBlocked, NOT_YET } from "./outcome.js";
import { WaitLimits } from "./wait-limits.js";

class Waiter {
  previous: Waiter = this;
  next: Waiter = this;
  limits: WaitLimits | undefined = undefined;
  signal: AbortSignal | undefined = undefined;
  /** The waiter that its group added before it, which may have finished since. */
  earlier: Waiter | undefined = undefined;

  attempt: Attempt<unknown> = ignore;
  resolve: (result: never) => void = ignore;
  reject: (reason: unknown) => void = ignore;

  readonly executor: Executor = executorOf(this);
}

type Executor = (resolve: (result: never) => void, reject: (reason: unknown) => void) => void;

/** V8 would put a function literal that is assigned to a field into old memory, and so make a line dear to drop. */
function executorOf(waiter: Waiter): Executor {
  return (resolve, reject) => {
    waiter.resolve = resolve;
    waiter.reject = reject;
  };
}

/** One caller's waits with one attempt, such as an iterator's calls of `next`, which it can end together. */
export class WaiterGroup {
  latest: Waiter | undefined = undefined;
}

/**
 * The promise form of waiting: one handle's unfinished calls, served in call order. A waiter's attempt and its
 * settling happen together, synchronously, so an abort or a timeout comes wholly before or not at all.
 */
export class WaitLine {
  size = 0;
  /** How many of the waiters were added by `mark`. */
  markers = 0;
  /** While it is set, nobody is served. */
  paused = false;
  /** The list is a ring through this. */
  private readonly ends: Waiter = new Waiter();
  /** A finished waiter to use again, which makes the usual wait, by one consumer, much cheaper. */
  private spare: Waiter | undefined = undefined;
  /** The waiter whose attempt is running, which may run a user's codec or `compare`, and so come back here. */
  private serving: Waiter | undefined = undefined;

  /** Whether the line cannot move until the running call has returned. */
  get isHeldUp(): boolean {
    return this.paused || this.serving !== undefined;
  }

  /** Makes `attempt` now if nobody is ahead, and otherwise in its turn. `options` has been checked. */
  run<R>(call: string, attempt: Attempt<R>, options?: WaitOptions, group?: WaiterGroup): Promise<R> {
    try {
      const outcome = this.size === 0 ? attempt() : (this.serve() ?? attempt());
      return isBlocked(outcome) ? this.join(call, attempt, options, group) : Promise.resolve(outcome);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Waits for those who are in the line now. */
  mark(call: string, options?: WaitOptions): Promise<void> {
    return this.run(call, ignore, options);
  }

  /** Serves waiters in order, and returns what blocks the first that is left, if any is. */
  serve(): Blocked | undefined {
    while (this.size > 0) {
      if (this.isHeldUp) return NOT_YET;
      const waiter = this.ends.next;
      this.serving = waiter;
      try {
        // Its own listener may not have run yet.
        if (waiter.signal?.aborted) throw reasonOf(waiter.signal);
        const outcome = waiter.attempt();
        if (isBlocked(outcome)) return outcome;
        waiter.resolve(outcome as never);
      } catch (error) {
        waiter.reject(error);
      } finally {
        this.serving = undefined;
      }
      this.remove(waiter);
    }
    return undefined;
  }

  /** Ends a group's waits, which make `attempt`, with `result`. O(their number). */
  dismiss(group: WaiterGroup, attempt: Attempt<unknown>, result: unknown): void {
    // A group's waits finish oldest first. One that has finished may be in use again, for another attempt.
    for (let waiter = group.latest; waiter?.attempt === attempt && waiter.next !== waiter; waiter = waiter.earlier) {
      if (waiter === this.serving) return;
      waiter.resolve(result as never);
      this.remove(waiter);
    }
  }

  /** Throws if the host lacks what a wait with these options needs. */
  protected checkHost(call: string, options: WaitOptions | undefined): void {
    checkTimerOption(call, "timeout", options?.timeout);
  }

  /** Hears that the line has a first waiter. */
  protected started(): void {}

  /** Hears that the last waiter has gone. */
  protected emptied(): void {}

  /** Adds a waiter whose attempt has just been blocked, or has others ahead of it. */
  private join<R>(
    call: string,
    attempt: Attempt<R>,
    options: WaitOptions | undefined,
    group: WaiterGroup | undefined,
  ): Promise<R> {
    this.checkHost(call, options);
    const waiter = this.spare ?? new Waiter();
    this.spare = undefined;
    waiter.attempt = attempt;
    const promise = new Promise<R>(waiter.executor);
    const { ends } = this;
    waiter.previous = ends.previous;
    waiter.next = ends;
    waiter.previous.next = waiter;
    ends.previous = waiter;
    if (group) {
      waiter.earlier = group.latest;
      group.latest = waiter;
    }
    if (options) this.limit(call, waiter, options);
    if (attempt === ignore) this.markers++;
    if (++this.size === 1) this.started();
    return promise;
  }

  private limit(call: string, waiter: Waiter, options: WaitOptions): void {
    const { signal } = options;
    const cancel = (reason: unknown): void => {
      if (this.serving === waiter) {
        Promise.resolve().then(() => cancel(reason));
      } else if (waiter.next !== waiter) {
        waiter.reject(reason);
        this.remove(waiter);
        // The next may have been waiting only for its turn.
        this.serve();
      }
    };
    waiter.signal = signal;
    waiter.limits = new WaitLimits(call, options, cancel, (error) => {
      // What came just in time may not have woken this thread yet.
      this.serve();
      cancel(error);
    });
    // The first attempt ran the user's code, which may have aborted.
    if (signal?.aborted) Promise.resolve().then(() => cancel(reasonOf(signal)));
  }

  private remove(waiter: Waiter): void {
    waiter.previous.next = waiter.next;
    waiter.next.previous = waiter.previous;
    waiter.next = waiter;
    if (waiter.attempt === ignore) this.markers--;
    if (waiter.limits) {
      waiter.limits.end();
    } else {
      // Nothing else refers to it, and it must not keep an item alive.
      waiter.attempt = waiter.resolve = waiter.reject = ignore;
      this.spare = waiter;
    }
    if (--this.size === 0) this.emptied();
  }
}

function ignore(): void {}

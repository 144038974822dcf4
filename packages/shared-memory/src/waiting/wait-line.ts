import { timeoutError, type WaitOptions } from "./options.js";
import { type Attempt, type Blocked, isBlocked, NOT_YET } from "./outcome.js";

/** `setTimeout` fires at once when given more. */
const LONGEST_TIMER = 0x7fff_ffff;

class Waiter {
  previous: Waiter = this;
  next: Waiter = this;
  /** Removes its timer and its listener, if it has any. */
  cleanUp: (() => void) | undefined = undefined;

  attempt: Attempt<unknown> = ignore;
  resolve: (result: never) => void = ignore;
  reject: (reason: unknown) => void = ignore;

  readonly executor = (resolve: (result: never) => void, reject: (reason: unknown) => void): void => {
    this.resolve = resolve;
    this.reject = reject;
  };
}

/**
 * The promise form of waiting: one handle's unfinished calls, served in call order. A waiter's attempt and its
 * settling happen in one synchronous step, so an abort or a timeout comes wholly before or not at all.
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
  run<R>(call: string, attempt: Attempt<R>, options?: WaitOptions): Promise<R> {
    try {
      const outcome = this.size === 0 ? attempt() : (this.serve() ?? attempt());
      return isBlocked(outcome) ? this.join(call, attempt, options) : Promise.resolve(outcome);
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

  /** Ends the waits that make `attempt`, with `result`. O(waiters). */
  dismiss(attempt: Attempt<unknown>, result: unknown): void {
    const dismissed: Waiter[] = [];
    for (let waiter = this.ends.next; waiter !== this.ends; waiter = waiter.next) {
      if (waiter.attempt === attempt && waiter !== this.serving) dismissed.push(waiter);
    }
    for (const waiter of dismissed) {
      waiter.resolve(result as never);
      this.remove(waiter);
    }
  }

  /** Hears that the line has a first waiter. */
  protected started(): void {}

  /** Hears that the last waiter has gone. */
  protected emptied(): void {}

  /** Adds a waiter whose attempt has just been blocked, or has others ahead of it. */
  private join<R>(call: string, attempt: Attempt<R>, options: WaitOptions | undefined): Promise<R> {
    const waiter = this.spare ?? new Waiter();
    this.spare = undefined;
    waiter.attempt = attempt;
    const promise = new Promise<R>(waiter.executor);
    const { ends } = this;
    waiter.previous = ends.previous;
    waiter.next = ends;
    waiter.previous.next = waiter;
    ends.previous = waiter;
    if (options) this.limit(call, waiter, options);
    if (attempt === ignore) this.markers++;
    if (++this.size === 1) this.started();
    return promise;
  }

  private limit(call: string, waiter: Waiter, { signal, timeout = Infinity }: WaitOptions): void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const cancel = (reason: unknown): void => {
      if (this.serving === waiter) {
        queueMicrotask(() => cancel(reason));
      } else if (waiter.next !== waiter) {
        waiter.reject(reason);
        this.remove(waiter);
        // The next may have been waiting only for its turn.
        this.serve();
      }
    };
    const abort = (): void => cancel(signal?.reason);
    const expire = (): void => {
      // What came just in time may not have woken this thread yet.
      this.serve();
      if (waiter.next !== waiter) cancel(timeoutError(call, timeout));
    };
    const wait = (left: number): void => {
      timer = setTimeout(
        left > LONGEST_TIMER ? () => wait(left - LONGEST_TIMER) : expire,
        Math.min(left, LONGEST_TIMER),
      );
    };
    if (timeout < Infinity) wait(timeout);
    signal?.addEventListener("abort", abort);
    // The first attempt ran the user's code, which may have aborted.
    if (signal?.aborted) queueMicrotask(abort);
    waiter.cleanUp = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    };
  }

  private remove(waiter: Waiter): void {
    waiter.previous.next = waiter.next;
    waiter.next.previous = waiter.previous;
    waiter.next = waiter;
    if (waiter.attempt === ignore) this.markers--;
    if (waiter.cleanUp) {
      waiter.cleanUp();
    } else {
      // Nothing else refers to it, and it must not keep an item alive.
      waiter.attempt = waiter.resolve = waiter.reject = ignore;
      this.spare = waiter;
    }
    if (--this.size === 0) this.emptied();
  }
}

function ignore(): void {}

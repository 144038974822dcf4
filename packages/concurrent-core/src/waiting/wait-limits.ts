import { reasonOf, watchAbort } from "./abort.js";
import { timeoutError, type WaitOptions } from "./options.js";
import { startTimer } from "./timer.js";

/** The timer and the abort listener of one wait. Its options have been checked. */
export class WaitLimits {
  /** Lifts the timeout, and leaves the signal. */
  readonly stopTimer: () => void;
  private readonly unwatch: (() => void) | undefined;

  constructor(
    call: string,
    { signal, timeout = Infinity }: WaitOptions,
    onAbort: (reason: unknown) => void,
    onTimeout: (error: Error) => void,
  ) {
    this.stopTimer = startTimer(timeout, () => onTimeout(timeoutError(call, timeout)));
    this.unwatch = signal && watchAbort(signal, () => onAbort(reasonOf(signal)));
  }

  end(): void {
    this.stopTimer();
    this.unwatch?.();
  }
}

import type { WaitOptions } from "@heapworks/concurrent-core";
import { startTimer, WaitLimits } from "@heapworks/concurrent-core";

/** How many milliseconds past its timeout a call waits for its first answer, so that a timeout of 0 tries once. */
const GRACE = 250;

/** A call that may have to wait, with its timeout and its signal. */
export class Wait<R> {
  readonly call: string;
  readonly promise: Promise<R>;
  isOver: boolean = false;
  private fulfil!: (value: R) => void;
  private refuse!: (error: unknown) => void;
  private readonly onEnd: (() => void) | undefined;
  private readonly limits: WaitLimits | undefined;
  private stopGrace: (() => void) | undefined;
  private hasAnswer: boolean = false;
  private isCommitted: boolean = false;
  /** Why it will end at the next answer, unless that is a success. */
  private pendingError: { error: unknown } | undefined;

  constructor(call: string, options: WaitOptions | undefined, onEnd?: () => void) {
    this.call = call;
    this.onEnd = onEnd;
    this.promise = new Promise((resolve, reject) => {
      this.fulfil = resolve;
      this.refuse = reject;
    });
    if (!options) return;
    this.limits = new WaitLimits(
      call,
      options,
      (reason) => this.interrupt(reason),
      (error) => this.timeOut(error),
    );
  }

  /** Its request is on the way and cannot be undone, so only the answer may end it. */
  commit(): void {
    this.isCommitted = true;
  }

  /** The answer was that it must wait. */
  notYet(): void {
    this.hasAnswer = true;
    this.isCommitted = false;
    if (this.pendingError) this.reject(this.pendingError.error);
  }

  /** Rejects as soon as that is sure to leave the queue unchanged. */
  interrupt(error: unknown): void {
    if (this.isCommitted) this.pendingError ??= { error };
    else this.reject(error);
  }

  resolve(value: R): void {
    this.fulfil(value);
    this.end();
  }

  reject(error: unknown): void {
    this.refuse(error);
    this.end();
  }

  private end(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.limits?.end();
    this.stopGrace?.();
    this.onEnd?.();
  }

  private timeOut(error: Error): void {
    this.pendingError ??= { error };
    if (this.hasAnswer) this.interrupt(error);
    else this.stopGrace = startTimer(GRACE, () => this.interrupt(error));
  }
}

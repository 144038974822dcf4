import {
  checkTimerOption,
  checkWaitOptions,
  type JobContext,
  LazyContext,
  WAIT_OPTIONS,
  WaitLimits,
} from "@heapworks/concurrent-core";
import type { Scheduler } from "../line/scheduler.js";
import { ENDED, type Kind, WAITING } from "../line/waiter.js";
import { Job } from "./job.js";

const RUN: Kind = { call: "run", isCounted: true, takesTurn: false };

type Settle = (outcome: never) => void;

/** The limits of a call that has any. */
interface Limits {
  jobTimeout: number | undefined;
  wait: WaitLimits;
  /** The error of a `timeout` that came while the job had a place. It fails the job only if that is sent back. */
  overdue: Error | undefined;
}

/**
 * One call of `run`. Its function is always called from a `then` that descends from that call, which is what keeps
 * the caller's async context.
 */
export class RunJob extends Job<LazyContext> {
  private readonly fn: (context: JobContext) => unknown;
  private readonly resolve: Settle;
  private readonly reject: Settle;
  /** Whether it has stood in the line. If so, `clear` rejects it until the moment it is called. */
  private hasWaited = false;
  /** Makes `tryStart` run. While it is not set, that is on its way already. */
  private wakeUp: ((job: RunJob) => void) | undefined = undefined;
  private limits: Limits | undefined = undefined;

  constructor(
    scheduler: Scheduler,
    key: number,
    weight: number,
    fn: (context: JobContext) => unknown,
    resolve: Settle,
    reject: Settle,
  ) {
    super(scheduler, key, weight);
    this.fn = fn;
    this.resolve = resolve;
    this.reject = reject;
  }

  get kind(): Kind {
    return RUN;
  }

  /** Checks the options that end a job early, and sets them going. */
  limit(signal: AbortSignal | undefined, timeout: number | undefined, jobTimeout: number | undefined): void {
    checkTimerOption("run", "timeout", timeout);
    checkTimerOption("run", "jobTimeout", jobTimeout);
    checkWaitOptions("run", { signal }, WAIT_OPTIONS);
    const timeOut = (error: Error): void => {
      limits.overdue = error;
      // A map whose source is silent may be all that keeps this job from a free place.
      this.scheduler.loopTurned();
      if (this.state === WAITING) this.cancel(error);
    };
    const wait = new WaitLimits("run", { signal, timeout }, (reason) => this.cancel(reason), timeOut);
    const limits: Limits = { jobTimeout, wait, overdue: undefined };
    this.limits = limits;
    this.stopTimer = wait.stopTimer;
  }

  enter(): void {
    this.scheduler.join(this);
    this.hasWaited = this.state === WAITING;
    if (this.hasWaited) this.sleep();
    else Promise.resolve(this).then(RunJob.tryStart);
  }

  wake(): void {
    this.wakeUp?.(this);
    this.wakeUp = undefined;
  }

  override clear(reason: unknown): void {
    if (this.hasWaited) this.cancel(reason);
  }

  override sentBack(): void {
    this.hasWaited = true;
    if (this.limits?.overdue) this.cancel(this.limits.overdue);
  }

  protected invoke(context: JobContext): unknown {
    const { fn } = this;
    return fn(context);
  }

  protected settle(hasFailed: boolean, outcome: unknown): void {
    this.limits?.wait.end();
    (hasFailed ? this.reject : this.resolve)(outcome as never);
  }

  private sleep(): void {
    new Promise<RunJob>((wakeUp) => {
      this.wakeUp = wakeUp;
    }).then(RunJob.tryStart);
  }

  /** It is static, since a closure for each job costs about a tenth of `run`. */
  private static tryStart(job: RunJob): void {
    if (job.scheduler.mayStart(job)) job.start(new LazyContext(), job.limits?.jobTimeout);
    else if (job.state !== ENDED) job.sleep();
  }
}

import { reasonOf, watchAbort } from "../waiting/abort.js";
import { NOT_YET } from "../waiting/outcome.js";
import type { JobSource } from "./job-source.js";
import { TimeSlice } from "./time-slice.js";
import type { ProcessOptions } from "./work-queue.js";

type Failure = { error: unknown } | undefined;

/** One call of `process`. It is a class because V8 would compile closures anew for the second call. */
export class JobLoop<J, T> {
  readonly #source: JobSource<J, T>;
  readonly #fn: (item: T) => unknown;
  readonly #concurrency: number;
  readonly #signal: AbortSignal | undefined;
  readonly #onError: ProcessOptions<T>["onError"];
  readonly #slice: TimeSlice = new TimeSlice();
  #settle!: (failure: Failure) => void;
  #running = 0;
  /** Whether it waits, for jobs or for the event loop to turn. */
  #isWaiting = false;
  #isOver = false;
  #firstFailure: Failure;

  constructor(source: JobSource<J, T>, fn: (item: T) => unknown, concurrency: number, options: ProcessOptions<T>) {
    this.#source = source;
    this.#fn = fn;
    this.#concurrency = concurrency;
    this.#signal = options.signal;
    this.#onError = options.onError;
  }

  run(): Promise<void> {
    return new Promise((resolve, reject) => {
      const signal = this.#signal;
      const unwatch = signal && watchAbort(signal, () => this.#stop({ error: reasonOf(signal) }));
      // V8 would put a literal that is assigned to a field into old memory, where it would keep the queue alive.
      const settle = (failure: Failure): void => {
        unwatch?.();
        this.#slice.end();
        if (failure) reject(failure.error);
        else resolve();
      };
      this.#settle = settle;
      Promise.resolve().then(() => this.#advance());
    });
  }

  #stop(failure: Failure): void {
    this.#firstFailure ??= failure;
    this.#isOver = true;
    this.#source.stop();
  }

  /** Fills the free places, and settles the promise when there is nothing left to do. */
  #advance(): void {
    while (!this.#isOver && !this.#isWaiting && this.#running < this.#concurrency) {
      try {
        // Its listener may not have run yet.
        if (this.#signal?.aborted) throw reasonOf(this.#signal);
        const isUsedUp = this.#slice.step();
        const job = isUsedUp ? NOT_YET : this.#source.tryTake();
        if (typeof job === "symbol" && job === NOT_YET) this.#wait(isUsedUp);
        else this.#start(job as J);
      } catch (error) {
        this.#stop({ error });
      }
    }
    if (this.#isOver && !this.#isWaiting && this.#running === 0) this.#settle(this.#firstFailure);
  }

  #wait(isUsedUp: boolean): void {
    const waiting = isUsedUp ? this.#yieldWith([]) : this.#source.take(this.#concurrency - this.#running);
    this.#isWaiting = true;
    waiting.then(
      (jobs) => (jobs ? this.#startAll(jobs) : this.#endWait(undefined)),
      (error) => this.#endWait({ error }),
    );
    // Taking may have run the user's codec, and that may have aborted.
    if (this.#isOver) this.#source.stop();
  }

  #endWait(failure: Failure): void {
    this.#stop(failure);
    this.#startAll([]);
  }

  /** Whatever has happened since the jobs were taken, they are run or declined: nobody else has them. */
  #startAll(jobs: J[]): void {
    for (let index = 0; index < jobs.length; index++) {
      if (jobs.length > 1 && this.#slice.isUsedUp()) {
        this.#yieldWith(jobs.slice(index)).then((rest) => this.#startAll(rest));
        return;
      }
      if (!this.#source.declines?.(jobs[index])) this.#start(jobs[index]);
    }
    this.#isWaiting = false;
    this.#advance();
  }

  #yieldWith(jobs: J[]): Promise<J[]> {
    return new Promise((resolve) => this.#slice.yieldThen(() => resolve(jobs)));
  }

  #start(job: J): void {
    const fn = this.#fn;
    this.#running++;
    this.#source.starting?.();
    try {
      const result = fn(this.#source.itemOf(job));
      if (!isThenable(result)) {
        this.#finish(job, undefined);
        return;
      }
      Promise.resolve(result).then(
        () => {
          this.#finish(job, undefined);
          this.#advance();
        },
        (error) => this.#failed(job, error),
      );
    } catch (error) {
      void this.#failed(job, error);
    }
  }

  async #failed(job: J, error: unknown): Promise<void> {
    const onError = this.#onError;
    try {
      if (!onError) throw error;
      await onError(error, this.#source.itemOf(job));
    } catch (reason) {
      this.#stop({ error: reason });
      // A failure that was synchronous must not call `advance` from inside its own loop.
      await undefined;
    }
    this.#finish(job, { error });
    this.#advance();
  }

  #finish(job: J, failure: Failure): void {
    this.#running--;
    this.#source.finish(job, failure);
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

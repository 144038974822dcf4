import { Collection } from "@heapworks/checks";
import type { WaitOptions } from "@heapworks/concurrent-core";
import {
  type Attempt,
  type Blocked,
  BUSY,
  checkValuesOptions,
  checkWaitOptions,
  closedError,
  isBlocked,
  type JobContext,
  leaveWith,
  NOT_YET,
  type ProcessOptions,
  processJobs,
  type QueueSource,
  reasonOf,
  WAIT_OPTIONS,
  WaiterGroup,
  type WaitLine,
  type WorkQueue,
} from "@heapworks/concurrent-core";
import { persist } from "@heapworks/shared-memory/internal";
import { ENDED, type Taken, tookNothing } from "./taken.js";

const DONE: IteratorReturnResult<undefined> = /* @__PURE__ */ Object.freeze({ done: true, value: undefined });

/** What the queues share: taking, processing, closing and the order of waiting. A subclass supplies attempts. */
export abstract class WaitingQueue<T, J = T> extends Collection<T, J> implements WorkQueue<T> {
  /** The most items that the queue holds, as it was given when the queue was made. O(1). */
  readonly maxSize: number;
  protected readonly producers: WaitLine;
  protected readonly consumers: WaitLine;
  /** Made by the first call of `idle`. */
  protected idlers: WaitLine | undefined = undefined;
  /** The calls of `process` that a limiter holds up. They must hear if others empty the queue. */
  protected endWatchers: WaitLine | undefined = undefined;

  protected constructor(maxSize: number, producers: WaitLine, consumers: WaitLine) {
    super();
    this.maxSize = maxSize;
    this.producers = producers;
    this.consumers = consumers;
  }

  /** Whether {@link close} or {@link fail} has been called. O(1). */
  abstract get closed(): boolean;

  /**
   * Ends the intake for good: every enqueue, waiting ones too, fails with `ERR_CLOSED`. Consumers get what is left;
   * then `dequeue` fails with `ERR_CLOSED` and `for await` and `process` end. It never waits and may be repeated.
   * O(waiters).
   */
  abstract close(): void;

  abstract fail(error: unknown): void;

  /** Removes every item. Waiting enqueues then go on, and waiting dequeues keep waiting. O(n). */
  abstract clear(): void;

  /** Attempts to remove the first item. */
  protected abstract take(call: string): Taken<T>;

  /** Throws the error of a queue that has failed. */
  protected abstract checkNotFailed(): void;

  /** Like `take`, but it returns a job, which counts as in progress until `endWork`. */
  protected abstract takeForWork(): Taken<unknown>;
  protected abstract endWork(job: unknown): void;

  /** Returns what `process` calls in place of the user's function. */
  protected asJob<A extends unknown[]>(
    fn: (...args: A) => unknown,
    _limiter: object | undefined,
  ): (...args: A) => unknown {
    return fn;
  }

  /** A job is its item, unless the queue has something to keep beside that. */
  protected itemOf(job: unknown): T {
    return job as T;
  }

  /** Attempts to find the queue empty, with no item in progress. */
  protected abstract findIdle(): undefined | Blocked;
  /** Makes a line that is served when items leave, and when the queue closes. */
  protected abstract makeLine(): WaitLine;

  /** Attempts to find an item that could leave now. */
  protected findReady(): undefined | Blocked {
    return this.size > 0 ? undefined : NOT_YET;
  }

  /** Lets this handle's waiters go on after a call that may have changed the queue. */
  protected changed(): void {}

  /** How many of this handle's `enqueue` calls are waiting. O(1). */
  get pendingEnqueues(): number {
    return this.producers.size - this.producers.markers;
  }

  /**
   * Removes and returns the first item, or `undefined` if there is none.
   * O(1), or logarithmic if items leave by priority or by time.
   */
  tryDequeue(): T | undefined {
    let taken = this.consumers.serve() ?? this.take("tryDequeue");
    if (tookNothing(taken)) {
      if (taken === BUSY) taken = persist(() => this.consumers.serve() ?? this.take("tryDequeue"));
      if (tookNothing(taken)) return undefined;
    }
    this.changed();
    return taken as T;
  }

  /**
   * Waits until an item can leave, then removes and returns it. Like any promise, it adopts an item that is itself a
   * promise. O(1), or logarithmic if items leave by priority or by time.
   * @throws Once the queue is closed and empty, `ERR_CLOSED` or the error given to {@link fail}; `ERR_TIMEOUT`, or the
   * reason of `signal`.
   */
  dequeue(options?: WaitOptions): Promise<T> {
    return this.wait("dequeue", this.consumers, () => this.unlessEnded("dequeue", this.take("dequeue")), options);
  }

  /**
   * Waits until this handle's earlier `enqueue` calls have all finished, whether they succeeded or not. O(1).
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  async flush(options?: WaitOptions): Promise<void> {
    checkWaitOptions("flush", options, WAIT_OPTIONS);
    await this.producers.mark("flush", options);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.values();
  }

  values(options?: Pick<WaitOptions, "signal">): AsyncIterableIterator<T> {
    const signal = checkValuesOptions(options);
    const limits = signal === undefined ? undefined : { signal };
    let left = false;
    const group = new WaiterGroup();
    const attempt = (): IteratorResult<T> | Blocked => {
      if (signal?.aborted && !left) {
        left = true;
        throw reasonOf(signal);
      }
      const taken = left ? ENDED : this.take("for await");
      // With the fields in this order, V8 knows that the result is no thenable without looking.
      if (!tookNothing(taken)) return { value: taken as T, done: false };
      if (taken !== ENDED) return taken as Blocked;
      if (!left) this.checkNotFailed();
      return DONE;
    };
    const iterator: AsyncIterableIterator<T> = {
      [Symbol.asyncIterator]: () => iterator,
      next: () => {
        if (left) return Promise.resolve(DONE);
        const next = this.consumers.run("for await", attempt, limits, group);
        if (this.producers.size > 0 || (this.idlers ?? this.endWatchers) !== undefined) this.changed();
        return next;
      },
      return: async () => {
        left = true;
        this.consumers.dismiss(group, attempt, DONE);
        return DONE;
      },
      throw: (error) => leaveWith(iterator, error),
    };
    return iterator;
  }

  process(
    fn: (item: T, context: JobContext) => unknown,
    options: ProcessOptions<T> & { jobTimeout: number },
  ): Promise<void>;
  /** Without a `jobTimeout`, `fn` gets only the item. */
  process(fn: (item: T) => unknown, options?: ProcessOptions<T>): Promise<void>;
  process(fn: (item: T, context: JobContext) => unknown, options?: ProcessOptions<T>): Promise<void> {
    const atEnd = (): undefined => void this.checkNotFailed();
    const take = (): unknown[] | undefined | Blocked => {
      if (options?.signal?.aborted) throw reasonOf(options.signal);
      const taken = this.takeForWork();
      return taken === ENDED ? atEnd() : isBlocked(taken) ? taken : [taken];
    };
    let stopWait: (() => void) | undefined;
    const waitIn = (line: WaitLine, attempt: Attempt<unknown[] | undefined>): Promise<unknown[] | undefined> => {
      const group = new WaiterGroup();
      stopWait = () => line.dismiss(group, attempt, undefined);
      const waiting = line.run("process", attempt, undefined, group);
      this.changed();
      return waiting;
    };
    const source: QueueSource<unknown, T> = {
      tryTake: () => {
        const taken = this.consumers.size > 0 ? NOT_YET : this.takeForWork();
        if (tookNothing(taken)) return NOT_YET;
        if (this.producers.size > 0 || this.endWatchers !== undefined) this.changed();
        return taken;
      },
      take: () => waitIn(this.consumers, take),
      isReady: () => this.findReady() === undefined,
      untilReady: () =>
        waitIn(this.consumers, () => (this.closed && this.size === 0 ? atEnd() : (this.findReady() ?? []))),
      untilEnded: () => {
        this.endWatchers ??= this.makeLine();
        return waitIn(this.endWatchers, () => (this.size === 0 ? undefined : NOT_YET));
      },
      stop: () => stopWait?.(),
      itemOf: (job) => this.itemOf(job),
      finish: (job) => this.endWork(job),
    };
    return processJobs(source, typeof fn === "function" ? this.asJob(fn, options?.limiter) : fn, options);
  }

  idle(options?: WaitOptions): Promise<void> {
    this.idlers ??= this.makeLine();
    return this.wait("idle", this.idlers, () => this.producers.serve() ?? this.findIdle(), options);
  }

  /** Turns the end of the queue into its error. */
  protected unlessEnded<R>(call: string, taken: Taken<R>): R | Blocked {
    if (taken !== ENDED) return taken;
    this.checkNotFailed();
    throw closedError(call);
  }

  /** The promise form of an attempt. */
  protected wait<R>(
    call: string,
    line: WaitLine,
    attempt: Attempt<R>,
    options?: WaitOptions,
    known = WAIT_OPTIONS,
  ): Promise<R> {
    try {
      checkWaitOptions(call, options, known);
    } catch (error) {
      return Promise.reject(error);
    }
    const promise = line.run(call, attempt, options);
    this.changed();
    return promise;
  }

  /** The try form of an attempt to take: it does not wait for an item, and passes no waiter. */
  protected takeNow<R>(attempt: () => Taken<R>): R | undefined {
    const outcome = persist(() => this.consumers.serve() ?? attempt());
    if (tookNothing(outcome)) return undefined;
    this.changed();
    return outcome as R;
  }
}

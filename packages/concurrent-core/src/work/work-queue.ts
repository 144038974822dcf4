import type { WaitOptions } from "../waiting/options.js";
import type { JobContext } from "./job-context.js";

/** Options of a queue's `process`. */
export interface ProcessOptions<T> {
  /** The most calls that run at once: an integer from 1, or `Infinity`. Default 1, or `Infinity` with a `limiter`. */
  concurrency?: number | undefined;
  /**
   * A `Limiter`, which other queues and functions may share. An item is taken only when the limiter would start it at
   * once, with priority 0. On Redis, items that arrive after a pause or a lower limit go back to their old places.
   */
  limiter?: Readonly<Record<typeof Symbol.toStringTag, "Limiter">> | undefined;
  /**
   * Milliseconds after which a call counts as having thrown `ERR_TIMEOUT`. With this option, `fn` gets `{ signal }` as a
   * second argument, which then aborts.
   */
  jobTimeout?: number | undefined;
  /** Stops it taking items. It then lets the running calls end, and rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /**
   * Gets each error of `fn`, after which processing goes on. The item counts as in progress until this has finished.
   */
  onError?: ((error: unknown, item: T) => unknown) | undefined;
}

/** The consumer's side of every queue that waits, between tasks, threads or machines. */
export interface WorkQueue<T> extends AsyncIterable<T> {
  /**
   * Waits for an item, then removes and returns it. Like any promise, it adopts an item that is itself a promise.
   * @throws Once the queue is closed and empty, `ERR_CLOSED` or the error given to {@link fail}; `ERR_TIMEOUT`, or the
   * reason of `signal`.
   */
  dequeue(options?: WaitOptions): Promise<T>;

  /**
   * Dequeues items until the queue is closed and empty. It takes each only when asked, so leaving the loop or aborting
   * loses none, and the queue stays open. O(1) a step, or logarithmic if items leave by priority or by time.
   * @throws `ERR_INVALID_ARGUMENT` for a bad option. A step throws the reason of `signal`, or the error given to
   * {@link fail}.
   */
  values(options?: Pick<WaitOptions, "signal">): AsyncIterableIterator<T>;

  /** The same as {@link values}, for `for await`. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T>;

  /**
   * Calls `fn` with each item, and resolves once the queue is closed and empty and the calls have ended. It takes an
   * item only when fewer than `concurrency` calls are running, so a later urgent item still goes first. It lets timers
   * and I/O run after about every 10 ms of unbroken work. O(1) an item, or logarithmic if items leave by priority or by
   * time.
   * @throws `ERR_INVALID_ARGUMENT` for a bad argument. Otherwise the first of: the reason of `signal`, an error of `fn`
   * when there is no `onError`, an error of `onError`, or the error given to {@link fail}. It first lets the running
   * calls end, and takes no more items.
   */
  process(
    fn: (item: T, ...context: JobContext[]) => unknown,
    options: ProcessOptions<T> & { jobTimeout: number },
  ): Promise<void>;
  // The context above is a rest parameter so that a class with only this form is a `WorkQueue` too.
  /** Without a `jobTimeout`, `fn` gets only the item. */
  process(fn: (item: T) => unknown, options?: ProcessOptions<T>): Promise<void>;

  /**
   * Resolves at a moment when no item is queued, none of this handle's enqueues is waiting, and no handle's
   * {@link process} has an item in progress. An item that was dequeued in any other way does not count. O(1) for
   * each look at the queue.
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  idle(options?: WaitOptions): Promise<void>;

  /**
   * Ends the intake for good: every enqueue, waiting ones too, fails with `ERR_CLOSED`. Consumers get what is left;
   * then `dequeue` fails with `ERR_CLOSED`, and `for await` and `process` end. It may be repeated.
   */
  close(): void | Promise<void>;

  /**
   * Closes the queue with an error. Once consumers have what is left, `dequeue`, `for await` and `process` reject with
   * it. Another thread or process gets an `Error` with its name, message and code, cut to 1 kB. The first `close` or
   * `fail` stands. O(1), and O(1) for each call that is waiting.
   */
  fail(error: unknown): void | Promise<void>;
}

import { Collection, codedError } from "@heapworks/checks";
import type { WaitOptions } from "@heapworks/shared-memory";
import {
  type Attempt,
  type Blocked,
  BUSY,
  checkWaitOptions,
  isBlocked,
  NOT_YET,
  Party,
  persist,
  WAIT_OPTIONS,
  type WaitLine,
} from "@heapworks/shared-memory/internal";

/** What taking returns once a queue is closed and empty. */
export const ENDED: unique symbol = Symbol("ended");

export type Taken<R> = R | Blocked | typeof ENDED;

const DONE: IteratorReturnResult<undefined> = /* @__PURE__ */ Object.freeze({ done: true, value: undefined });

export function refuseClosed(call: string): never {
  throw codedError("ERR_CLOSED", call, "the queue is closed; check closed first, or consume it with for await");
}

export function unlessEnded<R>(call: string, taken: Taken<R>): R | Blocked {
  return taken === ENDED ? refuseClosed(call) : taken;
}

/** What the four queues share: taking, closing and the order of waiting. A subclass supplies attempts. */
export abstract class WaitingQueue<T, J = T> extends Collection<T, J> implements AsyncIterable<T> {
  /** The most items that the queue holds; `Infinity` if it has no bound. O(1). */
  readonly maxSize: number;
  protected readonly producers: WaitLine;
  protected readonly consumers: WaitLine;

  protected constructor(maxSize: number, producers: WaitLine, consumers: WaitLine) {
    super();
    this.maxSize = maxSize;
    this.producers = producers;
    this.consumers = consumers;
  }

  /** Whether {@link close} has been called. O(1). */
  abstract get closed(): boolean;

  /**
   * Ends the intake for good: every enqueue, waiting ones too, fails with `ERR_CLOSED`. Consumers get what is left;
   * then `dequeue` fails with `ERR_CLOSED` and `for await` ends. It never waits and may be repeated. O(waiters).
   */
  abstract close(): void;

  /** Removes every item. Waiting enqueues then go on, and waiting dequeues keep waiting. O(n). */
  abstract clear(): void;

  /** Attempts to remove the first item. */
  protected abstract take(call: string): Taken<T>;

  /** Lets this handle's waiters go on after a call that may have changed the queue. */
  protected changed(): void {}

  /** How many of this handle's `enqueue` calls are waiting. O(1). */
  get pendingEnqueues(): number {
    return this.producers.size - this.producers.markers;
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(1), or O(log n) by priority. */
  tryDequeue(): T | undefined {
    let taken = this.consumers.serve() ?? this.take("tryDequeue");
    if (typeof taken === "symbol") {
      if (taken === BUSY) taken = persist(() => this.consumers.serve() ?? this.take("tryDequeue"));
      if (taken === NOT_YET || taken === ENDED) return undefined;
    }
    this.changed();
    return taken as T;
  }

  /**
   * Waits for an item, then removes and returns it. O(1), or O(log n) by priority.
   * @throws `ERR_CLOSED` once the queue is closed and empty, `ERR_TIMEOUT`, or the reason of `signal`.
   */
  dequeue(options?: WaitOptions): Promise<T> {
    return this.wait("dequeue", this.consumers, () => unlessEnded("dequeue", this.take("dequeue")), options);
  }

  /**
   * Waits until this handle's earlier `enqueue` calls have all finished, whether they succeeded or not. O(1).
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  async flush(options?: WaitOptions): Promise<void> {
    checkWaitOptions("flush", options, WAIT_OPTIONS);
    await this.producers.mark("flush", options);
  }

  /**
   * Dequeues items until the queue is closed and empty. It takes each only when asked, so leaving the loop loses
   * none, and leaves the queue open. One `dequeue` a step.
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    let left = false;
    const party = new Party();
    const attempt = (): IteratorResult<T> | Blocked => {
      const taken = left ? ENDED : this.take("for await");
      if (typeof taken === "symbol" && (taken === ENDED || isBlocked(taken)))
        return taken === ENDED ? DONE : (taken as Blocked);
      // With the fields in this order, V8 knows that the result is no thenable without looking.
      return { value: taken as T, done: false };
    };
    const iterator: AsyncIterableIterator<T> = {
      [Symbol.asyncIterator]: () => iterator,
      next: () => {
        if (left) return Promise.resolve(DONE);
        const step = this.consumers.run("for await", attempt, undefined, party);
        if (this.producers.size > 0) this.changed();
        return step;
      },
      return: async () => {
        left = true;
        this.consumers.dismiss(party, attempt, DONE);
        return DONE;
      },
    };
    return iterator;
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
    if (outcome === NOT_YET || outcome === ENDED) return undefined;
    this.changed();
    return outcome as R;
  }
}

import { checkDelay, checkLimit, checkPriority, codedError, refuse } from "@heapworks/checks";
import type { InputOf, JobContext, WaitOptions } from "@heapworks/concurrent-core";
import {
  checkValuesOptions,
  checkWaitOptions,
  closedError,
  leaveWith,
  reasonOf,
  WAIT_OPTIONS,
  type WorkQueue,
} from "@heapworks/concurrent-core";
import type { RedisPriorityEnqueueOptions } from "./options.js";
import {
  ALL_ITEMS,
  FIND,
  type ItemAction,
  priorityOf,
  REMOVE,
  type RedisQueueCounts,
  readByItem,
  readCount,
  readPeek,
  writeByItem,
} from "./wire-format.js";
import { clearFailures, type Failure, listFailures, retryFailures } from "./work/failures.js";
import { listItems } from "./work/list-items.js";
import { OpenQueue } from "./work/open-queue.js";
import type { RedisProcessOptions, RetryContext, RetryOptions } from "./work/retry.js";
import { runProcess } from "./work/run-process.js";
import { toKeep } from "./work/takers.js";

/** All that the two queues share, which is all but their priorities. */
export abstract class QueueOnRedis<T> implements WorkQueue<T> {
  /** The name that it was opened with. O(1). */
  readonly name: string;
  /** The most items that may be queued, or `Infinity`. Items that return or are retried may exceed it. O(1). */
  readonly maxSize: number;
  readonly #open: OpenQueue<T>;

  protected constructor(open: OpenQueue<T>) {
    const kind = new.target.name;
    if (!(open instanceof OpenQueue))
      throw codedError("ERR_INVALID_ARGUMENT", kind, `it is not made with new; await ${kind}.open`);
    this.#open = open;
    this.name = open.name;
    this.maxSize = open.maxSize;
  }

  /**
   * Waits for an item, then removes it for good. A lost reply, an abort or a timeout loses no item. O(log n), in two
   * round trips; if the server fails between them, you get the item, and it may also be delivered again.
   * @throws Once the queue is closed and empty, `ERR_CLOSED` or the error given to {@link fail}; `ERR_TIMEOUT`, or the
   * reason of `signal`.
   */
  async dequeue(options?: WaitOptions): Promise<T> {
    return (await this.takeEntry("dequeue", options))[0];
  }

  /** Removes the first item for good, or resolves to `undefined` if none is ready. O(log n), in two round trips. */
  async tryDequeue(): Promise<T | undefined> {
    return (await this.tryTakeEntry("tryDequeue"))?.[0];
  }

  /** The same as {@link values}, for `for await`. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.values();
  }

  values(options?: Pick<WaitOptions, "signal">): AsyncIterableIterator<T> {
    const signal = checkValuesOptions(options);
    const done = { done: true, value: undefined } as const;
    const open = this.#open;
    const pending = new Set<() => void>();
    let hasLeft = false;
    return {
      async next(): Promise<IteratorResult<T, undefined>> {
        if (hasLeft) return done;
        if (signal?.aborted) {
          hasLeft = true;
          throw reasonOf(signal);
        }
        const { wait } = open.take("for await", toKeep("item"), { signal });
        const leave = (): void => wait.interrupt(done);
        pending.add(leave);
        try {
          const { kept, ending } = await wait.promise;
          if (ending) open.throwFailure(ending);
          return kept ? { done: false, value: kept[0] } : done;
        } catch (error) {
          if (error === done) return done;
          throw error;
        } finally {
          pending.delete(leave);
        }
      },
      async return(): Promise<IteratorResult<T, undefined>> {
        hasLeft = true;
        for (const leave of pending) leave();
        return done;
      },
      throw(error: unknown): Promise<never> {
        return leaveWith(this, error);
      },
      [Symbol.asyncIterator](): AsyncIterableIterator<T> {
        return this;
      },
    };
  }

  /**
   * Calls `fn` with each item, at least once, and takes an item only when fewer than `concurrency` calls are running.
   * The item is leased while `fn` runs. If this process dies, it returns to its old place. If `fn` throws with no attempt
   * left, or a codec cannot decode the item, it moves to {@link failures}. Resolves once the queue is closed and empty and
   * no handle has an item in progress. O(log n) an item, and one round trip for all the calls that end together.
   * @throws `ERR_INVALID_ARGUMENT` for a bad argument. Otherwise the first of: the reason of `signal`, an error of `fn`
   * when there is no `onError`, an error of `onError`, or the error given to {@link fail}. It first lets the running
   * calls end, and takes no more items.
   */
  process(
    fn: (item: T, context: RetryContext) => unknown,
    options: RedisProcessOptions<T> & { retry: RetryOptions },
  ): Promise<void>;
  /** With a `jobTimeout` and no `retry`, `fn` gets `{ signal }`. */
  process(
    fn: (item: T, context: JobContext) => unknown,
    options: RedisProcessOptions<T> & { jobTimeout: number },
  ): Promise<void>;
  /** With neither, `fn` gets only the item. */
  process(fn: (item: T) => unknown, options?: RedisProcessOptions<T>): Promise<void>;
  process(fn: (item: T, context: RetryContext) => unknown, options?: RedisProcessOptions<T>): Promise<void> {
    return runProcess(this.#open, fn, options);
  }

  async idle(options?: WaitOptions): Promise<void> {
    checkWaitOptions("idle", options, WAIT_OPTIONS);
    await this.#open.use("idle").idlers.add(options);
  }

  /**
   * Waits until this handle's earlier enqueues have all finished, whether they succeeded or not. O(1).
   * @throws `ERR_TIMEOUT`, or the reason of `signal`.
   */
  async flush(options?: WaitOptions): Promise<void> {
    checkWaitOptions("flush", options, WAIT_OPTIONS);
    await this.#open.producer.flush(options);
  }

  /**
   * Whether `item` is queued, delayed or not. Items match by their bytes. O(log n). The first call that names an
   * item, or uses `unique`, builds an index in O(n log n), which the queue then keeps.
   * @throws `ERR_INVALID_ARGUMENT` for an item outside the type, `ERR_TOO_LARGE` for one over `maxItemBytes`.
   */
  async has(item: InputOf<T>): Promise<boolean> {
    return (await this.byItem("has", FIND, item, 0)) !== undefined;
  }

  /**
   * Removes the oldest queued copy of `item`, and resolves to whether there was one. O(log n).
   * @throws What {@link has} throws.
   */
  async tryRemove(item: InputOf<T>): Promise<boolean> {
    return (await this.byItem("tryRemove", REMOVE, item, 0)) !== undefined;
  }

  /** Counts the queued items, with the delayed ones, but not those in progress or the failures. O(1). */
  async getSize(): Promise<number> {
    return (await this.#open.use("getSize").session.requestInOrder("getSize", "status")).size;
  }

  /** Counts the items that are ready, delayed, in progress and failed, all at one moment. O(log n). */
  async getCounts(): Promise<RedisQueueCounts> {
    return readCount(await this.#open.use("getCounts").session.requestInOrder("getCounts", "count"));
  }

  /**
   * Reads the items in the order they would leave, and then the delayed ones by their time. O(n). It reads up to 500 in
   * a round trip, so a longer list is not one snapshot: an item that moves meanwhile may be missed, or appear twice.
   */
  async toArray(): Promise<T[]> {
    const { session, items } = this.#open.use("toArray");
    return listItems(session, items);
  }

  /** Removes every queued item, but not those in progress or the failures. O(1); the server frees them in the background. */
  async clear(): Promise<void> {
    await this.#open.use("clear").session.requestInOrder("clear", "clear", ALL_ITEMS);
  }

  /**
   * Reads the items that {@link process} gave up on, oldest first, and leaves them there. O(max).
   * @throws `ERR_INVALID_ARGUMENT` unless `max` is an integer from 0, or `Infinity`.
   */
  async failures(max: number = Infinity): Promise<Failure<T>[]> {
    checkLimit("failures", "max", max, 0);
    const { session, items } = this.#open.use("failures");
    return listFailures(session, items, max);
  }

  /**
   * Queues the failures again as new arrivals, with no attempt or delivery counted, even if the queue is closed or full, and resolves to how many. Given some
   * of what {@link failures} returned, it takes just those that are still there. O(log n) each. Chosen ones cost one
   * walk along the failures for each 500, or one each if others have removed failures since they were listed.
   * @throws `ERR_INVALID_ARGUMENT` if `which` is anything but an array of this queue's failures.
   */
  async retryFailures(which?: readonly Failure<T>[]): Promise<number> {
    return retryFailures(this.#open.use("retryFailures").session, which);
  }

  /**
   * Deletes the failures, in O(1). Given some of what {@link failures} returned, it deletes just those that are still
   * there, at the cost of {@link retryFailures}.
   * @throws `ERR_INVALID_ARGUMENT` if `which` is anything but an array of this queue's failures.
   */
  async clearFailures(which?: readonly Failure<T>[]): Promise<void> {
    await clearFailures(this.#open.use("clearFailures").session, which);
  }

  /**
   * Ends the intake for every handle, and for good: every enqueue, waiting ones too, fails with `ERR_CLOSED`. Consumers
   * get what is left. It may be repeated. To stop only this process, call {@link disconnect}. O(1).
   */
  async close(): Promise<void> {
    await this.#open.close("close");
  }

  async fail(error: unknown): Promise<void> {
    await this.#open.close("fail", { error });
  }

  /**
   * Frees what this handle opened, once its earlier calls have been sent. Its waits and later calls fail with
   * `ERR_CLOSED`. The queue and your client stay as they are. It may be repeated, and never fails. O(1).
   */
  disconnect(): Promise<void> {
    return this.#open.disconnect();
  }

  /**
   * Deletes the queue with all its items and failures, and disconnects this handle. The calls of other handles then fail
   * with `ERR_NOT_FOUND`, waiting ones within seconds, and the name is free. O(1).
   */
  async destroy(): Promise<void> {
    await this.#open.session.requestInOrder("destroy", "destroy");
    await this.disconnect();
  }

  protected put(
    call: string,
    whenFull: "wait" | "refuse",
    item: InputOf<T>,
    priority: number,
    options: (RedisPriorityEnqueueOptions & WaitOptions) | undefined,
    known: readonly string[],
  ): Promise<boolean> {
    try {
      checkPriority(call, priority);
      checkWaitOptions(call, options, known);
      const { delay = 0, unique } = options ?? {};
      checkDelay(call, "delay", delay);
      if (unique !== undefined && unique !== "item") refuse(call, "unique", '"item"', unique);
      const { items, producer } = this.#open.use(call);
      const bytes = items.encode(call, item as T);
      return producer.put(call, { bytes, priority, delay, isUnique: !!unique }, whenFull === "wait", options);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  protected async takeEntry(call: string, options: WaitOptions | undefined): Promise<[T, number]> {
    checkWaitOptions(call, options, WAIT_OPTIONS);
    const { kept, ending } = await this.#open.take(call, toKeep("item"), options).wait.promise;
    if (kept) return kept;
    this.#open.throwFailure(ending as string);
    throw closedError(call);
  }

  protected async tryTakeEntry(call: string): Promise<[T, number] | undefined> {
    return (await this.#open.take(call, toKeep("nothing"), undefined).wait.promise).kept;
  }

  protected async peekEntry(call: string): Promise<[T, number] | undefined> {
    const { items, session } = this.#open.use(call);
    const entry = readPeek(await session.requestInOrder(call, "peek"));
    return entry && [items.decode(call, entry), priorityOf(entry)];
  }

  /** Resolves to the priority that the oldest copy had, if there was one. */
  protected async byItem(
    call: string,
    action: ItemAction,
    item: InputOf<T>,
    priority: number,
  ): Promise<number | undefined> {
    checkPriority(call, priority);
    const { items, session } = this.#open.use(call);
    const body = writeByItem(action, priority, items.encode(call, item as T));
    return readByItem(await session.requestInOrder(call, "byItem", body));
  }
}

import { codedError } from "@heapworks/checks";
import type { SyncWaitOptions, WaitOptions } from "@heapworks/shared-memory";
import {
  type Attempt,
  type Blocked,
  block,
  checkWaitOptions,
  type Encoder,
  isBlocked,
  type Region,
  SharedWaitLine,
  SYNC_WAIT_OPTIONS,
  WAIT_OPTIONS,
} from "@heapworks/shared-memory/internal";
import { ENDED, type Taken, unlessEnded, WaitingQueue } from "../waiting-queue.js";
import type { Settings } from "./settings.js";
import { isClosed, type Tickets } from "./tickets.js";

/** What the two shared queues add to {@link WaitingQueue}: a buffer, encoding, and the Sync form. */
export abstract class CrossThreadQueue<T, J = T> extends WaitingQueue<T, J> {
  /** The memory to send to another thread, for `attach`. O(1). */
  readonly buffer: SharedArrayBuffer;
  protected readonly encoder: Encoder<T>;
  protected readonly tickets: Tickets;

  protected constructor({ buffer, settings }: Region<Settings>, encoder: Encoder<T>, tickets: Tickets) {
    super(settings.maxSize, new SharedWaitLine(tickets.roomSignal), new SharedWaitLine(tickets.itemSignal));
    this.buffer = buffer;
    this.encoder = encoder;
    this.tickets = tickets;
  }

  /** The number of items, those being added right now included. Another thread may change it at once. O(1). */
  get size(): number {
    return this.tickets.size();
  }

  get closed(): boolean {
    return isClosed(this.tickets.tail());
  }

  close(): void {
    this.tickets.close();
  }

  /**
   * Blocks the thread until there is an item, then removes and returns it. O(1), or O(log n) by priority.
   * @throws `ERR_CLOSED` once the queue is closed and empty, `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may
   * not block.
   */
  dequeueSync(options?: SyncWaitOptions): T {
    checkWaitOptions("dequeueSync", options, SYNC_WAIT_OPTIONS);
    const taken = this.consumers.serve() ?? this.take("dequeueSync");
    if (typeof taken !== "symbol" || !(isBlocked(taken) || taken === ENDED)) return taken as T;
    return this.takeSync("dequeueSync", () => this.take("dequeueSync"), options);
  }

  protected takeSync<R>(call: string, attempt: () => Taken<R>, options: SyncWaitOptions | undefined): R {
    if (this.consumers.isHeldUp) {
      throw codedError(
        "ERR_INVALID_ARGUMENT",
        call,
        "a codec or predicate may not block on its own queue; call it later",
      );
    }
    return block(call, this.tickets.itemSignal, () => this.consumers.serve() ?? unlessEnded(call, attempt()), options);
  }

  /** Turns an attempt to add the staged item into one that may be made later, when others have been staged. */
  protected withSavedItem<R>(put: Attempt<R>): Attempt<R> {
    const saved = this.encoder.save();
    return () => {
      this.encoder.load(saved, 0);
      return put();
    };
  }

  /** Like `withSavedItem`, for the try and Sync forms, which must first serve this handle's waiting enqueues. */
  protected afterWaiters<R>(put: Attempt<R>): Attempt<R> {
    const later = this.withSavedItem(put);
    return (): R | Blocked => this.producers.serve() ?? later();
  }

  /** The promise form of adding. `prepare` checks and stages the item at once, and returns the attempt to add it. */
  protected putLater<R>(prepare: () => Attempt<R>, options: WaitOptions | undefined, known = WAIT_OPTIONS): Promise<R> {
    try {
      checkWaitOptions("enqueue", options, known);
      const put = prepare();
      if (this.producers.size === 0) {
        const outcome = put();
        if (!isBlocked(outcome)) return Promise.resolve(outcome);
      }
      return this.producers.run("enqueue", this.withSavedItem(put), options);
    } catch (error) {
      return Promise.reject(error);
    }
  }
}

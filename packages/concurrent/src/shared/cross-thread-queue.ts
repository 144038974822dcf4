import { codedError } from "@heapworks/checks";
import type { SyncWaitOptions, WaitOptions } from "@heapworks/concurrent-core";
import {
  type Attempt,
  type Blocked,
  BUSY,
  checkWaitOptions,
  type Encoder,
  hostTime,
  isBlocked,
  NOT_YET,
  SYNC_WAIT_OPTIONS,
  WAIT_OPTIONS,
} from "@heapworks/concurrent-core";
import type { Limiter } from "@heapworks/limiter";
import { blockUntil, type Recovery, type Region, SharedWaitLine, ThreadCount } from "@heapworks/shared-memory/internal";
import { type Taken, tookNothing } from "../taken.js";
import { WaitingQueue } from "../waiting-queue.js";
import type { Settings } from "./settings.js";
import type { ItemCells } from "./store/item-cells.js";
import { KeptJob } from "./store/kept-jobs.js";
import { reportLostJobs } from "./store/lost-jobs.js";
import type { QueueParts } from "./tickets/queue-parts.js";
import { IN_WORK } from "./tickets/thread-slot.js";
import { isClosed, ticketsBetween } from "./tickets/ticket-numbers.js";
import type { Tickets } from "./tickets/tickets.js";

/** While more items than this are queued, `idle` polls, so that consumers need not wake it after each. */
const FAR_FROM_IDLE = 1024;
const SHORTEST_BACK_OFF_MS = 0.01;
const LONGEST_BACK_OFF_MS = 16;

/** What the two shared queues add to {@link WaitingQueue}: a buffer, encoding, and the Sync form. */
export abstract class CrossThreadQueue<T, J = T> extends WaitingQueue<T, J> {
  /** The memory to send to another thread, for `attach`. O(1). */
  readonly buffer: SharedArrayBuffer;
  protected readonly encoder: Encoder<T>;
  protected readonly parts: QueueParts;
  protected readonly tickets: Tickets;
  private readonly cells: ItemCells<T>;
  private readonly inWork: ThreadCount;
  /** After `process` could not take a queued item, a limited one leaves the queue alone for this long, until then. */
  private backOffMs = 0;
  private backOffUntil = 0;
  /** Whether this handle's enqueues come from its jobs: it made none before its first job, or a job was seen to make one. */
  private doJobsEnqueue: boolean | undefined = undefined;
  private isCallingJob = false;
  /** Ends the count of the latest waiting enqueue of the job that is being called. */
  private endWaitingOfJob: (() => void) | undefined = undefined;
  /** That of the latest `process`. */
  private limiter: Partial<Limiter> | undefined = undefined;

  protected constructor(
    { buffer, settings }: Region<Settings>,
    encoder: Encoder<T>,
    parts: QueueParts,
    cells: ItemCells<T>,
  ) {
    const { tickets } = parts;
    const producers = new SharedWaitLine(tickets.roomSignal, () => cells.store.reservation.end());
    super(settings.maxSize, producers, new SharedWaitLine(tickets.itemSignal));
    this.buffer = buffer;
    this.encoder = encoder;
    this.parts = parts;
    this.tickets = tickets;
    this.cells = cells;
    this.inWork = new ThreadCount(parts.registry, IN_WORK);
  }

  /** The number of items, those being added right now included. Another thread may change it at once. O(1). */
  get size(): number {
    return this.tickets.size();
  }

  get closed(): boolean {
    return isClosed(this.tickets.tail());
  }

  close(): void {
    this.parts.ending.close();
  }

  /**
   * Blocks the thread until there is an item, then removes and returns it.
   * O(1), or logarithmic if items leave by priority.
   * @throws `ERR_CLOSED` once the queue is closed and empty, `ERR_TIMEOUT`, `ERR_UNSUPPORTED` where the thread may
   * not block.
   */
  dequeueSync(options?: SyncWaitOptions): T {
    checkWaitOptions("dequeueSync", options, SYNC_WAIT_OPTIONS);
    const taken = this.consumers.serve() ?? this.take("dequeueSync");
    if (!tookNothing(taken)) return taken as T;
    return this.takeSync("dequeueSync", () => this.take("dequeueSync"), options);
  }

  /**
   * Closes the queue with an error. Once consumers have what is left, `dequeue`, `for await` and `process` reject with
   * it. Other handles get an `Error` with its name, message and code, cut to 1 kB. The first `close` or `fail` stands. O(1).
   */
  fail(error: unknown): void {
    this.parts.ending.fail(error);
  }

  protected checkNotFailed(): void {
    this.parts.ending.checkNotFailed();
  }

  /** Throws once the thread that consumers must wait for has stopped for too long, so that no room will ever come. */
  protected abstract checkNotStuck(call: string): void;

  /** Like `take`, but it only stages the item, keeps it for `onLost`, and returns the block that has it. */
  protected abstract takeAndKeep(call: string): Taken<number>;

  /** An item is counted before it is taken, so that there is no moment at which it is neither queued nor in progress. */
  protected takeForWork(): Taken<unknown> {
    const { tickets } = this;
    const head = tickets.head();
    const tail = tickets.tail();
    if (ticketsBetween(head, tail) === 0) return tickets.empty(tail);
    const threadSlot = this.inWork.add();
    let taken: Taken<unknown> = NOT_YET;
    try {
      taken = this.cells.jobs.isWatched ? this.takeKeptJob() : this.take("process");
      return taken;
    } finally {
      if (tookNothing(taken)) {
        this.countOut(threadSlot);
        this.backOffMs = Math.min(2 * this.backOffMs || SHORTEST_BACK_OFF_MS, LONGEST_BACK_OFF_MS);
        this.backOffUntil = hostTime() + this.backOffMs;
      } else this.backOffMs = 0;
    }
  }

  protected override findReady(): undefined | Blocked {
    return super.findReady() ?? (this.backOffMs > 0 && hostTime() < this.backOffUntil ? BUSY : undefined);
  }

  protected override asJob<A extends unknown[]>(
    fn: (...args: A) => unknown,
    limiter: object | undefined,
  ): (...args: A) => unknown {
    this.limiter = limiter;
    return (...args) => {
      this.doJobsEnqueue ??= !this.parts.claims.hasLooked;
      this.isCallingJob = true;
      try {
        return fn(...args);
      } finally {
        this.isCallingJob = false;
        this.endWaitingOfJob = undefined;
      }
    };
  }

  protected override itemOf(job: unknown): T {
    return job instanceof KeptJob ? job.item : (job as T);
  }

  protected endWork(job?: unknown): void {
    if (job instanceof KeptJob) this.cells.jobs.end(job.block);
    this.countOut();
  }

  /** Adds what both queues need of a supervisor to what one of them does. */
  protected recoveryWith({ owners, repair }: Recovery): Recovery {
    const { cells, encoder } = this;
    const reporter = { cells, encoder, startWork: () => void this.inWork.add(), endWork: () => this.countOut() };
    return {
      owners: () => [...owners(), cells.store.holder, ...this.parts.registry.ids()],
      repair: (isDead) => repair(isDead) && cells.store.repair(isDead),
      watchJobs: (onLost) => ({ stop: cells.jobs.startWatching(), report: () => reportLostJobs(reporter, onLost) }),
    };
  }

  /**
   * Every item before `tail` had been taken when the size was read, and so counted. If no count is left after that, and
   * TAIL has not moved, then none of them is in progress and none has added another.
   */
  protected findIdle(): undefined | Blocked {
    const { tickets } = this;
    for (;;) {
      const tail = tickets.tail();
      const size = tickets.size();
      if (size > 0 || this.isAnyInProgress()) return size > FAR_FROM_IDLE ? BUSY : NOT_YET;
      if (tickets.tail() === tail) return undefined;
    }
  }

  protected makeLine(): SharedWaitLine {
    return new SharedWaitLine(this.tickets.roomSignal);
  }

  protected takeSync<R>(call: string, attempt: () => Taken<R>, options: SyncWaitOptions | undefined): R {
    if (this.consumers.isHeldUp) {
      throw codedError(
        "ERR_INVALID_ARGUMENT",
        call,
        "a codec or predicate may not block on its own queue; call it later",
      );
    }
    return blockUntil(
      call,
      this.tickets.itemSignal,
      () => this.consumers.serve() ?? this.unlessEnded(call, attempt()),
      options,
    );
  }

  /** Turns an attempt to add the staged item into one that may be made later, when others have been staged. */
  private withSavedItem<R>(call: string, put: Attempt<R>): Attempt<R> {
    const saved = this.encoder.save();
    return () => {
      // A long item is not copied again at every look.
      if (this.cells.isHopeless(call, saved.length)) {
        this.checkNotStuck(call);
        return NOT_YET;
      }
      this.encoder.load(saved, 0);
      return put();
    };
  }

  /** For the try and Sync forms, which must first serve this handle's waiting enqueues. `wrap` adapts their own attempt. */
  protected afterWaiters<R>(call: string, put: Attempt<R>, wrap = (own: Attempt<R>): Attempt<R> => own): Attempt<R> {
    // Nothing else runs on this thread meanwhile, so with no waiter the item stays staged.
    if (this.producers.size === 0) return wrap(put);
    const later = wrap(this.withSavedItem(call, put));
    return (): R | Blocked => this.producers.serve() ?? later();
  }

  /** The promise form of adding. `prepare` checks and stages the item at once, and returns the attempt to add it. */
  protected putLater<R>(prepare: () => Attempt<R>, options: WaitOptions | undefined, known = WAIT_OPTIONS): Promise<R> {
    try {
      checkWaitOptions("enqueue", options, known);
      if (this.isCallingJob) this.doJobsEnqueue = true;
      const put = prepare();
      if (this.producers.size === 0) {
        const outcome = put();
        if (!isBlocked(outcome)) return Promise.resolve(outcome);
      }
      const attempt = this.asWaiter("enqueue", this.withSavedItem("enqueue", put));
      const waiting = this.producers.run("enqueue", attempt, options);
      // A job counts once, by its last enqueue, which is served last.
      this.endWaitingOfJob?.();
      const endWaiting = this.startWaiting(false);
      if (this.isCallingJob) this.endWaitingOfJob = endWaiting;
      return endWaiting ? waiting.finally(endWaiting) : waiting;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** The Sync form of adding the staged item, once it has had to wait. */
  protected putSync<R>(call: string, put: Attempt<R>, options: SyncWaitOptions | undefined): R {
    const attempt = this.afterWaiters(call, put, (own) => this.asWaiter(call, own));
    const endWaiting = this.startWaiting(true);
    try {
      return blockUntil(call, this.tickets.roomSignal, attempt, options);
    } finally {
      endWaiting?.();
      if (this.producers.size === 0) this.cells.store.reservation.end();
    }
  }

  /** Makes an attempt to add the staged item reserve the room that it lacks. */
  private asWaiter<R>(call: string, put: Attempt<R>): Attempt<R> {
    const { wordCount } = this.encoder;
    return () => {
      const outcome = put();
      if (outcome === NOT_YET) this.cells.keepWaiting(call, wordCount, this.mayBeHeldByLimiter());
      else if (outcome !== BUSY) this.cells.store.reservation.end();
      return outcome;
    };
  }

  /** Whether `process` may be leaving an item in the queue only until a pause or a rate lets it start. */
  private mayBeHeldByLimiter(): boolean {
    const { limiter } = this;
    return Boolean(limiter?.paused || limiter?.rate) && this.tickets.size() > 0;
  }

  private startWaiting(blocksThread: boolean): (() => void) | undefined {
    const { jobs } = this.cells;
    return jobs.isWatched ? jobs.budget.startWaiting(blocksThread, this.doJobsEnqueue === true) : undefined;
  }

  private takeKeptJob(): Taken<KeptJob<T>> {
    const block = this.takeAndKeep("process");
    return typeof block === "number" ? this.cells.jobOf("process", block) : block;
  }

  private countOut(threadSlot?: number): void {
    const { tickets } = this;
    if (this.inWork.subtract(threadSlot) && tickets.size() === 0) tickets.roomSignal.raise();
  }

  /** A lost job moves from its thread's count to the orphans, and then to its watcher's count. They are read in that order. */
  private isAnyInProgress(): boolean {
    const { registry } = this.parts;
    const { jobs } = this.cells;
    return registry.isAnySet(IN_WORK) || (jobs.isWatched && (jobs.hasOrphans || registry.isAnySet(IN_WORK)));
  }
}

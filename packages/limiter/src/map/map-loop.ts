import { reasonOf, watchAbort } from "@heapworks/concurrent-core";
import { Ring } from "../line/ring.js";
import type { Scheduler } from "../line/scheduler.js";
import { type Kind, RUNNING } from "../line/waiter.js";
import { checkWeight } from "../rate.js";
import { ItemReader } from "./item-reader.js";
import { IndexedContext, MapJob, type MapOwner } from "./map-job.js";
import type { MapPlan } from "./options.js";

/** Where a map puts its results. */
export interface Results<R> {
  /** Whether the results of the items before a failed one are still wanted. */
  readonly wantsEarlier: boolean;
  /** Whether the job of this index may start. Whoever changes that wakes the loop. */
  hasRoomFor(index: number): boolean;
  put(index: number, result: R): void;
}

/**
 * One call of `map` or `mapIterable`. It reads an item, stands in the line with it, starts it, and reads the next, so it
 * has at most one job that has not started. Every job is called from this loop, and so in the caller's async context.
 */
export class MapLoop<T, R> implements MapOwner<T> {
  readonly scheduler: Scheduler;
  readonly kind: Kind;
  readonly plan: MapPlan<T, R>;
  readonly running: Ring<MapJob<T>> = new Ring();
  isStopped = false;
  /** Once it has stopped, the first index whose result is not wanted. */
  private cutAt = Infinity;
  private readonly results: Results<Awaited<R>>;
  private reader: ItemReader<T> | undefined = undefined;
  /** The job that joined the line last. */
  private latest: MapJob<T> | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;
  /** The reason of a `clear` from inside a job, which applies only if another item follows. */
  private cleared: { error: unknown } | undefined = undefined;
  private wakeUp: (() => void) | undefined = undefined;

  constructor(scheduler: Scheduler, plan: MapPlan<T, R>, results: Results<Awaited<R>>) {
    this.scheduler = scheduler;
    this.kind = { call: plan.call, isCounted: true, takesTurn: true };
    this.plan = plan;
    this.results = results;
  }

  /** Resolves when every job has ended and the source is closed, or rejects then with the first error. */
  async run(): Promise<void> {
    const { signal } = this.plan;
    if (signal?.aborted) throw reasonOf(signal);
    const unwatch = signal && watchAbort(signal, () => this.giveUp(reasonOf(signal)));
    await this.startAll();
    let isClosing = true;
    const closed = (failure?: { error: unknown }): void => {
      this.failure ??= failure;
      isClosing = false;
      this.wake();
    };
    if (this.isStopped && this.reader)
      this.reader.close().then(
        () => closed(),
        (error) => closed({ error }),
      );
    else isClosing = false;
    while (!this.running.isEmpty || (isClosing && !signal?.aborted)) await this.sleep();
    unwatch?.();
    if (this.failure) throw this.failure.error;
  }

  wake(): void {
    this.wakeUp?.();
    this.wakeUp = undefined;
  }

  /** Starts nothing more, and aborts the signals of the running jobs from the index `cutAt`. A `break` has no failure. */
  stop(failure?: { error: unknown }, cutAt = -1): void {
    if (cutAt >= this.cutAt) return;
    this.isStopped = true;
    this.cutAt = cutAt;
    this.failure = failure;
    this.reader?.interrupt();
    this.wake();
    const reason = failure ? failure.error : reasonOf({});
    if (this.latest?.state !== RUNNING) this.latest?.cancel(reason);
    for (const job of this.running.members()) if (job.index >= cutAt) job.abortSignal(reason);
  }

  /** If earlier results are wanted, their jobs go on, and the error of one of them replaces this one. */
  failAt(index: number, error: unknown): void {
    this.stop({ error }, this.results.wantsEarlier ? index : -1);
  }

  stopAtNextItem(error: unknown): void {
    this.cleared ??= { error };
  }

  succeeded(index: number, result: unknown): void {
    if (index < this.cutAt) this.results.put(index, result as Awaited<R>);
  }

  private async startAll(): Promise<void> {
    const { scheduler, results } = this;
    let index = 0;
    try {
      const reader = new ItemReader(this.plan.items);
      this.reader = reader;
      for (; !this.isStopped; index++) {
        while (!this.isStopped && !results.hasRoomFor(index)) await this.sleep();
        if (this.isStopped) break;
        if (reader.isAsync) scheduler.lendTurn(this.kind);
        const step = reader.isAsync ? await reader.nextAsync() : reader.next();
        if (step.done) break;
        if (this.cleared) throw this.cleared.error;
        const job = this.join(step.value, index);
        // No job is called within the call of `map` itself.
        if (index === 0) await undefined;
        while (job && !this.isStopped && !scheduler.mayStart(job)) await this.sleep();
        if (!this.isStopped) job?.start(new IndexedContext(index), this.plan.jobTimeout);
      }
    } catch (error) {
      this.failAt(index, error);
    }
    scheduler.endTurn(this.kind);
  }

  /** Puts the job of an item in the line, unless the user's code has stopped the map meanwhile. */
  private join(item: T, index: number): MapJob<T> | undefined {
    const { call, weight } = this.plan;
    const job = new MapJob(this, item, index, typeof weight === "number" ? weight : checkWeight(call, weight(item)));
    if (this.isStopped) return undefined;
    this.latest = job;
    this.scheduler.join(job);
    return job;
  }

  /** An abort of the caller's signal does not wait for the running jobs. */
  private giveUp(error: unknown): void {
    this.stop({ error });
    this.failure ??= { error };
    for (const job of this.running.members()) job.cancel(error);
    this.wake();
  }

  private sleep(): Promise<void> {
    return new Promise((wakeUp) => {
      this.wakeUp = wakeUp;
      this.scheduler.endTurn(this.kind);
    });
  }
}

/*
 * A queue's `process` stands in the line as one waiter of priority 0 and weight 1. After each start it joins again at
 * the back if it has another item ready, so a backlog takes turns with its equals and keeps worse priorities waiting.
 * Without an item it is out of the line, and holds nothing.
 *
 * When the loop asks for jobs, the feed waits for an item if it is out of the line, and then for a place. Either wait
 * also ends when the loop stops, when a rate is set that no job of weight 1 fits, or when others have emptied the queue.
 */
import type { JobSource, NOT_YET, QueueSource } from "@heapworks/concurrent-core";
import type { Scheduler } from "../line/scheduler.js";
import { type Kind, OUT, Waiter } from "../line/waiter.js";

/** Takes from a queue only what the limiter would start at once. A subclass says how items are fetched. */
export abstract class QueueFeed<J, T> extends Waiter implements JobSource<J, T> {
  protected readonly source: QueueSource<J, T>;
  protected readonly scheduler: Scheduler;
  /** The `concurrency` of the call of `process`, less its running jobs. It is known from the first `take`. */
  protected room = 0;
  private readonly ownKind: Kind = { call: "process", isCounted: false, takesTurn: true };
  private isAwaitingItem = false;
  private isStopped = false;
  private running = 0;
  private failure: { error: unknown } | undefined = undefined;
  /** Ends the wait for a place, and is set only during that. */
  private wakeUp: (() => void) | undefined = undefined;

  constructor(source: QueueSource<J, T>, scheduler: Scheduler) {
    super(0, 1);
    this.source = source;
    this.scheduler = scheduler;
  }

  get kind(): Kind {
    return this.ownKind;
  }

  abstract tryTake(): J | typeof NOT_YET;

  /** Whether it has a place that it could use now. */
  protected abstract hasPlace(): boolean;

  /** Whether it could use one more place. */
  protected abstract wantsPlace(): boolean;

  /** Returns the jobs for the places that it has. An empty list makes the loop call `tryTake`. */
  protected abstract fetch(): J[] | Promise<J[]>;

  async take(max: number): Promise<J[] | undefined> {
    this.room = max;
    if (!this.isStopped && this.state === OUT && !this.hasPlace()) {
      this.isAwaitingItem = true;
      if (!(await this.source.untilReady())) return undefined;
      this.isAwaitingItem = false;
      if (!this.isStopped) this.scheduler.join(this);
    }
    if (!this.isStopped && !this.hasPlace()) await this.untilWoken();
    if (this.failure) throw this.failure.error;
    return this.isStopped ? undefined : this.fetch();
  }

  stop(): void {
    this.isStopped = true;
    this.leave();
    this.source.stop();
    this.endWait();
  }

  cancel(error: unknown): void {
    this.failure ??= { error };
    this.stop();
  }

  itemOf(job: J): T {
    return this.source.itemOf(job);
  }

  /** A subclass has taken a place by now. */
  starting(): void {
    this.running++;
    this.room--;
    this.scheduler.start(this.weight);
  }

  finish(job: J, failure: { error: unknown } | undefined): void {
    this.source.finish(job, failure);
    this.running--;
    this.room++;
    // A feed that was out for want of room joins before its place is given away.
    this.joinIfWanting();
    this.scheduler.finish();
    this.scheduler.dispatch();
    this.watchForEnd();
  }

  protected joinIfWanting(): void {
    if (this.state !== OUT || this.isAwaitingItem || this.isStopped) return;
    if (this.wantsPlace()) this.scheduler.join(this);
  }

  /** After `takePlace`, joins again if it can use another place, and lets the line go on. */
  protected passTurn(): void {
    this.joinIfWanting();
    this.scheduler.endTurn(this.kind);
  }

  protected leave(): void {
    this.scheduler.remove(this);
    this.scheduler.dispatch();
  }

  protected endWait(): void {
    this.wakeUp?.();
    this.wakeUp = undefined;
  }

  private async untilWoken(): Promise<void> {
    await new Promise<void>((wakeUp) => {
      this.wakeUp = wakeUp;
      this.watchForEnd();
    });
    this.source.stop();
  }

  /** Other consumers may empty the queue while this one waits, which matters once it has no job running. */
  private watchForEnd(): void {
    const { wakeUp } = this;
    if (this.running > 0 || !wakeUp) return;
    const isCurrent = (): boolean => this.wakeUp === wakeUp;
    this.source.untilEnded().then(
      () => {
        if (!isCurrent()) return;
        this.leave();
        this.endWait();
      },
      (error) => isCurrent() && this.cancel(error),
    );
  }
}

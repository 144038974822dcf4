import { LazyContext } from "@heapworks/concurrent-core";
import { Job } from "../jobs/job.js";
import { linkBefore, type Ring, unlink } from "../line/ring.js";
import type { Scheduler } from "../line/scheduler.js";
import { type Kind, RUNNING } from "../line/waiter.js";
import type { MapContext, MapPlan } from "./options.js";

/** What the jobs of one map share, and tell it. */
export interface MapOwner<T> {
  readonly scheduler: Scheduler;
  readonly kind: Kind;
  readonly running: Ring<MapJob<T>>;
  readonly plan: MapPlan<T, unknown>;
  wake(): void;
  failAt(index: number, error: unknown): void;
  stopAtNextItem(error: unknown): void;
  succeeded(index: number, result: unknown): void;
}

export class IndexedContext extends LazyContext implements MapContext {
  readonly index: number;

  constructor(index: number) {
    super();
    this.index = index;
  }
}

/** The job of one item. While it runs, it is in its map's ring of running jobs. */
export class MapJob<T> extends Job<IndexedContext> {
  readonly index: number;
  private readonly owner: MapOwner<T>;
  private readonly item: T;

  constructor(owner: MapOwner<T>, item: T, index: number, weight: number) {
    super(owner.scheduler, owner.plan.key, weight);
    this.owner = owner;
    this.item = item;
    this.index = index;
  }

  get kind(): Kind {
    return this.owner.kind;
  }

  wake(): void {
    this.owner.wake();
  }

  override clear(error: unknown): void {
    if (this.state === RUNNING) this.owner.stopAtNextItem(error);
    else this.cancel(error);
  }

  protected invoke(context: IndexedContext): unknown {
    const { fn } = this.owner.plan;
    linkBefore(this, this.owner.running);
    return fn(this.item, context);
  }

  protected settle(hasFailed: boolean, outcome: unknown): void {
    unlink(this);
    if (hasFailed) this.owner.failAt(this.index, outcome);
    else this.owner.succeeded(this.index, outcome);
    if (this.owner.running.isEmpty) this.owner.wake();
  }
}

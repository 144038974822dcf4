import type { NOT_YET } from "../waiting/outcome.js";

/** Where one call of `process` gets its jobs. A job is an item, with whatever the queue must keep beside it. */
export interface JobSource<J, T> {
  /** Takes a job if it can do so at once. */
  tryTake(): J | typeof NOT_YET;
  /**
   * Waits for up to `max` jobs. An empty list means "ask again". It resolves to `undefined` once the queue is closed and
   * empty, or at `stop`.
   */
  take(max: number): Promise<J[] | undefined>;
  /** Ends the wait, if there is one. Jobs that it has taken already are still run. */
  stop(): void;
  itemOf(job: J): T;
  /** Whether a job from `take` must not start after all. If so, the source has put it back in its queue. */
  declines?(job: J): boolean;
  /** Hears that `fn` is about to be called. */
  starting?(): void;
  /** Hears that a job is no longer in progress, and whether `fn` threw. */
  finish(job: J, failure: { error: unknown } | undefined): void;
}

/** What a queue offers besides, so that a limiter can make it wait without taking anything. */
export interface QueueSource<J, T> extends JobSource<J, T> {
  /** Whether an item is known to be ready now. The queues of older versions lack it. */
  isReady?(): boolean;
  /** Like `take`, but it resolves to an empty list when an item is ready, and leaves the item there. */
  untilReady(): Promise<J[] | undefined>;
  /** Settles at `stop`, or once the queue is empty. One on a server may wait until it is closed too. */
  untilEnded(): Promise<unknown>;
  /** For a queue on a server, whose `tryTake` never succeeds: asks once for up to `max` jobs. */
  takeReady?(max: number): Promise<J[]>;
  /** Puts a job from `takeReady` back in its old place, as if it had never been taken. */
  giveBack?(job: J): void;
}

/**
 * The key of a limiter's method that turns a `QueueSource` into a `JobSource`. Installed versions call each other through
 * it, so any change to either interface but an optional member needs a new key.
 */
export const LIMIT: unique symbol = /* @__PURE__ */ Symbol.for("heapworks.limit");

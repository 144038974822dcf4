import { type Blocked, isBlocked } from "@heapworks/concurrent-core";

/** What taking returns once a queue is closed and empty. */
export const ENDED: unique symbol = Symbol("ended");

/** The outcome of an attempt to take: what it took, or why it took nothing. */
export type Taken<R> = R | Blocked | typeof ENDED;

export function tookNothing(taken: unknown): taken is Blocked | typeof ENDED {
  // The first test is much cheaper than comparing values of mixed types.
  return typeof taken === "symbol" && (taken === ENDED || isBlocked(taken));
}

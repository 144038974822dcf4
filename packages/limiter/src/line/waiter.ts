/*
 * Whoever wants to start a job is a waiter: a call of `run`, the next item of a map, or a queue's `process`.
 *
 *   from       to         when
 *   OUT        WAITING    it joins, and others are ahead or a limit is reached
 *   OUT        ADMITTED   it joins, and finds a free place
 *   WAITING    ADMITTED   it is first in the line, and the limits allow it
 *   ADMITTED   WAITING    a pause or a lower limit sends it back to the head of the line
 *   ADMITTED   OUT        it starts its job, in a microtask of its own and in the order of admission
 *   any        OUT        it is removed
 *
 * A started job is only a count to the scheduler. A `Job` notes its two further states in the same field.
 */
import type { Link } from "./ring.js";

export const OUT = 0;
/** It is in the line. */
export const WAITING = 1;
/** A place is reserved for it, and so is its share of each rate. */
export const ADMITTED = 2;
export const RUNNING = 3;
export const ENDED = 4;

/** What all calls of `run` share, or all the jobs of one map or one `process`. */
export interface Kind {
  /** The method that its errors name. */
  readonly call: string;
  /** Whether the limiter's `size`, `running` and `idle` count it before it starts. */
  readonly isCounted: boolean;
  /** Whether another job may follow this one; see `turn.ts`. */
  readonly takesTurn: boolean;
}

export abstract class Waiter implements Link {
  previous: Link = this;
  next: Link = this;
  state: number = OUT;
  /** Its priority, signed so that the least goes first. */
  readonly key: number;
  readonly weight: number;

  protected constructor(key: number, weight: number) {
    this.key = key;
    this.weight = weight;
  }

  abstract get kind(): Kind;

  /** Hears that it should ask `mayStart` again. It must run no code of the user's, and leave the scheduler alone. */
  abstract wake(): void;

  /** Gives it up. */
  abstract cancel(reason: unknown): void;

  /** Hears that the user has cleared the limiter. */
  clear(_reason: unknown): void {}

  /** Hears that it has lost its place, and waits again. */
  sentBack(): void {}
}

/*
 * A map or a queue's `process` has many jobs, and stands in the line with only the next. Between the admission of one and
 * the joining of the next it is not in the line at all, and a worse priority would slip in. So meanwhile it has the turn.
 *
 *   the turn    when
 *   begins      a waiter whose kind `takesTurn` is admitted
 *   is lent     its map has asked an async source for the next item
 *   ends        a waiter of the same kind joins, which is the usual way
 *   ends        its owner has no next job at hand, and calls `endTurn`; or the admitted waiter is removed
 *   ends        it is lent and keeps someone waiting, and the event loop turns, so the source had no item at hand
 *
 * A worse priority waits for the turn to end. So does any other kind that takes turns, unless the turn is lent, in which
 * case that one takes it over. A `run` of no worse a priority never waits for it.
 */
import { afterLoopTurn } from "@heapworks/concurrent-core";
import { ADMITTED, type Kind, type Waiter } from "./waiter.js";

export class Turn {
  private holder: Waiter | undefined = undefined;
  private isLent = false;
  private isWatchingLoop = false;
  private readonly onLapse: () => void;

  constructor(onLapse: () => void) {
    this.onLapse = onLapse;
  }

  /** The holder, unless it has lent the turn, and so has no next item yet. */
  get keeper(): Waiter | undefined {
    return this.isLent ? undefined : this.holder;
  }

  begin(waiter: Waiter): void {
    this.holder = waiter;
    this.isLent = false;
  }

  lend(kind: Kind): void {
    if (this.holder?.kind === kind) this.isLent = true;
  }

  /** Ends the turn if a waiter of `kind` has it and is no longer admitted, and returns whether it did. */
  end(kind: Kind): boolean {
    const { holder } = this;
    if (holder === undefined || holder.kind !== kind || holder.state === ADMITTED) return false;
    this.holder = undefined;
    return true;
  }

  /** Whether `waiter` must wait for the turn to end. */
  holdsBack(waiter: Waiter): boolean {
    const { holder } = this;
    if (holder === undefined) return false;
    if (waiter.key <= holder.key) return waiter.kind.takesTurn && !this.isLent;
    if (this.isLent) this.watchLoop();
    return true;
  }

  /** Hears that the event loop has turned, which ends a turn that is lent. */
  loopTurned(): void {
    if (!this.isLent) return;
    this.holder = undefined;
    this.onLapse();
  }

  private watchLoop(): void {
    if (this.isWatchingLoop) return;
    this.isWatchingLoop = true;
    afterLoopTurn(() => {
      this.isWatchingLoop = false;
      this.loopTurned();
    });
  }
}

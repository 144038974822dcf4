import { spinWait } from "@heapworks/shared-memory/internal";
import { withoutFlag } from "./ticket-numbers.js";

/** A larger queue takes longer to drain, so a producer pauses one more spin for this many items of `maxSize`. */
const ITEMS_PER_SPIN = 256;
const MOST_SPINS = 8;
/** After this many claims in a row have found no room, the queue has been full for more than a moment. */
const BRIEF_MISSES = 4;

/**
 * Makes a handle that has just caught up with another, by filling or emptying the queue, pause once before it says so.
 * Two threads in lockstep share a cache line, and run several times slower. It is private to the handle.
 */
export class CatchUpPause {
  /** The TAIL that this handle last read or wrote as a producer. */
  ownTail = 0;
  /** Where this handle last moved HEAD to. */
  ownHead = 0;
  private hasFoundEmpty = true;
  private misses = 0;
  private readonly spinsWhenFull: number;

  constructor(maxSize: number) {
    this.spinsWhenFull = Math.floor(maxSize / ITEMS_PER_SPIN);
  }

  get staysFull(): boolean {
    return this.misses > BRIEF_MISSES;
  }

  claimed(tail: number): void {
    this.ownTail = tail;
    this.misses = 0;
  }

  took(head: number): void {
    this.ownHead = head;
    this.hasFoundEmpty = false;
  }

  /** If this handle moved HEAD last, it is its own consumer, and has nobody to wait for. */
  foundFull(head: number, wanted: number): void {
    if (this.misses++ === 0 && withoutFlag(head) !== this.ownHead)
      spinWait(Math.min(1 + this.spinsWhenFull / wanted, MOST_SPINS));
  }

  /** If this handle moved TAIL last, it is its own producer, and has nobody to wait for. */
  foundEmpty(tail: number): void {
    if (!this.hasFoundEmpty && tail !== this.ownTail) spinWait();
    this.hasFoundEmpty = true;
  }
}

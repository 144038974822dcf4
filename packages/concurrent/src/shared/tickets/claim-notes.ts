/*
 * Who has claimed which tickets, so that those of a dead producer can be given up. A thread's slot holds:
 *
 *   FROM, TO   the tickets that it is about to claim. It writes them before its compare-exchange on TAIL, and withdraws
 *              them if that fails. They are plain stores, which the compare-exchange makes visible.
 *   FILLED     TO with IS_SET, while every cell of a batch is written and only its stamps remain
 *   CLAIMING   in the overflow slot only: how many threads with no thread slot of their own are between a claim and a
 *              publish
 *
 * A dead thread's note may cover tickets that it failed to get. But the owner of a claimed ticket keeps its note until
 * it has published. So a ticket is abandoned if it was claimed, then no living thread's note covered it, and after that
 * it was still unpublished. A batch that was FILLED is finished instead, since some of its stamps may be set already.
 */

import type { ThreadRegistry } from "@heapworks/shared-memory/internal";
import { CLAIMING, FILLED, FROM, TO } from "./thread-slot.js";

/** Keeps FILLED from being 0, which is a ticket too. */
const IS_SET = 1;

export class ClaimNotes {
  private readonly registry: ThreadRegistry;
  private readonly words: Int32Array;
  /** The thread slot of this handle's last note. */
  private threadSlot = 0;
  /** Whether this handle is counted in CLAIMING. */
  private isCounted = false;

  constructor(registry: ThreadRegistry) {
    this.registry = registry;
    this.words = registry.words;
  }

  note(from: number, to: number): void {
    const { words, registry } = this;
    const threadSlot = registry.ownSlot();
    this.threadSlot = threadSlot;
    words[threadSlot + FROM] = from;
    words[threadSlot + TO] = to;
    if (threadSlot !== registry.overflowSlot) return;
    Atomics.add(words, threadSlot + CLAIMING, 1);
    this.isCounted = true;
  }

  noteFilled(): void {
    this.words[this.threadSlot + FILLED] = this.words[this.threadSlot + TO] | IS_SET;
  }

  /** After a batch's stamps. Otherwise a half-written later note with the same TO would look filled. */
  clearFilled(): void {
    this.words[this.threadSlot + FILLED] = 0;
  }

  /** After a claim that failed. */
  withdraw(): void {
    this.words[this.threadSlot + TO] = this.words[this.threadSlot + FROM];
    this.endClaim();
  }

  /** After a claim was published or withdrawn. A note of published tickets misleads nobody, so it may stay. */
  endClaim(): void {
    if (!this.isCounted) return;
    this.isCounted = false;
    Atomics.sub(this.words, this.threadSlot + CLAIMING, 1);
  }

  /** Returns a dead thread's note. */
  read(threadSlot: number): { from: number; to: number; isFilled: boolean } {
    const { words } = this;
    return {
      from: words[threadSlot + FROM],
      to: words[threadSlot + TO],
      isFilled: words[threadSlot + FILLED] === (words[threadSlot + TO] | IS_SET),
    };
  }

  /** Whether a thread in one of `threadSlots`, or one with no thread slot, may own `ticket`. */
  mayOwn(threadSlots: readonly number[], ticket: number): boolean {
    const { words } = this;
    const covers = (threadSlot: number): boolean =>
      ((ticket - Atomics.load(words, threadSlot + FROM)) | 0) >= 0 &&
      ((Atomics.load(words, threadSlot + TO) - ticket) | 0) > 0;
    return Atomics.load(words, this.registry.overflowSlot + CLAIMING) !== 0 || threadSlots.some(covers);
  }
}

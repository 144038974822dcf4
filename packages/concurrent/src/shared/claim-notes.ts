/*
 * Who has claimed which tickets, so that those of a dead producer can be given up. A thread's slot holds:
 *
 *   FROM, TO   the tickets that it is about to claim. It writes them before its exchange on TAIL, and withdraws them if
 *              that fails. They are plain stores, which the exchange makes visible.
 *   FILLED     TO with bit 0 set, while every cell of a batch is written and only its stamps remain
 *   CLAIMING   in the overflow slot only: how many threads with no slot of their own are between a claim and a publish
 *
 * A dead thread's note may cover tickets that it failed to get. But the owner of a claimed ticket keeps its note until
 * it has published. So a ticket is abandoned if it was claimed, then no living thread's note covered it, and after that
 * it was still unpublished. A batch that was FILLED is finished instead, since some of its stamps may be set already.
 */
import type { ThreadRegistry } from "@heapworks/shared-memory/internal";

const FROM = 1;
const TO = 2;
const FILLED = 3;
const CLAIMING = 4;

export class ClaimNotes {
  private readonly registry: ThreadRegistry;
  private readonly words: Int32Array;
  /** The slot of this handle's last note. */
  private slot = 0;
  /** Whether this handle is counted in CLAIMING. */
  private isCounted = false;

  constructor(registry: ThreadRegistry) {
    this.registry = registry;
    this.words = registry.words;
  }

  note(from: number, to: number): void {
    const { words, registry } = this;
    const slot = registry.ownSlot();
    this.slot = slot;
    words[slot + FROM] = from;
    words[slot + TO] = to;
    if (slot !== registry.overflowSlot) return;
    Atomics.add(words, slot + CLAIMING, 1);
    this.isCounted = true;
  }

  noteFilled(): void {
    this.words[this.slot + FILLED] = this.words[this.slot + TO] | 1;
  }

  /** After a batch's stamps. A later note that was cut short could otherwise end at the same ticket. */
  clearFilled(): void {
    this.words[this.slot + FILLED] = 0;
  }

  /** After a claim that failed. */
  withdraw(): void {
    this.words[this.slot + TO] = this.words[this.slot + FROM];
    this.published();
  }

  /** A note of published tickets misleads nobody, so it may stay. */
  published(): void {
    if (!this.isCounted) return;
    this.isCounted = false;
    Atomics.sub(this.words, this.slot + CLAIMING, 1);
  }

  /** Returns a dead thread's note. */
  read(slot: number): { from: number; to: number; isFilled: boolean } {
    const { words } = this;
    return {
      from: words[slot + FROM],
      to: words[slot + TO],
      isFilled: words[slot + FILLED] === (words[slot + TO] | 1),
    };
  }

  /** Whether a thread in one of `slots`, or one with no slot, may own `ticket`. */
  mayOwn(slots: readonly number[], ticket: number): boolean {
    const { words } = this;
    const covers = (slot: number): boolean =>
      ((ticket - Atomics.load(words, slot + FROM)) | 0) >= 0 && ((Atomics.load(words, slot + TO) - ticket) | 0) > 0;
    return Atomics.load(words, this.registry.overflowSlot + CLAIMING) !== 0 || slots.some(covers);
  }
}

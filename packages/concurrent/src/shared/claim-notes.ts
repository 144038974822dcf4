/*
 * Who has claimed which tickets, so that those of a dead producer can be given up. A thread's seat holds:
 *
 *   FROM, TO   the tickets that it is about to claim. It writes them before its exchange on TAIL, and withdraws them if
 *              that fails. They are plain stores, which the exchange makes visible.
 *   FILLED     TO with bit 0 set, while every cell of a batch is written and only its stamps remain
 *   CLAIMING   in the common seat only: how many threads with no seat of their own are between a claim and a publish
 *
 * A dead thread's note may cover tickets that it failed to get. But the owner of a claimed ticket keeps its note until
 * it has published. So a ticket is abandoned if it was claimed, then no living thread's note covered it, and after that
 * it was still unpublished. A batch that was FILLED is finished instead, since some of its stamps may be set already.
 */
import type { Roster } from "@heapworks/shared-memory/internal";

const FROM = 1;
const TO = 2;
const FILLED = 3;
const CLAIMING = 4;

export class ClaimNotes {
  private readonly roster: Roster;
  private readonly words: Int32Array;
  /** The seat of this handle's last note. */
  private seat = 0;
  /** Whether this handle is counted in CLAIMING. */
  private isCounted = false;

  constructor(roster: Roster) {
    this.roster = roster;
    this.words = roster.words;
  }

  note(from: number, to: number): void {
    const { words, roster } = this;
    const seat = roster.ownSeat();
    this.seat = seat;
    words[seat + FROM] = from;
    words[seat + TO] = to;
    if (seat !== roster.commonSeat) return;
    Atomics.add(words, seat + CLAIMING, 1);
    this.isCounted = true;
  }

  noteFilled(): void {
    this.words[this.seat + FILLED] = this.words[this.seat + TO] | 1;
  }

  /** After a batch's stamps. A later note that was cut short could otherwise end at the same ticket. */
  clearFilled(): void {
    this.words[this.seat + FILLED] = 0;
  }

  /** After a claim that failed. */
  withdraw(): void {
    this.words[this.seat + TO] = this.words[this.seat + FROM];
    this.published();
  }

  /** A note of published tickets misleads nobody, so it may stay. */
  published(): void {
    if (!this.isCounted) return;
    this.isCounted = false;
    Atomics.sub(this.words, this.seat + CLAIMING, 1);
  }

  /** Returns a dead thread's note. */
  read(seat: number): { from: number; to: number; isFilled: boolean } {
    const { words } = this;
    return {
      from: words[seat + FROM],
      to: words[seat + TO],
      isFilled: words[seat + FILLED] === (words[seat + TO] | 1),
    };
  }

  /** Whether a thread in one of `seats`, or one with no seat, may own `ticket`. */
  mayOwn(seats: readonly number[], ticket: number): boolean {
    const { words } = this;
    const covers = (seat: number): boolean =>
      ((ticket - Atomics.load(words, seat + FROM)) | 0) >= 0 && ((Atomics.load(words, seat + TO) - ticket) | 0) > 0;
    return Atomics.load(words, this.roster.commonSeat + CLAIMING) !== 0 || seats.some(covers);
  }
}

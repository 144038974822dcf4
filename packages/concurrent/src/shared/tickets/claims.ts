/*
 * How a producer gets tickets: it moves TAIL by a compare-exchange, never more than `maxSize` past HEAD.
 *
 * A handle starts from the TAIL and HEAD that it last knew, which saves two loads. The compare-exchange checks TAIL,
 * and an old HEAD only hides room. But tickets wrap, so after 2^31 items a guess could look right again. ERA therefore
 * goes up at least once for each quarter of the ticket numbers, and a handle that finds it changed reads both counters
 * afresh.
 */

import { closedError } from "@heapworks/concurrent-core";
import type { ClaimNotes } from "./claim-notes.js";
import { FOUND_FULL, isClosed, ONE_TICKET, QUARTERS, quarterOf, ticketsBetween } from "./ticket-numbers.js";
import { ERA, HEAD, TAIL, type Tickets, VOIDS } from "./tickets.js";

export class Claims {
  /** The first ticket of this handle's last claim. */
  first = 0;
  readonly notes: ClaimNotes;
  private readonly tickets: Tickets;
  private readonly words: Int32Array;
  private readonly marksFull: boolean;
  private knownTail = 0;
  private knownHead = 0;
  private knownEra = -1;

  /**
   * With `marksFull`, a producer that finds no room sets FOUND_FULL, which fails the `moveHead` of a consumer
   * that read HEAD earlier.
   */
  constructor(tickets: Tickets, notes: ClaimNotes, marksFull: boolean) {
    this.tickets = tickets;
    this.words = tickets.words;
    this.notes = notes;
    this.marksFull = marksFull;
  }

  /** Whether this handle has ever tried to add an item. */
  get hasLooked(): boolean {
    return this.knownEra !== -1;
  }

  /** Claims up to `wanted` tickets from `first` on, and returns how many; 0 if the queue is full. */
  claim(call: string, wanted: number): number {
    const { maxSize, pause } = this.tickets;
    let room = maxSize - ticketsBetween(this.knownHead, this.knownTail);
    if (room < wanted || this.words[ERA] !== this.knownEra) room = this.readRoom(call);
    for (; room > 0; room = this.readRoom(call)) {
      const tail = this.knownTail;
      const count = Math.min(wanted, room);
      const next = (tail + count * ONE_TICKET) | 0;
      this.notes.note(tail, next);
      // It fails if another producer has claimed since, or the queue has closed.
      if (Atomics.compareExchange(this.words, TAIL, tail, next) === tail) {
        this.knownTail = next;
        this.first = tail;
        pause.claimed(next);
        return count;
      }
      this.notes.withdraw();
    }
    pause.foundFull(this.knownHead, wanted);
    return 0;
  }

  /** Claims `ticket`, for which there is room, if it is the next. */
  claimExactly(ticket: number): boolean {
    this.first = ticket;
    this.notes.note(ticket, ticket + ONE_TICKET);
    if (Atomics.compareExchange(this.words, TAIL, ticket, ticket + ONE_TICKET) === ticket) return true;
    this.notes.withdraw();
    return false;
  }

  /** Whether a claim is likely to succeed, which is worth knowing before a long item is copied. */
  hasRoom(call: string): boolean {
    return ticketsBetween(this.knownHead, this.knownTail) < this.tickets.maxSize || this.readRoom(call) > 0;
  }

  /** Renews both guesses, and returns the room that they show. It is 0 only if the queue was full meanwhile. */
  readRoom(call: string): number {
    const { tickets, words } = this;
    for (;;) {
      const tail = tickets.tail();
      if (isClosed(tail)) throw closedError(call);
      const head = tickets.head();
      const room = tickets.maxSize - ticketsBetween(head, tail);
      // HEAD has passed this TAIL, which is then too old to use.
      if (room > tickets.maxSize) continue;
      if (words[VOIDS] !== 0 && tickets.passVoid(head)) continue;
      this.knownTail = tickets.pause.ownTail = tail;
      this.knownHead = head;
      this.knownEra = words[ERA];
      // ERA's low bits follow TAIL's quarter, as some producer comes here in every lap. An extra increment is harmless.
      if ((this.knownEra & (QUARTERS - 1)) !== quarterOf(tail)) Atomics.add(words, ERA, 1);
      if (room > 0 || !this.marksFull || head & FOUND_FULL) return room;
      // It fails if a consumer has just made room, or another producer has set the flag.
      if (Atomics.compareExchange(words, HEAD, head, head | FOUND_FULL) === head) return 0;
    }
  }

  /** Makes the `count` filled cells of the last claim ready. */
  publish(count: number): void {
    if (count > 1) this.notes.noteFilled();
    this.tickets.stamp(this.first, count);
    if (count > 1) this.notes.clearFilled();
    this.notes.endClaim();
  }
}

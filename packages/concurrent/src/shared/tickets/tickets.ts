/*
 * The shared counters of a queue, which take no lock. The stamps follow Vyukov's bounded queue. `ticket-numbers.ts`
 * says what a ticket is. Each ticket has a cell in a ring: its ordinal, modulo the number of cells.
 *
 *   TAIL         the next ticket, with the flag CLOSED, so that a claim and a close cannot cross. Producers write it.
 *   HEAD         ONE_TICKET for each item that has left. Consumers write it; a producer may set FOUND_FULL.
 *   ITEM_SIGNAL  raised after a publish or a close.
 *   ROOM_SIGNAL  raised after items leave, after the last item in work ends, or a close.
 *   ERA          goes up as TAIL goes round; see `claims.ts`.
 *   VOIDS        goes up after a supervisor has made tickets void.
 *   REPAIR_LOCK  a spin lock among supervisors; see `ticket-repair.ts`.
 *   stamps       for each cell, the ticket that follows the latest batch published there. So ticket t is
 *                ready exactly if its stamp is ahead of t: what the lap before left there is at most t. With the flag
 *                VOID, the ticket has no item, and whoever finds HEAD at it moves HEAD on.
 *
 * A producer claims tickets by moving TAIL (`claims.ts`), fills their cells, and publishes them by their stamps. In
 * between they are in transit, which is all that another thread may have to wait out. Consumers copy an item first and
 * move HEAD after, so one that is terminated leaves nothing here to repair.
 */
import { NOT_YET } from "@heapworks/concurrent-core";
import { Signal } from "@heapworks/shared-memory/internal";
import { ENDED } from "../../taken.js";
import { CatchUpPause } from "./catch-up-pause.js";
import { CLOSED, isClosed, ONE_TICKET, ordinalOf, ticketsBetween, VOID, withoutFlag } from "./ticket-numbers.js";

// Word offsets. Those that are written often have a padded block each.
export const TAIL = 0;
export const HEAD = 32;
const ITEM_SIGNAL = 64;
const ROOM_SIGNAL = 96;
export const ERA = 128;
export const VOIDS = 129;
export const REPAIR_LOCK = 130;
export const TICKET_WORDS = 160;

export class Tickets {
  readonly itemSignal: Signal;
  readonly roomSignal: Signal;
  readonly pause: CatchUpPause;
  readonly words: Int32Array;
  readonly maxSize: number;
  private readonly stamps: Int32Array;
  private readonly mask: number;
  /** The void tickets that this handle has found and not seen passed, and VOIDS when it looked. */
  private voids: number[] = [];
  private knownVoids = 0;

  constructor(words: Int32Array, stamps: Int32Array, maxSize: number) {
    this.itemSignal = new Signal(words, ITEM_SIGNAL);
    this.roomSignal = new Signal(words, ROOM_SIGNAL);
    this.pause = new CatchUpPause(maxSize);
    this.words = words;
    this.maxSize = maxSize;
    this.stamps = stamps;
    this.mask = stamps.length - 1;
  }

  cellOf(ticket: number): number {
    return ordinalOf(ticket) & this.mask;
  }

  /** Counts items in transit too. HEAD is read on both sides of TAIL, so that the two are from one moment. */
  size(): number {
    const voidsVersion = Atomics.load(this.words, VOIDS);
    for (let head = this.head(); ; ) {
      const tail = this.tail();
      const again = this.head();
      if (again === head)
        return ticketsBetween(head, tail) - (voidsVersion === 0 ? 0 : this.countVoids(voidsVersion, head, tail));
      head = again;
    }
  }

  /** HEAD, with its flag. */
  head(): number {
    return Atomics.load(this.words, HEAD);
  }

  /** HEAD, after every read so far. A load, unlike this, may be made before earlier plain reads. */
  headAfterReads(): number {
    return Atomics.add(this.words, HEAD, 0);
  }

  /** Whether the last item that left was taken through this handle. */
  movedHeadLast(): boolean {
    return withoutFlag(this.head()) === this.pause.ownHead;
  }

  /** TAIL, with its flag. */
  tail(): number {
    return Atomics.load(this.words, TAIL);
  }

  /** Makes every later claim fail, and wakes all who wait. */
  markClosed(): void {
    Atomics.or(this.words, TAIL, CLOSED);
    this.itemSignal.raise();
    this.roomSignal.raise();
  }

  /**
   * Makes `count` tickets ready. Only the first stamp needs an atomic store: nobody acts on the others before HEAD, or
   * the holder of a lock, has passed the first. The load in `raise` keeps this thread's next note from being seen
   * before the stamp.
   */
  stamp(ticket: number, count: number): void {
    const end = (ticket + count * ONE_TICKET) | 0;
    const cell = this.cellOf(ticket);
    if (count > 1) {
      this.stamps.fill(end, cell + 1, cell + count);
      this.stamps.fill(end, 0, Math.max(cell + count - this.stamps.length, 0));
    }
    Atomics.store(this.stamps, cell, end);
    this.itemSignal.raise();
  }

  /** Returns how many items from `ticket` on were published together; 0 or less if it is not ready, or is void. */
  readyFrom(ticket: number): number {
    const stamp = Atomics.load(this.stamps, this.cellOf(ticket));
    return stamp & VOID ? 0 : ticketsBetween(ticket, stamp);
  }

  /** Whether `ticket` is claimed, and is no earlier than `from`. */
  isClaimedSince(from: number, ticket: number): boolean {
    return ticketsBetween(from, ticket) >= 0 && ticketsBetween(ticket, this.tail()) > 0;
  }

  /** Whether `ticket` is claimed, and neither published nor void. */
  isInTransit(ticket: number): boolean {
    if (ticketsBetween(ticket, this.tail()) <= 0 || this.readyFrom(ticket) > 0 || this.isVoid(ticket)) return false;
    return ticketsBetween(this.head(), ticket) >= 0;
  }

  isVoid(ticket: number): boolean {
    return Atomics.load(this.stamps, this.cellOf(ticket)) === ((ticket + ONE_TICKET) | VOID);
  }

  makeVoid(ticket: number): void {
    Atomics.store(this.stamps, this.cellOf(ticket), (ticket + ONE_TICKET) | VOID);
    this.announceVoids();
  }

  announceVoids(): void {
    Atomics.add(this.words, VOIDS, 1);
  }

  /** Moves HEAD on from `head` if that is void, and returns whether it is. */
  passVoid(head: number): boolean {
    if (!this.isVoid(head)) return false;
    this.moveHead(head, 1);
    return true;
  }

  /** Wakes every sleeper, also those that a thread was about to wake when it died. */
  wakeAll(): void {
    for (const signal of [this.itemSignal, this.roomSignal]) {
      signal.raise();
      signal.wakeAll();
    }
  }

  /** What taking returns when HEAD has reached `tail`. */
  empty(tail: number): typeof ENDED | typeof NOT_YET {
    if (isClosed(tail)) return ENDED;
    this.pause.foundEmpty(tail);
    return NOT_YET;
  }

  /** Lets `count` items leave if HEAD is still `head`. Returns what HEAD was. */
  moveHead(head: number, count: number): number {
    const next = (withoutFlag(head) + count * ONE_TICKET) | 0;
    const seen = Atomics.compareExchange(this.words, HEAD, head, next);
    if (seen !== head) return seen;
    this.pause.took(next);
    this.roomSignal.raise();
    return seen;
  }

  /** Counts the void tickets from `head` to `tail`. It searches for them only once after each repair. */
  private countVoids(voidsVersion: number, head: number, tail: number): number {
    if (voidsVersion !== this.knownVoids) {
      this.knownVoids = voidsVersion;
      this.voids = [];
      for (let ticket = head; ticketsBetween(ticket, tail) > 0; ticket = (ticket + ONE_TICKET) | 0) {
        if (this.isVoid(ticket)) this.voids.push(ticket);
      }
    }
    if (this.voids.length > 0)
      this.voids = this.voids.filter((ticket) => ticketsBetween(head, ticket) >= 0 && this.isVoid(ticket));
    return this.voids.length;
  }
}

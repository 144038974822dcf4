/*
 * How producers get places in a shared queue, with no lock. The stamps follow Vyukov's bounded queue.
 *
 * Items are numbered in order of arrival. A number, or ticket, goes up by ONE_TICKET and wraps at 2^32, so tickets are only
 * ever compared by their difference. Ticket t has cell (t / ONE_TICKET) mod `cells`, a power of two from `maxSize` up.
 *
 *   TAIL         the next ticket, and CLOSED in bit 0, so that a claim and a close cannot cross. Producers write it.
 *   HEAD         as many steps as items have left. Consumers write it; a producer may set FOUND_FULL in bit 0.
 *   ITEM_SIGNAL  raised after a publish or a close.
 *   ROOM_SIGNAL  raised after items leave, after the last item in work ends, or a close.
 *   ERA          goes up as TAIL goes round, so that a handle that sat idle for a whole turn distrusts its guesses.
 *   VOIDS        goes up after a supervisor has made tickets void.
 *   REPAIR_LOCK  a spin lock among supervisors; see `ticket-repair.ts`.
 *   stamps       for each cell, the ticket after the last one that was published with it. So ticket t is ready
 *                exactly if its stamp is ahead of t: what the lap before left there is at most t. With VOID
 *                in bit 0, the ticket was a dead producer's and has no item. Whoever finds HEAD at it moves HEAD on.
 *
 * A producer claims tickets by moving TAIL, never more than `maxSize` past HEAD, fills their cells, and publishes.
 * That is the one step that another thread may have to wait out. Consumers copy an item first and move HEAD after,
 * so they hold nothing here, and one that is terminated blocks nobody.
 *
 * A handle that has just caught up with another, by filling or emptying the queue, backs off once before it says so.
 */

import { type BUSY, closedError, NOT_YET } from "@heapworks/concurrent-core";
import { registryWords, Signal, spinWait, ThreadRegistry, Watchdog } from "@heapworks/shared-memory/internal";
import { ENDED } from "../taken.js";
import { ClaimNotes } from "./claim-notes.js";
import { ENDING_WORDS, Ending } from "./ending.js";
import { type CommonPlan, THREAD_SLOT_WORDS, type Views } from "./layout.js";
import type { Settings } from "./settings.js";

export const ONE_TICKET = 2;
const CLOSED = 1;
const FOUND_FULL = 1;
const VOID = 1;

// Word offsets, each on a line of its own.
const TAIL = 0;
const HEAD = 32;
const ITEM_SIGNAL = 64;
const ROOM_SIGNAL = 96;
const ERA = 128;
const VOIDS = 129;
export const REPAIR_LOCK = 130;
const TICKET_WORDS = 160;

export function commonPlan(maxSize: number): CommonPlan {
  return {
    words: [Int32Array, TICKET_WORDS],
    registry: [Int32Array, registryWords(THREAD_SLOT_WORDS)],
    ending: [Int32Array, ENDING_WORDS],
    stamps: [Int32Array, cellsFor(maxSize)],
  };
}

export function cellsFor(maxSize: number): number {
  return 2 ** (32 - Math.clz32(maxSize - 1));
}

export class Tickets {
  readonly itemSignal: Signal;
  readonly roomSignal: Signal;
  readonly registry: ThreadRegistry;
  readonly ending: Ending;
  /** The first ticket of this handle's last claim. */
  claimed = 0;
  readonly notes: ClaimNotes;
  readonly words: Int32Array;
  private readonly stamps: Int32Array;
  private readonly mask: number;
  readonly maxSize: number;
  private readonly marksFull: boolean;
  private readonly watchdog: Watchdog;
  /** What this handle last knew. Guesses save loads: the exchange checks TAIL, and an old HEAD only hides room. */
  private knownTail = 0;
  private knownHead = 0;
  private knownEra = -1;
  /** How many claims in a row have found no room. */
  private misses = 0;
  /** Where this handle last moved HEAD to, and whether it has found the queue empty since. */
  private ownHead = 0;
  private seenEmpty = true;
  /** The void tickets that this handle has found and not seen passed, and VOIDS when it looked. */
  private voids: number[] = [];
  private knownVoids = 0;

  /** With `marksFull`, a producer that finds no room sets FOUND_FULL, which fails a `moveHead` prepared before. */
  constructor(
    { words, stamps, registry, ending }: Views<CommonPlan>,
    { maxSize, lockTimeout }: Settings,
    marksFull: boolean,
  ) {
    this.registry = new ThreadRegistry(registry, THREAD_SLOT_WORDS);
    this.notes = new ClaimNotes(this.registry);
    this.ending = new Ending(ending);
    this.itemSignal = new Signal(words, ITEM_SIGNAL);
    this.roomSignal = new Signal(words, ROOM_SIGNAL);
    this.words = words;
    this.stamps = stamps;
    this.mask = stamps.length - 1;
    this.maxSize = maxSize;
    this.marksFull = marksFull;
    this.watchdog = new Watchdog(lockTimeout);
  }

  cellOf(ticket: number): number {
    return (ticket >>> 1) & this.mask;
  }

  /** Counts items in transit too. */
  size(): number {
    const version = Atomics.load(this.words, VOIDS);
    for (let head = this.head(); ; ) {
      const tail = this.tail();
      const again = this.head();
      if (again === head) return ticketsBetween(head, tail) - (version && this.countVoids(version, head, tail));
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

  /** TAIL, with its flag. */
  tail(): number {
    return Atomics.load(this.words, TAIL);
  }

  close(): void {
    this.ending.close();
    Atomics.or(this.words, TAIL, CLOSED);
    this.itemSignal.raise();
    this.roomSignal.raise();
  }

  /** Claims up to `wanted` tickets from `claimed` on, and returns how many; 0 if the queue is full. */
  claim(call: string, wanted: number): number {
    let room = this.maxSize - ticketsBetween(this.knownHead, this.knownTail);
    if (room < wanted || this.words[ERA] !== this.knownEra) room = this.look(call);
    for (; room > 0; room = this.look(call)) {
      const tail = this.knownTail;
      const count = Math.min(wanted, room);
      const next = (tail + count * ONE_TICKET) | 0;
      this.notes.note(tail, next);
      if (Atomics.compareExchange(this.words, TAIL, tail, next) === tail) {
        this.knownTail = next;
        this.claimed = tail;
        this.misses = 0;
        return count;
      }
      this.notes.withdraw();
    }
    // Consumers have a whole queue to get on with, so a larger one allows a longer pause.
    if (this.misses++ === 0 && (this.knownHead & ~FOUND_FULL) !== this.ownHead) {
      spinWait(Math.min(1 + (this.maxSize >> 8) / wanted, 8));
    }
    return 0;
  }

  /** Claims `ticket`, for which there is room, if it is the next. */
  claimExactly(ticket: number): boolean {
    this.claimed = ticket;
    this.notes.note(ticket, ticket + ONE_TICKET);
    if (Atomics.compareExchange(this.words, TAIL, ticket, ticket + ONE_TICKET) === ticket) return true;
    this.notes.withdraw();
    return false;
  }

  /** Renews both guesses, and returns the room that they show. It is 0 only if the queue was full meanwhile. */
  look(call: string): number {
    for (;;) {
      const tail = this.tail();
      if (isClosed(tail)) throw closedError(call);
      const head = this.head();
      const room = this.maxSize - ticketsBetween(head, tail);
      // HEAD has passed this TAIL, which is then too old to use.
      if (room > this.maxSize) continue;
      if (this.words[VOIDS] !== 0 && this.passVoid(head)) continue;
      this.knownTail = tail;
      this.knownHead = head;
      this.knownEra = this.words[ERA];
      // Some producer comes here in every lap of the ring. A spare increment only costs the others a look.
      if ((this.knownEra & 3) !== tail >>> 30) Atomics.add(this.words, ERA, 1);
      if (room > 0 || !this.marksFull || head & FOUND_FULL) return room;
      if (Atomics.compareExchange(this.words, HEAD, head, head | FOUND_FULL) === head) return 0;
    }
  }

  /** Makes this handle's `count` filled cells from `ticket` on ready. */
  publish(ticket: number, count: number): void {
    if (count > 1) this.notes.noteFilled();
    this.stamp(ticket, count);
    if (count > 1) this.notes.clearFilled();
    this.notes.published();
  }

  /**
   * Only the first stamp needs an atomic store: nobody acts on the others before HEAD, or the holder of a lock, has
   * passed the first. The load in `raise` keeps this thread's next note from being seen before the stamp.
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
    if (!this.seenEmpty && tail !== this.knownTail) spinWait();
    this.seenEmpty = true;
    return NOT_YET;
  }

  /** Reports that `ticket` is claimed and not yet published. */
  inTransit(call: string, ticket: number): typeof BUSY {
    spinWait();
    return this.watchdog.busyOrThrow(call, ticket);
  }

  /** Whether the queue has been full for more than a moment. */
  get staysFull(): boolean {
    return this.misses > 4;
  }

  /** Throws once `ticket`, the next that consumers need, has been in transit for too long. */
  watch(call: string, ticket: number): void {
    if (this.isInTransit(ticket)) this.inTransit(call, ticket);
  }

  /** Lets `count` items leave if HEAD is still `head`. Returns what HEAD was. */
  moveHead(head: number, count: number): number {
    const next = ((head & ~FOUND_FULL) + count * ONE_TICKET) | 0;
    const seen = Atomics.compareExchange(this.words, HEAD, head, next);
    if (seen !== head) return seen;
    this.ownHead = next;
    this.seenEmpty = false;
    this.roomSignal.raise();
    return seen;
  }

  /** Counts the void tickets from `head` to `tail`. It searches for them only once after each repair. */
  private countVoids(version: number, head: number, tail: number): number {
    if (version !== this.knownVoids) {
      this.knownVoids = version;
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

/** The number of items from one ticket to another, whatever their flags. */
export function ticketsBetween(from: number, to: number): number {
  return ((to & ~1) - (from & ~1)) >> 1;
}

export function isClosed(tail: number): boolean {
  return (tail & CLOSED) !== 0;
}

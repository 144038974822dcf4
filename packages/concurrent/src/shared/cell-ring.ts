/*
 * The items of a SharedQueue. The body is the arrays of `commonPlan` in `queue-parts.ts`, then one cell for each stamp.
 * HEAD is also the ticket of the first item.
 *
 * A consumer copies cells out, then moves HEAD past them. If that fails, another consumer took them, and a producer
 * may have been overwriting them; the copy is thrown away undecoded. So a dead consumer leaves nothing to repair.
 * A dead producer's tickets are made void, and their cells, which may be half written, are never read.
 */

import { refuse } from "@heapworks/checks";
import { type Blocked, type Encoder, NOT_YET, type NumberEncoder } from "@heapworks/concurrent-core";
import type { IsDead, Region } from "@heapworks/shared-memory/internal";
import type { ENDED } from "../taken.js";
import type { Claims } from "./claims.js";
import { bytesOf, viewsOf } from "./layout.js";
import { type CommonPlan, commonPlan, type QueueParts, queueParts } from "./queue-parts.js";
import type { Settings } from "./settings.js";
import { cellsFor, ONE_TICKET, ticketsBetween } from "./ticket-numbers.js";
import { repairTickets } from "./ticket-repair.js";
import type { Tickets } from "./tickets.js";
import type { TransitWatch } from "./transit-watch.js";

type Numbers = Int32Array | Float64Array;

/** Up to this many numbers, a loop copies sooner than a view can be made. */
const SHORT_COPY = 48;

function planOf({ maxSize, stride }: Settings): CommonPlan & { cells: readonly [Int32ArrayConstructor, number] } {
  return { ...commonPlan(maxSize), cells: [Int32Array, cellsFor(maxSize) * stride] };
}

export function cellRingBytes(settings: Settings): number {
  return bytesOf(planOf(settings));
}

export class CellRing<T> {
  readonly parts: QueueParts;
  private readonly tickets: Tickets;
  private readonly claims: Claims;
  private readonly transit: TransitWatch;
  private readonly encoder: Encoder<T>;
  private readonly cells: Int32Array;
  private readonly stride: number;
  private readonly type: string;
  /** The cells as numbers, if they are. */
  private readonly numbers: Numbers | undefined;
  /** Where a batch of numbers is checked before it claims anything. */
  private batch: Numbers | undefined = undefined;
  private blank: number[] = [];
  /** A guess, which `moveHead` checks. */
  private head = 0;

  constructor(region: Region<Settings>, encoder: Encoder<T>) {
    const { settings } = region;
    const views = viewsOf(planOf(settings), region);
    const { cells } = views;
    this.parts = queueParts(views, settings, false);
    this.tickets = this.parts.tickets;
    this.claims = this.parts.claims;
    this.transit = this.parts.transit;
    this.encoder = encoder;
    this.cells = cells;
    this.stride = settings.stride;
    this.type = settings.type;
    this.numbers = (encoder as Partial<NumberEncoder>).viewOf?.(cells);
  }

  /** Adds the staged item, unless the queue is full. */
  put(call: string): boolean {
    const { claims } = this;
    if (claims.claim(call, 1) === 0) return false;
    this.encoder.store(this.cells, this.offsetOf(claims.first));
    claims.publish(1);
    return true;
  }

  /** What a put that waits returns when there is no room. It throws if none can ever be made. */
  noRoom(call: string): typeof NOT_YET {
    if (this.tickets.pause.staysFull) this.transit.check(call, this.tickets.head());
    return NOT_YET;
  }

  /** Removes the first item and stages it. */
  take(call: string): true | Blocked | typeof ENDED {
    for (;;) {
      const ready = this.ready(call);
      if (ready !== true) return ready;
      this.encoder.load(this.cells, this.offsetOf(this.head));
      if (this.advance(1)) return true;
    }
  }

  /** Adds as many of `items` as fit, as neighbours, and returns how many. */
  putMany(call: string, items: ArrayLike<T>): number {
    const { claims, encoder, cells, numbers } = this;
    // An array of the cells' own type needs no check, and runs no getter.
    if (numbers && items.length > 0 && items.constructor === numbers.constructor && ArrayBuffer.isView(items)) {
      return this.putNumbers(call, items as ArrayBufferView as Numbers, numbers);
    }
    const wanted = Math.min(items.length, claims.readRoom(call));
    if (wanted === 0) return 0;
    if (numbers) return this.putNumbers(call, this.checked(call, items as ArrayLike<number>, wanted), numbers);
    const saved = Array.from({ length: wanted }, (_, index) => {
      encoder.encode(call, items[index]);
      return encoder.save();
    });
    const count = claims.claim(call, wanted);
    for (let i = 0; i < count; i++) cells.set(saved[i], this.offsetOf(claims.first + i * ONE_TICKET));
    if (count > 0) claims.publish(count);
    return count;
  }

  /** Removes and returns from 1 to `max` items. */
  takeMany(call: string, max: number): T[] | Blocked | typeof ENDED {
    this.head = this.tickets.head();
    for (;;) {
      const ready = this.ready(call);
      if (ready !== true) return ready;
      const { head, numbers } = this;
      const count = this.countReady(head, max);
      const items = numbers ? (this.readNumbers(count, numbers) as T[]) : this.decodeBatch(call, head, count);
      // Where it began, though a codec may have used this handle since.
      this.head = head;
      if (items.length === 0) this.head = this.tickets.head();
      else if (this.advance(items.length)) return items;
    }
  }

  /** Moves from 1 to `max` numbers to the start of `target`, and returns how many. */
  takeInto(call: string, target: Numbers, max: number): number | Blocked | typeof ENDED {
    const numbers = this.numbers as Numbers;
    const mask = numbers.length - 1;
    for (;;) {
      const ready = this.ready(call);
      if (ready !== true) return ready;
      const count = this.countReady(this.head, max);
      const first = this.tickets.cellOf(this.head);
      if (count > SHORT_COPY && first + count <= numbers.length) target.set(numbers.subarray(first, first + count));
      else for (let i = 0; i < count; i++) target[i] = numbers[(first + i) & mask];
      if (this.advance(count) && count > 0) return count;
    }
  }

  /** Refuses an array that cannot hold every item exactly. */
  checkTarget(call: string, target: Numbers): void {
    const type = (this.numbers ?? refuse(call, "the queue's type", '"int32" or "float64"', this.type))[
      Symbol.toStringTag
    ];
    // A tag, unlike instanceof, holds across realms.
    const given = ArrayBuffer.isView(target) && target[Symbol.toStringTag];
    if (given === type || given === "Float64Array") return;
    refuse(call, "target", type === "Int32Array" ? "an Int32Array or a Float64Array" : "a Float64Array", target);
  }

  /** Removes the items that were there when it began. */
  clear(call: string, tail: number): true | Blocked {
    for (;;) {
      this.head = this.tickets.head();
      const left = ticketsBetween(this.head, tail);
      if (left <= 0) return true;
      const count = this.countReady(this.head, left);
      if (count > 0) this.advance(count);
      else if (!this.tickets.passVoid(this.head) && this.tickets.head() === this.head)
        return this.transit.busyOrThrow(call, this.head);
    }
  }

  /** Returns up to `max` items and removes none. It stops at one in transit, and skips any that leave meanwhile. */
  read(call: string, max: number): T[] {
    const { tickets } = this;
    const tail = tickets.tail();
    let copies: Int32Array[] = [];
    // Each turn copies a run of items, and goes on only if a void ticket ended it.
    for (let ticket = tickets.head(); ; ticket = (ticket + ONE_TICKET) | 0) {
      const count = this.countReady(ticket, max - copies.length);
      if (count > 0) copies = copies.concat(this.copy(ticket, count));
      ticket = (ticket + count * ONE_TICKET) | 0;
      if (ticketsBetween(ticket, tail) <= 0 || !tickets.isVoid(ticket))
        return copies.map((copy) => this.decode(call, copy));
    }
  }

  repair(isDead: IsDead): boolean {
    return repairTickets(this.parts, isDead, (ticket) => this.tickets.makeVoid(ticket));
  }

  private offsetOf(ticket: number): number {
    return this.tickets.cellOf(ticket) * this.stride;
  }

  /** Returns true if the item at the guessed head looks ready, or else why there is none. */
  private ready(call: string): true | Blocked | typeof ENDED {
    const { tickets } = this;
    for (;;) {
      const { head } = this;
      if (tickets.readyFrom(head) > 0) return true;
      const tail = tickets.tail();
      this.head = tickets.head();
      if (this.head !== head) continue;
      if (ticketsBetween(head, tail) === 0) return tickets.empty(tail);
      if (tickets.readyFrom(head) > 0) return true;
      if (tickets.passVoid(head)) continue;
      // Later items may be ready, so "empty" could be untrue. Wait for the producer.
      return this.transit.busyOrThrow(call, head);
    }
  }

  private countReady(head: number, max: number): number {
    const lap = this.cells.length / this.stride;
    const limit = Math.min(max, lap);
    let count = 0;
    while (count < limit) {
      const more = this.tickets.readyFrom(head + count * ONE_TICKET);
      if (more <= 0) break;
      // A stamp from a later lap shows that this one item has left, and nothing about the next.
      count += more > lap ? 1 : more;
    }
    return Math.min(count, limit);
  }

  private advance(count: number): boolean {
    const { head } = this;
    const seen = this.tickets.moveHead(head, count);
    this.head = seen === head ? (head + count * ONE_TICKET) | 0 : seen;
    return seen === head;
  }

  /** Copies `count` cells from `head` on, and returns the copies of those that are still queued, and so whole. */
  private copy(head: number, count: number): Int32Array[] {
    const copies = Array.from({ length: count }, (_, index) => {
      this.encoder.load(this.cells, this.offsetOf(head + index * ONE_TICKET));
      return this.encoder.save();
    });
    return copies.slice(Math.max(ticketsBetween(head, this.tickets.headAfterReads()), 0));
  }

  private decode(call: string, copy: Int32Array): T {
    this.encoder.load(copy, 0);
    return this.encoder.decode(call);
  }

  /** Decodes items up to the first that a codec refuses. If that is the very first, it is removed, as in `take`. */
  private decodeBatch(call: string, head: number, count: number): T[] {
    const copies = this.copy(head, count);
    const items: T[] = [];
    try {
      if (copies.length === count) for (const copy of copies) items.push(this.decode(call, copy));
    } catch (error) {
      if (items.length === 0 && this.tickets.moveHead(head, 1) === head) throw error;
    }
    return items;
  }

  /** Returns a typed copy of the first `count` items. */
  private checked(call: string, items: ArrayLike<number>, count: number): Numbers {
    const encoder = this.encoder as Encoder<unknown> as NumberEncoder;
    // It is taken for the length of the call, since reading `items` may run a getter that comes back here.
    const batch =
      this.batch && this.batch.length >= count ? this.batch : encoder.viewOf(new Int32Array(count * this.stride));
    this.batch = undefined;
    for (let i = 0; i < count; i++) {
      const item = items[i];
      encoder.check(call, item);
      batch[i] = item;
    }
    this.batch = batch;
    return batch.subarray(0, count);
  }

  private putNumbers(call: string, batch: Numbers, numbers: Numbers): number {
    const { tickets, claims } = this;
    const count = claims.claim(call, batch.length);
    if (count === 0) return 0;
    const cell = tickets.cellOf(claims.first);
    const mask = numbers.length - 1;
    if (count === batch.length && cell + count <= numbers.length) numbers.set(batch, cell);
    else for (let i = 0; i < count; i++) numbers[(cell + i) & mask] = batch[i];
    claims.publish(count);
    return count;
  }

  private readNumbers(count: number, numbers: Numbers): number[] {
    // Copying an array that already holds such numbers is much quicker than making one and changing its kind.
    // The fraction makes it an array of floats.
    if (this.blank.length < count) this.blank = Array.from({ length: count }, () => (this.stride === 1 ? 0 : 0.5));
    const items = this.blank.slice(0, count);
    const first = this.tickets.cellOf(this.head);
    const mask = numbers.length - 1;
    for (let i = 0; i < count; i++) items[i] = numbers[(first + i) & mask];
    return items;
  }
}

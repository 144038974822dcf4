/*
 * The items of a SharedQueue. The body is the arrays of `commonPlan` in `queue-parts.ts`, then one cell for each stamp, then
 * the store. HEAD is also the ticket of the first item.
 *
 * A consumer copies cells out, then moves HEAD past them. If that fails, another consumer took them, and a producer
 * may have been overwriting them; the copy is thrown away undecoded. So a dead consumer leaves nothing to repair,
 * unless it kept jobs for an `onLost`.
 * A dead producer's tickets are made void, and their cells, which may be half written, are never read.
 */

import { type Blocked, type Encoder, NOT_YET } from "@heapworks/concurrent-core";
import type { IsDead, Region } from "@heapworks/shared-memory/internal";
import type { ENDED } from "../../taken.js";
import { viewsOf } from "../layout.js";
import type { Dimensions, Settings } from "../settings.js";
import { ItemCells } from "../store/item-cells.js";
import { NO_BLOCK, storePlan } from "../store/runs.js";
import type { Claims } from "../tickets/claims.js";
import { type CommonPlan, commonPlan, type QueueParts, queueParts } from "../tickets/queue-parts.js";
import { cellsFor, ONE_TICKET, ticketsBetween } from "../tickets/ticket-numbers.js";
import { repairTickets } from "../tickets/ticket-repair.js";
import type { Tickets } from "../tickets/tickets.js";
import type { TransitWatch } from "../tickets/transit-watch.js";

type RingPlan = CommonPlan & Record<"cells" | "store", readonly [Int32ArrayConstructor, number]>;

export function ringPlan({ maxSize, stride, jobWords }: Dimensions): RingPlan {
  return { ...commonPlan(maxSize), cells: [Int32Array, cellsFor(maxSize) * stride], ...storePlan(jobWords) };
}

export class CellRing<T> {
  readonly parts: QueueParts;
  readonly cells: ItemCells<T>;
  /** A guess, which `advance` checks. */
  head = 0;
  private readonly tickets: Tickets;
  private readonly claims: Claims;
  private readonly transit: TransitWatch;
  private readonly lap: number;

  constructor(region: Region<Settings>, encoder: Encoder<T>) {
    const { settings } = region;
    const views = viewsOf(ringPlan(settings), region);
    this.parts = queueParts(views, settings, false);
    const { tickets } = this.parts;
    this.cells = new ItemCells(
      views,
      this.parts,
      settings,
      encoder,
      (ticket) => tickets.isClaimedSince(tickets.head(), ticket) && !tickets.isVoid(ticket),
    );
    this.tickets = tickets;
    this.claims = this.parts.claims;
    this.transit = this.parts.transit;
    this.lap = cellsFor(settings.maxSize);
  }

  /** Adds the staged item, unless the queue is full. Only a long item can meet another thread, and be `BUSY`. */
  put(call: string): true | Blocked {
    return this.cells.isStagedLong ? this.putLong(call) : this.putIn(call, NO_BLOCK);
  }

  /** Like `put`, for a call that waits. It throws if no room can ever be made. */
  putOrWait(call: string): true | Blocked {
    const outcome = this.put(call);
    if (outcome === NOT_YET && (this.tickets.pause.staysFull || this.cells.isStagedLong)) this.checkNotStuck(call);
    return outcome;
  }

  checkNotStuck(call: string): void {
    this.transit.check(call, this.tickets.head());
  }

  /** Removes the first item and stages it. */
  take(call: string): true | Blocked | typeof ENDED {
    for (;;) {
      const ready = this.ready(call);
      if (ready !== true) return ready;
      this.cells.load(this.tickets.cellOf(this.head));
      if (this.advance(1)) return true;
    }
  }

  /** Like `take`, but it keeps the item for `onLost`, and returns the block that has it. */
  takeAndKeep(call: string): number | Blocked | typeof ENDED {
    const { cells, tickets } = this;
    for (;;) {
      this.head = tickets.head();
      const ready = this.ready(call);
      if (ready !== true) return ready;
      const cell = tickets.cellOf(this.head);
      cells.load(cell);
      const block = cells.keep(call, cell, NaN, () => tickets.headAfterReads() === this.head);
      if (block === NO_BLOCK) continue;
      if (typeof block !== "number" || this.advance(1)) return block;
      cells.jobs.end(block);
    }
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

  repair(isDead: IsDead): boolean {
    return (
      this.cells.jobs.repair(isDead) && repairTickets(this.parts, isDead, (ticket) => this.tickets.makeVoid(ticket))
    );
  }

  /** Returns true if the item at the guessed head looks ready, or else why there is none. */
  ready(call: string): true | Blocked | typeof ENDED {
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

  /** Returns how many items from `head` on are ready, up to `max`. */
  countReady(head: number, max: number): number {
    const { lap } = this;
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

  /** Lets `count` items leave if the guessed head is right, and returns whether it was. */
  advance(count: number): boolean {
    const { head } = this;
    const words = this.cells.isSized ? this.storeWordsFrom(head, count) : 0;
    const seen = this.tickets.moveHead(head, count);
    this.head = seen === head ? (head + count * ONE_TICKET) | 0 : seen;
    if (seen === head && words > 0) this.cells.store.itemsLeft(words);
    return seen === head;
  }

  private storeWordsFrom(head: number, count: number): number {
    let words = 0;
    for (let i = 0; i < count; i++) words += this.cells.storeWordsAt(this.tickets.cellOf(head + i * ONE_TICKET));
    return words;
  }

  private putLong(call: string): true | Blocked {
    return this.cells.withStowed(call, (block) => this.putIn(call, block));
  }

  private putIn(call: string, block: number): true | typeof NOT_YET {
    const { claims } = this;
    if (claims.claim(call, 1) === 0) return NOT_YET;
    this.cells.fill(this.tickets.cellOf(claims.first), claims.first, block);
    claims.publish(1);
    return true;
  }
}

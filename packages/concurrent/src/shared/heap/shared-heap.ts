/*
 * The items of a SharedPriorityQueue. Each sits still in one of `maxSize` slots, which are its item cells, and a heap
 * orders the slot numbers.
 *
 *   the arrays of `commonPlan` in `queue-parts.ts`
 *   lock            the spin lock, which guards the arrays below, except the slot of a claimed ticket
 *   state           SIZE of the heap; INTAKE, the first ticket that is not in it yet
 *   slotOf          for each ticket's cell, the slot that the ticket's producer fills
 *   priorities, cells   by slot, written by the producer before it publishes
 *   keys, ids, positions, arrivals, nextArrival   the heap, as heap-core's `StableIdHeap` has it
 *   byItem, byPriority   as in `slot-index.ts`
 *   longTickets     by slot, the ticket of the long item there, with HAS_TICKET, or 0. It keeps that item's block in use.
 *   the store
 *
 * Producers do not take this lock. Each holder begins by moving every claimed ticket into the heap, so order is strict.
 *
 * To remove items, the holder copies out what it needs, hands their slots to the tickets that the new room will
 * allow, moves HEAD, and only then mends the heap. Moving HEAD fails if a producer has found the queue full since the
 * lock was taken: that producer saw items that the holder has not, so the holder must choose again.
 * `heap-repair.ts` relies on that order.
 */

import { type Blocked, BUSY, type Encoder, floatViews, hashWords, NOT_YET } from "@heapworks/concurrent-core";
import { isFew, StableIdHeap } from "@heapworks/heap-core/internal";
import {
  holderOf,
  holdIdOf,
  RENEW_EVERY,
  type Region,
  releaseSpinLock,
  renewSpinLock,
  type ThisThread,
  thisThread,
  trySpinLock,
  Watchdog,
  yieldToWaiter,
} from "@heapworks/shared-memory/internal";
import { type Views, viewsOf } from "../layout.js";
import type { Dimensions, Settings } from "../settings.js";
import { ItemCells } from "../store/item-cells.js";
import { HAS_TICKET, NO_BLOCK, storePlan } from "../store/runs.js";
import type { Claims } from "../tickets/claims.js";
import { type CommonPlan, commonPlan, type QueueParts, queueParts } from "../tickets/queue-parts.js";
import { cellsFor, ONE_TICKET, ticketsBetween } from "../tickets/ticket-numbers.js";
import type { Tickets } from "../tickets/tickets.js";
import type { TransitWatch } from "../tickets/transit-watch.js";
import { SlotIndex, slotIndexWords } from "./slot-index.js";

export interface HeapSettings extends Settings {
  sign: number;
  seed: number;
}

const SIZE = 0;
export const INTAKE = 1;
// Offsets in `lock`, after the spin lock's two words.
/** Not 0 while a thread waits for the lock. */
const WANTED = 2;
/** Not 0 while a dead producer's ticket may be left to discard. */
export const ABANDONED = 3;
/** The cells of Infinity that the sifts need after the last key. */
const KEY_PADDING = 3;
/** A promise that waits for the lock looks again within this time. */
const LONGEST_POLL_MS = 25;

type HeapPlan = CommonPlan &
  Record<
    "lock" | "state" | "slotOf" | "cells" | "ids" | "positions" | "byItem" | "byPriority" | "longTickets" | "store",
    readonly [Int32ArrayConstructor, number]
  > &
  Record<"priorities" | "keys" | "arrivals" | "nextArrival", readonly [Float64ArrayConstructor, number]>;

export function heapPlan({ maxSize, stride, jobWords }: Dimensions): HeapPlan {
  return {
    ...commonPlan(maxSize),
    lock: [Int32Array, 4],
    state: [Int32Array, 2],
    slotOf: [Int32Array, cellsFor(maxSize)],
    priorities: [Float64Array, maxSize],
    cells: [Int32Array, maxSize * stride],
    keys: [Float64Array, maxSize + KEY_PADDING],
    ids: [Int32Array, maxSize],
    positions: [Int32Array, maxSize],
    arrivals: [Float64Array, maxSize],
    nextArrival: [Float64Array, 1],
    byItem: [Int32Array, slotIndexWords(maxSize)],
    byPriority: [Int32Array, slotIndexWords(maxSize)],
    longTickets: [Int32Array, maxSize],
    ...storePlan(jobWords),
  };
}

/** Everything but `put`, `checkNotStuck`, `lock`, `tryIntake`, `yieldToWaiter` and `format` needs the lock. */
export class SharedHeap<T> {
  readonly parts: QueueParts;
  readonly cells: ItemCells<T>;
  readonly tickets: Tickets;
  private readonly claims: Claims;
  private readonly transit: TransitWatch;
  readonly ids: Int32Array;
  readonly arrivals: Float64Array;
  /** Sifts over the shared arrays. Its counters are this handle's copies, which a holder of the lock loads and stores. */
  readonly order: StableIdHeap;
  readonly views: Views<HeapPlan>;
  private readonly settings: HeapSettings;
  private readonly encoder: Encoder<T>;
  private readonly watchdog: Watchdog;
  private readonly thread: ThisThread = thisThread();
  private readonly byItem: SlotIndex;
  private readonly byPriority: SlotIndex;
  /** HEAD, as it was before this holder took in the tickets. */
  private head = 0;

  constructor(region: Region<HeapSettings>, encoder: Encoder<T>) {
    const { settings } = region;
    const { maxSize, seed, lockTimeout } = settings;
    const views = viewsOf(heapPlan(settings), region);
    const { priorities, longTickets } = views;
    this.parts = queueParts(views, settings, true);
    this.tickets = this.parts.tickets;
    this.claims = this.parts.claims;
    this.transit = this.parts.transit;
    const { keys, ids, positions, arrivals } = views;
    this.order = Object.assign(new StableIdHeap(settings.sign), { keys, ids, positions, arrivals });
    this.ids = ids;
    this.arrivals = arrivals;
    this.views = views;
    this.settings = settings;
    this.encoder = encoder;
    this.watchdog = new Watchdog(lockTimeout);

    const cells = new ItemCells(
      views,
      this.parts,
      settings,
      encoder,
      (ticket, slot) => Atomics.load(longTickets, slot) === ticket,
    );
    this.cells = cells;
    this.byItem = new SlotIndex(views.byItem, maxSize, {
      hash: (slot) => cells.hashAt(slot, seed),
      same: (a, b) => cells.areSame(a, b),
    });
    this.byPriority = new SlotIndex(views.byPriority, maxSize, {
      hash: (slot) => hashPriority(priorities[slot], seed),
      same: (a, b) => priorities[a] === priorities[b],
    });
  }

  get size(): number {
    return this.order.size;
  }

  /** Prepares a new buffer, before any other thread has it. */
  format(): void {
    this.views.keys.fill(Infinity);
    this.views.positions.fill(-1);
    for (let slot = 0; slot < this.settings.maxSize; slot++) this.views.slotOf[slot] = slot;
  }

  /** Adds the staged item, unless the queue is full. It throws if no room can ever be made. */
  put(call: string, priority: number): true | Blocked {
    const { cells } = this;
    const isLong = cells.isStagedLong;
    const outcome = isLong
      ? cells.withStowed(call, (block) => this.putIn(call, priority, block))
      : this.putIn(call, priority, NO_BLOCK);
    if (outcome === NOT_YET && (isLong || this.tickets.pause.staysFull)) this.checkNotStuck(call);
    return outcome;
  }

  /** Like `put`, but returns `BUSY` if there are items that the heap has not seen, which might equal this one. */
  putNext(call: string, priority: number): true | Blocked {
    const intake = this.views.state[INTAKE];
    if (this.claims.readRoom(call) === 0) return this.tickets.tail() === intake ? NOT_YET : BUSY;
    const put = (block: number): true | Blocked =>
      this.claims.claimExactly(intake) ? this.fill(priority, block) : BUSY;
    return this.cells.isStagedLong ? this.cells.withStowed(call, put) : put(NO_BLOCK);
  }

  /** Takes the lock, and every claimed ticket into the heap. If it returns anything but `true`, it holds nothing. */
  lock(call: string): true | Blocked {
    const hold = this.tryLock();
    if (hold !== 0) return this.watchdog.busyOrThrow(call, hold);
    if (this.takeIn()) return true;
    const ticket = this.views.state[INTAKE];
    this.unlock();
    return this.transit.busyOrThrow(call, ticket);
  }

  /** Takes every claimed ticket into the heap, unless another thread is in the way. It needs no lock, and never throws. */
  tryIntake(): boolean {
    if (this.tryLock() !== 0) return false;
    const isDone = this.takeIn();
    this.unlock();
    return isDone;
  }

  /** Called before a long hold, with no lock held. */
  yieldToWaiter(): void {
    yieldToWaiter(this.views.lock, WANTED, LONGEST_POLL_MS);
  }

  /** Frees a slot that has been taken in but has no item, and so is in neither the heap nor an index. */
  discard(slot: number): void {
    do {
      this.head = this.tickets.head();
      this.handOver(slot, 0);
    } while (this.tickets.moveHead(this.head, 1) !== this.head);
    this.releaseBlock(slot);
  }

  /**
   * Lets the store reuse the block of a long item that has left `slot`. HEAD has moved, so a producer may have put another
   * there already, whose ticket the heap has not yet taken in.
   */
  releaseBlock(slot: number): void {
    const { longTickets, state } = this.views;
    const ticket = longTickets[slot];
    if (ticket !== 0 && !this.tickets.isClaimedSince(state[INTAKE], ticket))
      Atomics.compareExchange(longTickets, slot, ticket, 0);
  }

  dropIndexes(): void {
    this.byItem.drop();
    this.byPriority.drop();
  }

  unlock(): void {
    this.views.state[SIZE] = this.order.size;
    this.views.nextArrival[0] = this.order.nextArrival;
    releaseSpinLock(this.views.lock, 0);
  }

  renew(): void {
    renewSpinLock(this.views.lock, 0);
  }

  /** Stages the item in `slot`, and returns its priority. */
  load(slot: number): number {
    this.cells.load(slot);
    return this.priorityOf(slot);
  }

  priorityOf(slot: number): number {
    return this.views.priorities[slot];
  }

  /** Returns the oldest slot that holds the staged item, or -1. */
  findItem(): number {
    return this.built(this.byItem).find(this.encoder.hash(this.settings.seed), (slot) => this.cells.holdsStaged(slot));
  }

  hasPriority(priority: number): boolean {
    const matches = (slot: number): boolean => this.priorityOf(slot) === priority;
    return this.built(this.byPriority).find(hashPriority(priority, this.settings.seed), matches) >= 0;
  }

  move(slot: number, priority: number): void {
    this.byPriority.delete(slot);
    this.views.priorities[slot] = priority;
    this.byPriority.add(slot);
    this.order.place(slot, priority);
  }

  /** Removes one item, unless the choice must be made again. */
  remove(slot: number): boolean {
    const words = this.cells.storeWordsAt(slot);
    this.handOver(slot, 0);
    if (this.tickets.moveHead(this.head, 1) !== this.head) return false;
    this.forget(slot);
    this.cells.store.itemsLeft(words);
    return true;
  }

  /** Removes all of `slots`, unless the choice must be made again. */
  removeAll(slots: readonly number[]): boolean {
    const words = slots.reduce((sum, slot) => sum + this.cells.storeWordsAt(slot), 0);
    for (const [index, slot] of slots.entries()) this.handOver(slot, index);
    if (slots.length > 0 && this.tickets.moveHead(this.head, slots.length) !== this.head) return false;
    this.each(slots, (slot) => this.forget(slot));
    this.cells.store.itemsLeft(words);
    return true;
  }

  /** Returns the slots in use, the last of the heap first, which is the cheapest order to remove them in. */
  slots(): number[] {
    return Array.from(this.ids.subarray(0, this.size)).reverse();
  }

  /** Returns slots among which the first `count` items are. A few cost little. */
  candidates(count: number): number[] {
    return isFew(count, this.size) ? this.order.leading(count).map((position) => this.ids[position]) : this.slots();
  }

  /** Visits `slots`, however many, without other threads taking this one for stopped. */
  each(slots: readonly number[], visit: (slot: number) => void): void {
    for (let i = 0; i < slots.length; i++) {
      if (i % RENEW_EVERY === 0 || this.cells.isLongAt(slots[i])) this.renew();
      visit(slots[i]);
    }
  }

  private putIn(call: string, priority: number, block: number): true | typeof NOT_YET {
    return this.claims.claim(call, 1) === 0 ? NOT_YET : this.fill(priority, block);
  }

  private fill(priority: number, block: number): true {
    const { tickets, claims, views } = this;
    const slot = views.slotOf[tickets.cellOf(claims.first)];
    views.priorities[slot] = priority;
    if (block !== NO_BLOCK) Atomics.store(views.longTickets, slot, claims.first | HAS_TICKET);
    this.cells.fill(slot, claims.first, block);
    claims.publish(1);
    return true;
  }

  /** Throws once the thread that consumers must wait for has stopped for too long. */
  checkNotStuck(call: string): void {
    const { lock } = this.views;
    if (holderOf(lock, 0) !== 0) this.watchdog.busyOrThrow(call, holdIdOf(lock, 0));
    else this.transit.check(call, this.views.state[INTAKE]);
  }

  private tryLock(): number {
    const { lock, state, nextArrival } = this.views;
    const hold = trySpinLock(lock, 0, this.thread.id);
    lock[WANTED] = hold;
    if (hold !== 0) return hold;
    this.order.size = state[SIZE];
    this.order.nextArrival = nextArrival[0];
    return 0;
  }

  /** Returns false on reaching a ticket in transit. */
  private takeIn(): boolean {
    const { tickets, views } = this;
    const { state } = views;
    this.head = tickets.head();
    for (let left = ticketsBetween(state[INTAKE], tickets.tail()); left > 0; left--) {
      const ticket = state[INTAKE];
      if (tickets.readyFrom(ticket) <= 0) return false;
      if (left % RENEW_EVERY === 0) this.renew();
      const slot = views.slotOf[tickets.cellOf(ticket)];
      if (Number.isNaN(views.priorities[slot])) {
        state[INTAKE] = ticket + ONE_TICKET;
        this.discard(slot);
        // HEAD has moved, so it and then TAIL are read again.
        this.head = tickets.head();
        left = ticketsBetween(ticket, tickets.tail());
        continue;
      }
      this.order.place(slot, views.priorities[slot]);
      this.byItem.add(slot);
      this.byPriority.add(slot);
      state[INTAKE] = ticket + ONE_TICKET;
    }
    return true;
  }

  private handOver(slot: number, index: number): void {
    this.views.slotOf[this.tickets.cellOf(this.head + (this.settings.maxSize + index) * ONE_TICKET)] = slot;
  }

  private forget(slot: number): void {
    const { order } = this;
    if (slot === this.ids[0]) {
      order.sink(0, order.size - 1, order.size - 1);
      order.release(slot);
    } else {
      order.remove(slot);
    }
    this.byItem.delete(slot);
    this.byPriority.delete(slot);
    this.releaseBlock(slot);
  }

  private byArrival(): number[] {
    let comparisons = 0;
    return this.slots().sort((a, b) => {
      if (++comparisons % RENEW_EVERY === 0) this.renew();
      return this.arrivals[a] - this.arrivals[b];
    });
  }

  private built(index: SlotIndex): SlotIndex {
    if (index.isBuilt) return index;
    index.start();
    this.each(this.byArrival(), (slot) => index.add(slot));
    return index;
  }
}

function hashPriority(priority: number, seed: number): number {
  const [float, halves] = floatViews();
  // Adding 0 turns -0 into 0, which it equals.
  float[0] = priority + 0;
  return hashWords(halves, 0, 2, seed);
}

/*
 * The items of a SharedPriorityQueue. Each sits still in one of `maxSize` slots, and a heap orders the slot numbers.
 *
 *   the arrays of `commonPlan` in `queue-parts.ts`
 *   lock            the spin lock, which guards the arrays below, except the slot of a claimed ticket
 *   state           SIZE of the heap; INTAKE, the first ticket that is not in it yet
 *   slotOf          for each ticket's cell, the slot that the ticket's producer fills
 *   priorities, cells   by slot, written by the producer before it publishes
 *   keys, ids, positions, arrivals, nextArrival   the heap, as heap-core's `StableIdHeap` has it
 *   byItem, byPriority   as in `slot-index.ts`
 *
 * Producers take no lock. Each holder of the lock begins by moving every claimed ticket into the heap, so order is
 * strict.
 *
 * To remove items, the holder copies out what it needs, hands their slots to the tickets that the new room will
 * allow, moves HEAD, and only then mends the heap. Moving HEAD fails if a producer has found the queue full since the
 * lock was taken: that producer saw items that the holder has not, so the holder must choose again.
 * `heap-repair.ts` relies on that order.
 */

import { type Blocked, BUSY, type Encoder, hashWords, NOT_YET, sizedWords } from "@heapworks/concurrent-core";
import { isFew, StableIdHeap } from "@heapworks/heap-core/internal";
import {
  holderOf,
  holdIdOf,
  type Region,
  releaseSpinLock,
  renewSpinLock,
  type ThisThread,
  thisThread,
  trySpinLock,
  Watchdog,
  yieldToWaiter,
} from "@heapworks/shared-memory/internal";
import type { Claims } from "./claims.js";
import { bytesOf, type Views, viewsOf } from "./layout.js";
import { type CommonPlan, commonPlan, type QueueParts, queueParts } from "./queue-parts.js";
import type { Settings } from "./settings.js";
import { SlotIndex, slotIndexWords } from "./slot-index.js";
import { cellsFor, ONE_TICKET, ticketsBetween } from "./ticket-numbers.js";
import type { Tickets } from "./tickets.js";
import type { TransitWatch } from "./transit-watch.js";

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
/** A long hold renews the lock after this many entries. */
export const RENEW_EVERY = 4096;

type HeapPlan = CommonPlan &
  Record<
    "lock" | "state" | "slotOf" | "cells" | "ids" | "positions" | "byItem" | "byPriority",
    readonly [Int32ArrayConstructor, number]
  > &
  Record<"priorities" | "keys" | "arrivals" | "nextArrival", readonly [Float64ArrayConstructor, number]>;

function planOf({ maxSize, stride }: Settings): HeapPlan {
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
  };
}

export function sharedHeapBytes(settings: Settings): number {
  return bytesOf(planOf(settings));
}

/** Everything but `put`, `noRoom`, `lock`, `tryIntake`, `yieldToWaiter` and `format` needs the lock. */
export class SharedHeap<T> {
  readonly parts: QueueParts;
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
    const { maxSize, stride, seed, lockTimeout } = settings;
    const views = viewsOf(planOf(settings), region);
    const { cells, priorities } = views;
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

    const wordsAt = (slot: number): number => encoder.fixedWords || sizedWords(cells[slot * stride]);
    this.byItem = new SlotIndex(views.byItem, maxSize, {
      hash: (slot) => hashWords(cells, slot * stride, wordsAt(slot), seed),
      same: (a, b) => {
        for (let i = wordsAt(a) - 1; i >= 0; i--) if (cells[a * stride + i] !== cells[b * stride + i]) return false;
        return true;
      },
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

  /** Adds the staged item, unless the queue is full. */
  put(call: string, priority: number): boolean {
    if (this.claims.claim(call, 1) === 0) return false;
    this.fill(priority);
    return true;
  }

  /** Like `put`, but returns `BUSY` if there are items that the heap has not seen, which might equal this one. */
  putNext(call: string, priority: number): boolean | typeof BUSY {
    if (this.claims.readRoom(call) === 0) return this.tickets.tail() === this.views.state[INTAKE] ? false : BUSY;
    if (!this.claims.claimExactly(this.views.state[INTAKE])) return BUSY;
    this.fill(priority);
    return true;
  }

  /** What a put that waits returns when there is no room. It throws if none can ever be made. */
  noRoom(call: string): typeof NOT_YET {
    if (!this.tickets.pause.staysFull) return NOT_YET;
    const { lock } = this.views;
    if (holderOf(lock, 0) !== 0) this.watchdog.busyOrThrow(call, holdIdOf(lock, 0));
    else this.transit.check(call, this.views.state[INTAKE]);
    return NOT_YET;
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
    this.encoder.load(this.views.cells, slot * this.settings.stride);
    return this.priorityOf(slot);
  }

  priorityOf(slot: number): number {
    return this.views.priorities[slot];
  }

  /** Returns the oldest slot that holds the staged item, or -1. */
  findItem(): number {
    const { encoder, views, settings } = this;
    const matches = (slot: number): boolean => encoder.matches(views.cells, slot * settings.stride);
    return this.built(this.byItem).find(encoder.hash(settings.seed), matches);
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
    this.handOver(slot, 0);
    if (this.tickets.moveHead(this.head, 1) !== this.head) return false;
    this.forget(slot);
    return true;
  }

  /** Removes all of `slots`, unless the choice must be made again. */
  removeAll(slots: readonly number[]): boolean {
    for (const [index, slot] of slots.entries()) this.handOver(slot, index);
    if (slots.length > 0 && this.tickets.moveHead(this.head, slots.length) !== this.head) return false;
    this.each(slots, (slot) => this.forget(slot));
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
      if (i % RENEW_EVERY === 0) this.renew();
      visit(slots[i]);
    }
  }

  private fill(priority: number): void {
    const { tickets, claims, views } = this;
    const slot = views.slotOf[tickets.cellOf(claims.first)];
    views.priorities[slot] = priority;
    this.encoder.store(views.cells, slot * this.settings.stride);
    claims.publish(1);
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

let priorityBits: [Float64Array, Int32Array] | undefined;

function hashPriority(priority: number, seed: number): number {
  if (!priorityBits) {
    const buffer = new ArrayBuffer(8);
    priorityBits = [new Float64Array(buffer), new Int32Array(buffer)];
  }
  // Adding 0 turns -0 into 0, which it equals.
  priorityBits[0][0] = priority + 0;
  return hashWords(priorityBits[1], 0, 2, seed);
}

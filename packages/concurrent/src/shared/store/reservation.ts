/*
 * Keeps small items from taking, for ever, the room that a large one is waiting for. A handle whose enqueue has to wait
 * for bytes draws a number. The oldest number reserves what its item needs, and the other handles leave that much free.
 *
 *   NUMBERS  the last number that was drawn. Numbers are odd, and wrap.
 *   HOLDER   the number that has the reservation, or 0
 *   WANTED   the words that it reserves
 *   RENEWED  when it last did so, in the low bits of `Date.now()`
 *
 * Each look of a waiter writes the last three again, so a race between two is mended at the next look, and needs no lock.
 * A reservation that is not renewed lapses, which frees that of a dead thread.
 *
 * Only consumers make room, so it must not stop those that enqueue as they work. It does not hold back a waiter that took
 * the last item, and is lifted for a time when items stop leaving; see `giving-way.ts`.
 */
import type { Tickets } from "../tickets/tickets.js";
import { GivingWay } from "./giving-way.js";
import { RESERVATION } from "./runs.js";

const NUMBERS: number = RESERVATION;
const HOLDER: number = RESERVATION + 1;
const WANTED: number = RESERVATION + 2;
const RENEWED: number = RESERVATION + 3;

/** A waiter looks at least four times in this many milliseconds. */
const LAPSE_MS = 1000;

export class Reservation {
  private readonly words: Int32Array;
  private readonly tickets: Tickets;
  private readonly lockTimeout: number;
  /** This handle's number, or 0 if it is not waiting for bytes. */
  private number = 0;
  private givingWay: GivingWay | undefined = undefined;

  constructor(words: Int32Array, tickets: Tickets, lockTimeout: number) {
    this.words = words;
    this.tickets = tickets;
    this.lockTimeout = lockTimeout;
  }

  get isWaiting(): boolean {
    return this.number !== 0;
  }

  /** Returns the words that this handle must leave free for another. */
  heldBack(): number {
    if (!this.isBehindHolder() || (this.isWaiting && this.tickets.movedHeadLast())) return 0;
    return Atomics.load(this.words, WANTED);
  }

  /** Called at each look of this handle's first waiter, which needs `wanted` words. */
  renew(wanted: number): void {
    const { words } = this;
    this.number ||= Atomics.add(words, NUMBERS, 2) | 1;
    this.givingWay ??= new GivingWay(this.lockTimeout);
    if (this.givingWay.isDue(this.tickets.head())) {
      this.lift();
    } else if (!this.isBehindHolder()) {
      Atomics.store(words, WANTED, wanted);
      Atomics.store(words, RENEWED, Date.now());
      Atomics.store(words, HOLDER, this.number);
    }
  }

  /** Hears that the waiter has got in, or given up. */
  end(): void {
    if (this.isWaiting) this.lift();
    this.number = 0;
    this.givingWay = undefined;
  }

  /** Drops whichever reservation there is. A living waiter makes its own again. */
  drop(): void {
    Atomics.store(this.words, HOLDER, 0);
  }

  private lift(): void {
    if (Atomics.compareExchange(this.words, HOLDER, this.number, 0) === this.number) this.tickets.roomSignal.raise();
  }

  private isBehindHolder(): boolean {
    const holder = Atomics.load(this.words, HOLDER);
    if (holder === 0 || (this.isWaiting && ((holder - this.number) | 0) >= 0)) return false;
    return Math.abs((Date.now() - Atomics.load(this.words, RENEWED)) | 0) < LAPSE_MS;
  }
}

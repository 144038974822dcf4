/*
 * Handoff for the locks, so that a handle which unlocks and locks again at once starves nobody. It is what Go's mutex
 * calls starvation mode.
 *
 *   CLAIM    0, or the waiter who goes next: its rank, whether it is a reader, and when it last looked
 *   RANKS    counts up; a waiter draws one once it has waited for HANDOFF_AFTER_MS
 *
 * Until a waiter has drawn a rank, whoever finds the lock free takes it, which is fastest. After that the waiter with
 * the lowest rank has the claim, and the others hold back until it has had the lock. It renews the claim at every
 * look. The claim lapses without that, so a waiter that is terminated or busy shuts nobody out for long. A claim
 * decides only the order: the lock's own words keep holders apart.
 */
import { perThread } from "../threads/per-thread.js";
import { now } from "../waiting/clock.js";
import { RECHECK_MS, type Signal } from "../waiting/signal.js";

const CLAIM = 0;
const RANKS = 1;
export const HANDOFF_WORDS = 2;
/** Handing over costs a wake-up, so it starts only after a wait that is much longer than one. */
const HANDOFF_AFTER_MS = 1;

/** What a handle waits as. Readers share the lock, and the other two hold it alone. */
export type Role = "mutex" | "reader" | "writer";

// The fields of CLAIM, from its highest bits down.
const RANK_SHIFT = 16;
/** Keeps a claim from being 0. */
const MADE = 0x8000;
const BY_READER = 0x4000;
/** When the waiter last looked, in ticks of Date.now(), the one clock that threads share. */
const TIME = 0x3fff;
const BITS_ABOVE_TIME = 18;
const TICK_MS = 64;
const LAPSE_MS: number = 4 * RECHECK_MS;

/** One handle's standing among those who wait to read, or to hold the lock alone. */
export class Handoff {
  private readonly words: Int32Array;
  private readonly signal: Signal;
  private readonly readerBit: number;
  private readonly handoffAfterMs: number;
  private waitingSince = NaN;
  /** Its rank as CLAIM has it, with MADE; 0 until it has drawn one. */
  private rank = 0;
  /** The last claim that it saw, and since when. Under fake timers, only that shows a claim to be old. */
  private seen = 0;
  private seenSince = 0;

  constructor(words: Int32Array, signal: Signal, role: Role) {
    this.words = words;
    this.signal = signal;
    this.readerBit = role === "reader" ? BY_READER : 0;
    // Overlapping readers would never leave the lock free, so a writer holds them back at once.
    this.handoffAfterMs = role === "writer" ? 0 : HANDOFF_AFTER_MS;
  }

  /**
   * Whether no claim stands ahead of this one. A call that blocks ignores waiters that cannot run meanwhile:
   * its handle's `sibling`, and unless it is a reader, any other on this thread.
   */
  mayGo(blocks: boolean, sibling: Handoff | undefined): boolean {
    const claim = Atomics.load(this.words, CLAIM);
    if (claim === 0 || (claim & this.readerBit) !== 0 || !this.isBehind(claim)) return true;
    return blocks && [sibling, ...(this.readerBit ? [] : claimants())].some((waiter) => waiter?.made(claim));
  }

  /** Notes that it did not get the lock, and makes or renews the claim if it may. */
  missed(): void {
    if (this.rank === 0) {
      const time = now();
      if (!(this.waitingSince <= time)) this.waitingSince = time;
      if (time - this.waitingSince < this.handoffAfterMs) return;
      this.rank = (Atomics.add(this.words, RANKS, 1) << RANK_SHIFT) | MADE;
      claimants().add(this);
    }
    const claim = Atomics.load(this.words, CLAIM);
    if (!this.isBehind(claim)) Atomics.compareExchange(this.words, CLAIM, claim, this.rank | this.readerBit | tick());
  }

  /** Notes that it has the lock, or has given up. */
  ended(): void {
    this.waitingSince = NaN;
    if (this.rank === 0) return;
    const claim = Atomics.load(this.words, CLAIM);
    // Waking the others lets the oldest of them make the next claim.
    if (this.made(claim) && Atomics.compareExchange(this.words, CLAIM, claim, 0) === claim) this.signal.raise();
    this.rank = 0;
    claimants().delete(this);
  }

  /** Drops the claim, which may be a dead thread's. A living waiter makes it again. */
  dropClaim(): void {
    Atomics.store(this.words, CLAIM, 0);
  }

  /** Other installed versions call it by this name. */
  private made(claim: number): boolean {
    return this.rank !== 0 && rankOf(claim) === this.rank;
  }

  private isBehind(claim: number): boolean {
    if (claim === 0) return false;
    if (claim !== this.seen) [this.seen, this.seenSince] = [claim, now()];
    if (Math.abs(ticksSince(claim)) > LAPSE_MS / TICK_MS || now() - this.seenSince > LAPSE_MS) {
      Atomics.compareExchange(this.words, CLAIM, claim, 0);
      return false;
    }
    return this.rank === 0 || ((this.rank - rankOf(claim)) | 0) > 0;
  }
}

/** Returns a claim's rank, with MADE. */
function rankOf(claim: number): number {
  return claim & ~(TIME | BY_READER);
}

/** The shifts keep the bits of TIME with their sign, so the result is small also where the ticks wrap. */
function ticksSince(claim: number): number {
  return ((tick() - claim) << BITS_ABOVE_TIME) >> BITS_ABOVE_TIME;
}

function tick(): number {
  return (Date.now() / TICK_MS) & TIME;
}

/** This thread's waiters that have a rank. Other installed versions put theirs here too; see `per-thread.ts`. */
function claimants(): Set<Handoff> {
  return perThread("claimants", () => new Set());
}

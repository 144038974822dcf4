/*
 * The words with which a Mutex and an RwLock start:
 *
 *   OWNER         the id of the thread that holds the lock alone, or 0. The compare-exchange that takes it names the
 *                 holder.
 *   OWNER_DIED    1 from the repair of a dead holder until a later holder's `repair` has returned. Holders write it.
 *   FREED_SIGNAL  raised when the lock comes free, and when a claim ends
 *   HANDOFF       the words of `handoff.ts`
 *
 * A supervisor takes the lock over from a dead owner by a compare-exchange, so it is repaired once, and sets OWNER_DIED
 * before it lets go, so no later holder can miss the mark. A holder that dies in its `repair` leaves the mark as it
 * was.
 */
import type { IsDead } from "../recovery/recovery.js";
import { type ThisThread, thisThread } from "../threads/this-thread.js";
import { Signal } from "../waiting/signal.js";
import { HANDOFF_WORDS, Handoff, type Role } from "./handoff.js";

const OWNER = 0;
const OWNER_DIED = 1;
const FREED_SIGNAL = 2;
const HANDOFF = 3;
export const LOCK_WORDS: number = HANDOFF + HANDOFF_WORDS;

/** One handle's way to hold a lock alone. */
export class ExclusiveHold {
  readonly freed: Signal;
  /** Whether this handle holds it. */
  isHeld = false;
  private readonly words: Int32Array;
  private readonly thread: ThisThread = thisThread();

  constructor(words: Int32Array) {
    this.words = words;
    this.freed = new Signal(words, FREED_SIGNAL);
  }

  get owner(): number {
    return Atomics.load(this.words, OWNER);
  }

  /** It is read under the lock. */
  get ownerDied(): boolean {
    return this.words[OWNER_DIED] !== 0;
  }

  makeHandoff(role: Role): Handoff {
    return new Handoff(this.words.subarray(HANDOFF), this.freed, role);
  }

  tryAcquire(): boolean {
    if (Atomics.compareExchange(this.words, OWNER, 0, this.thread.id) !== 0) return false;
    this.isHeld = true;
    return true;
  }

  release(): void {
    this.isHeld = false;
    Atomics.store(this.words, OWNER, 0);
    this.freed.raise();
  }

  markRepaired(): void {
    this.words[OWNER_DIED] = 0;
  }

  /** Frees the lock if its owner is dead, and wakes everyone, since a thread can die before it signals. */
  repair(isDead: IsDead): true {
    const { owner, words } = this;
    if (isDead(owner) && Atomics.compareExchange(words, OWNER, owner, this.thread.id) === owner) {
      Atomics.store(words, OWNER_DIED, 1);
      Atomics.store(words, OWNER, 0);
    }
    this.makeHandoff("mutex").dropClaim();
    this.freed.raise();
    this.freed.wakeAll();
    return true;
  }
}

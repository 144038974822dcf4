/*
 * A writer holds its key's shard. Whoever needs the whole table takes every shard, in ascending order. Nobody else
 * waits while holding one, so there is no deadlock.
 *
 * A reader holds nothing. It reads, and believes what it read only if its shard's lock word is still the even number
 * that it last saw, as with a sequence lock. What it last saw may be from an earlier call, which saves a load.
 *
 * Where a slot is one word, an addition or a deletion that moves no other key is one store, which cannot mislead a
 * reader. There readers watch MOVES instead, and so keep off the cache line that every writer takes.
 */
import {
  backOff,
  checkPatience,
  holderOf,
  type IsDead,
  patienceOfThread,
  perThread,
  releaseSpinLock,
  renewSpinLock,
  type ThisThread,
  takeOverSpinLock,
  thisThread,
  trySpinLock,
  Watchdog,
  yieldToWaiter,
} from "@heapworks/shared-memory/internal";
import { HOLE, lockOf, MOVES, type Settings, STUCK, WANTED } from "./layout.js";

/** Long work under a lock shows that it is alive after about this many words or slots. */
export const RENEW_WORDS = 65_536;

const LONGEST_BACK_OFF_MS = 3;
/** The bytes on each side of the fence's word, which keep it off any other thread's cache line. */
const FENCE_PADDING = 128;
/** Added for each shard, it makes the id of a hold differ between shards. */
const HOLD_IDS = 2 ** 32;

export class ShardLocks {
  readonly shards: number;
  private readonly control: Int32Array;
  private readonly watchdog: Watchdog;
  /** The offset of the word that readers watch. */
  private readonly watched: number;
  private readonly seen: Int32Array;
  private readonly thread: ThisThread = thisThread();
  private movingAll = false;
  private sinceRenewal = 0;
  /** x86 keeps reads in order, and writes too. Elsewhere, an exchange on this word of our own does it. */
  private readonly fence: Int32Array | undefined;

  constructor(control: Int32Array, { shards, lockTimeout }: Settings, oneWordSlots: boolean) {
    const { process } = globalThis as { process?: { arch?: string } };
    this.control = control;
    this.shards = shards;
    this.seen = new Int32Array(shards);
    this.watched = oneWordSlots ? MOVES : 0;
    this.watchdog = new Watchdog(lockTimeout);
    this.fence =
      process?.arch === "x64"
        ? undefined
        : perThread(
            "fence",
            () =>
              new Int32Array(
                new (control.buffer.constructor as SharedArrayBufferConstructor)(2 * FENCE_PADDING),
                FENCE_PADDING,
                1,
              ),
          );
  }

  /** Whether no writer has been at the shard since the last call of this. If not, read again. */
  isUnchanged(shard: number): boolean {
    this.keepOrder();
    const version = Atomics.load(this.control, lockOf(shard) + this.watched);
    if (version === this.seen[shard]) return true;
    if ((version & 1) === 0) this.seen[shard] = version;
    return false;
  }

  lock(call: string, shard: number): void {
    if (trySpinLock(this.control, lockOf(shard), this.thread.id) !== 0) this.wait(call, shard, false);
    this.keepOrder();
  }

  unlock(shard: number): void {
    releaseSpinLock(this.control, lockOf(shard));
  }

  /** A holder calls it before and after it moves keys. */
  markMove(shard: number): void {
    if (this.watched === 0 || this.movingAll) return;
    Atomics.add(this.control, lockOf(shard) + MOVES, 1);
    this.keepOrder();
  }

  /** Runs `action`, which may change anything, with every shard held. */
  changeAll<R>(call: string, action: () => R): R {
    const markAll = (): void => {
      for (let shard = 0; shard < this.shards; shard++) this.markMove(shard);
    };
    return this.withAll(call, () => {
      markAll();
      this.movingAll = true;
      try {
        return action();
      } finally {
        this.movingAll = false;
        markAll();
      }
    });
  }

  /** Runs `action`, which only reads, with every shard held. */
  withAll<R>(call: string, action: () => R): R {
    yieldToWaiter(this.control, WANTED, LONGEST_BACK_OFF_MS);
    let held = 0;
    try {
      for (; held < this.shards; held++)
        if (trySpinLock(this.control, lockOf(held), this.thread.id) !== 0) this.wait(call, held, true);
      this.keepOrder();
      return action();
    } finally {
      // Shard 0 goes last, so that the next taker of all does not follow close behind and wait at each.
      while (held > 0) this.unlock(--held);
    }
  }

  /** Notes the slot that a deletion is about to fill, or with -1, that it has finished. */
  noteHole(shard: number, slot: number): void {
    this.control[lockOf(shard) + HOLE] = slot + 1;
  }

  holderOf(shard: number): number {
    return holderOf(this.control, lockOf(shard));
  }

  takeOver(shard: number, isDead: IsDead): boolean {
    return takeOverSpinLock(this.control, lockOf(shard), this.thread.id, isDead);
  }

  /**
   * Runs `action` on shards that have been taken over, with their keys marked as on the move, and then releases them.
   */
  repairing(shards: readonly number[], action: () => void): void {
    const mark = this.watched === 0 ? 0 : 1;
    for (const shard of shards) Atomics.or(this.control, lockOf(shard) + MOVES, mark);
    this.keepOrder();
    this.movingAll = true;
    try {
      action();
    } finally {
      this.movingAll = false;
    }
    for (const shard of [...shards].reverse()) {
      this.markMove(shard);
      this.unlock(shard);
    }
  }

  /** Counts work, and now and then shows waiters that this thread, if it holds any shard, is alive. */
  worked(words: number): void {
    this.sinceRenewal += words;
    if (this.sinceRenewal >= RENEW_WORDS) this.renew();
  }

  /** Does long work over a range in pieces, and counts each. */
  inPieces(from: number, to: number, work: (from: number, to: number) => void): void {
    for (let start = from; start < to; start += RENEW_WORDS) {
      const end = Math.min(start + RENEW_WORDS, to);
      work(start, end);
      this.worked(end - start);
    }
  }

  private renew(): void {
    this.sinceRenewal = 0;
    for (let shard = 0; shard < this.shards; shard++)
      if (this.holderOf(shard) === this.thread.id) renewSpinLock(this.control, lockOf(shard));
  }

  /** Keeps plain reads and writes on their side of the lock word's. */
  private keepOrder(): void {
    if (this.fence) Atomics.exchange(this.fence, 0, 0);
  }

  private wait(call: string, shard: number, holdsEarlier: boolean): void {
    const { control } = this;
    for (let round = 0; ; round++) {
      if (!holdsEarlier) Atomics.store(control, WANTED, 1);
      backOff(round);
      const holdId = trySpinLock(control, lockOf(shard), this.thread.id);
      if (holdId === 0) {
        if (!holdsEarlier) Atomics.store(control, WANTED, 0);
        return;
      }
      // Takers of all the locks reach a stopped holder one after another, and only the first should have to wait it out.
      // A call that does not block waits in any case, since the repair may be next in its own event loop.
      const isGivenUp = holdId === Atomics.load(control, lockOf(shard) + STUCK) && !patienceOfThread().trial;
      if (isGivenUp || this.watchdog.isOverdue(holdId + shard * HOLD_IDS)) {
        Atomics.store(control, lockOf(shard) + STUCK, holdId);
        this.watchdog.refuse(call);
      }
      checkPatience();
      for (let earlier = 0; holdsEarlier && earlier < shard; earlier++) renewSpinLock(control, lockOf(earlier));
    }
  }
}

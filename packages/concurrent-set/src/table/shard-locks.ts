/*
 * A writer holds its key's shard. Whoever needs the whole table takes every shard, in ascending order. Nobody else
 * waits while holding one, so there is no deadlock.
 *
 * A reader holds nothing. It notes its shard's lock word, reads, and believes what it read only if the word is still
 * the same and even, as with Lamport's sequence lock.
 */
import { backOff, releaseStepLock, renewStepLock, Stall, tryStepLock } from "@heapworks/shared-memory/internal";
import { lockOf, type Settings } from "./layout.js";

export class ShardLocks {
  private readonly control: Int32Array;
  private readonly shards: number;
  private readonly stall: Stall;
  /** x86 keeps reads in order, and writes too. Elsewhere, an exchange on this word of our own does it. */
  private readonly fence: Int32Array | undefined;

  constructor(control: Int32Array, { shards, lockTimeout }: Settings) {
    const { process } = globalThis as { process?: { arch?: string } };
    this.control = control;
    this.shards = shards;
    this.stall = new Stall(lockTimeout);
    this.fence = process?.arch === "x64" ? undefined : new Int32Array(new SharedArrayBuffer(256), 128, 1);
  }

  /** Returns the lock word for `isUnchanged`. It is odd while a writer is at work. */
  beginRead(shard: number): number {
    return Atomics.load(this.control, lockOf(shard));
  }

  isUnchanged(shard: number, version: number): boolean {
    if (this.fence) Atomics.exchange(this.fence, 0, 0);
    return Atomics.load(this.control, lockOf(shard)) === version;
  }

  lock(call: string, shard: number): void {
    if (tryStepLock(this.control, lockOf(shard)) !== 0) this.wait(call, shard, 0);
    if (this.fence) Atomics.exchange(this.fence, 0, 0);
  }

  unlock(shard: number): void {
    releaseStepLock(this.control, lockOf(shard));
  }

  /** Runs `step` with every shard held. */
  withAll<R>(call: string, step: () => R): R {
    let held = 0;
    try {
      for (; held < this.shards; held++) if (tryStepLock(this.control, lockOf(held)) !== 0) this.wait(call, held, held);
      if (this.fence) Atomics.exchange(this.fence, 0, 0);
      return step();
    } finally {
      // Shard 0 goes last, so that the next taker of all does not follow close behind and wait at each.
      while (held > 0) this.unlock(--held);
    }
  }

  /** Shows waiters that the holder of the first `held` shards is alive. */
  renew(held: number = this.shards): void {
    for (let shard = 0; shard < held; shard++) renewStepLock(this.control, lockOf(shard));
  }

  private wait(call: string, shard: number, held: number): void {
    for (let round = 0; ; round++) {
      backOff(round);
      const holder = tryStepLock(this.control, lockOf(shard));
      if (holder === 0) return;
      this.stall.behind(call, holder + shard * 2 ** 32);
      this.renew(held);
    }
  }
}

/*
 * Keeps the items that `process` has in progress in the store, so that those of a dead thread can be reported.
 *
 *   queued ──pin, then move HEAD──▶ a job, pinned by its thread ──the job ends──▶ unpinned
 *                                     │ its thread dies                  ▲
 *                                     ▼                                  │ `onLost` has been called
 *                                   ORPHAN ──a watcher adopts it──▶ a job, pinned by the watcher's thread
 *
 * The pin comes before the item leaves and goes after the job has ended, so no worker's death misses a job. A death just
 * after the first reports an item that is still queued, or that another consumer has won, and one just before the last
 * reports a job that was done. Any supervisor makes orphans, and any watcher adopts them. A watcher must outlive its
 * `onLost`: once that has been called, nobody else gets the job.
 */
import { type Blocked, floatViews, NOT_YET } from "@heapworks/concurrent-core";
import type { IsDead } from "@heapworks/shared-memory/internal";
import type { Settings } from "../settings.js";
import type { QueueParts } from "../tickets/queue-parts.js";
import { KEPT_WORDS, WATCHING } from "../tickets/thread-slot.js";
import { JobBudget } from "./job-budget.js";
import { HAS_ORPHANS, HEADER_WORDS, IS_JOB, NO_BLOCK, ORPHAN, PIN, PRIORITY, TICKET, WAS_WATCHED } from "./runs.js";
import type { Store } from "./store.js";

/** What `process` runs in place of a bare item while an `onLost` is watching. */
export class KeptJob<T> {
  readonly item: T;
  readonly block: number;

  constructor(item: T, block: number) {
    this.item = item;
    this.block = block;
  }
}

/** Says whether the item that a consumer has copied is still the first in the queue, so that the copy is whole. */
export type IsStillThere = () => boolean;

export class KeptJobs {
  readonly budget: JobBudget;
  private readonly store: Store;
  private readonly parts: QueueParts;
  /** The store's first words, which never move. */
  private readonly control: Int32Array;

  constructor(store: Store, parts: QueueParts, settings: Settings) {
    this.store = store;
    this.parts = parts;
    this.budget = new JobBudget(store.memory.words, parts, settings);
    this.control = store.memory.words;
  }

  get isWatched(): boolean {
    return this.control[WAS_WATCHED] !== 0 && this.parts.registry.isAnySet(WATCHING);
  }

  get hasOrphans(): boolean {
    return Atomics.load(this.control, HAS_ORPHANS) !== 0;
  }

  /** A watcher is counted in its thread's slot, so that the count ends with the thread. */
  startWatching(): () => void {
    const { registry, tickets } = this.parts;
    const own = registry.ownSlot() + WATCHING;
    Atomics.store(this.control, WAS_WATCHED, 1);
    Atomics.add(registry.words, own, 1);
    return () => {
      Atomics.sub(registry.words, own, 1);
      tickets.wakeAll();
    };
  }

  /** Keeps a copy of a short item. Returns NO_BLOCK if the item has left. */
  keepCopy(
    call: string,
    value: Int32Array,
    count: number,
    priority: number,
    isStillThere: IsStillThere,
  ): number | Blocked {
    if (!isStillThere()) return NO_BLOCK;
    const { store } = this;
    const isLocked = store.lock(call);
    if (isLocked !== true) return isLocked;
    try {
      const block = store.allocateJob(call, count);
      if (block === NO_BLOCK || !this.budget.tryCharge(store.itemWordsOf(block))) {
        store.unpin(block);
        this.budget.noteNoRoom();
        return NOT_YET;
      }
      store.memory.write(block, value, count);
      this.markAsJob(block, priority);
      return block;
    } finally {
      store.unlock();
    }
  }

  /** Keeps a long item where it is. Returns NO_BLOCK if it has left. */
  keepBlock(call: string, block: number, priority: number, isStillThere: IsStillThere): number | Blocked {
    const { store } = this;
    const isLocked = store.lock(call);
    if (isLocked !== true) return isLocked;
    try {
      // From here on the runs stay the item's even if it leaves, since reusing them needs the lock.
      if (!isStillThere()) return NO_BLOCK;
      // Another consumer is about to take it, or died when it was.
      if (store.memory.isPinned(block)) return store.busyOrThrow(call, store.memory.words[block + TICKET]);
      const words = store.itemWordsOf(block);
      if (!this.budget.tryCharge(words)) return NOT_YET;
      // For a moment the block counts twice: as this job, and as the item that is about to leave.
      store.room.addUsed(words);
      this.markAsJob(block, priority);
      store.memory.pin(block, store.thread.id);
      return block;
    } finally {
      store.unlock();
    }
  }

  /** Lets go of a job that this handle has kept. */
  end(block: number): void {
    this.budget.refund(this.store.unpin(block));
    this.store.announceRoom();
  }

  priorityOf(block: number): number {
    const [float, halves] = floatViews();
    halves.set(this.store.memory.words.subarray(block + PRIORITY, block + HEADER_WORDS));
    return float[0];
  }

  /** Makes orphans of the jobs of dead threads, and clears their other pins. Returns false if it must be called again. */
  repair(isDead: IsDead): boolean {
    const { store } = this;
    const { registry } = this.parts;
    if (!store.tryLock(isDead)) return false;
    try {
      for (const threadSlot of registry.slotsOf(isDead))
        for (const count of [WATCHING, KEPT_WORDS]) Atomics.store(registry.words, threadSlot + count, 0);
      const { words } = store.memory;
      const lost = this.isWatched ? this.jobsWith((pin) => pin === ORPHAN || isDead(pin)) : [];
      const hasOrphans = lost.length > 0;
      if (hasOrphans) Atomics.store(this.control, HAS_ORPHANS, 1);
      for (const block of lost) store.memory.pin(block, ORPHAN);
      // An orphan that no watcher is left to adopt is let go too.
      store.forEachRun((run) => {
        const pin = words[run + PIN];
        if (pin === ORPHAN ? !hasOrphans : isDead(pin)) Atomics.store(words, run + PIN, 0);
      });
      if (!hasOrphans) Atomics.store(this.control, HAS_ORPHANS, 0);
    } finally {
      store.unlock();
    }
    store.announceRoom();
    return true;
  }

  /**
   * Pins every orphan for this thread, and returns their blocks; none if the lock is taken. It calls `count` for each
   * before HAS_ORPHANS is cleared, so that `idle` sees one or the other.
   */
  adopt(count: () => void): number[] {
    const { store } = this;
    if (!this.hasOrphans || !store.tryLock(() => false)) return [];
    try {
      const blocks = this.jobsWith((pin) => pin === ORPHAN);
      for (const block of blocks) {
        count();
        store.memory.pin(block, store.thread.id);
      }
      Atomics.store(this.control, HAS_ORPHANS, 0);
      return blocks;
    } finally {
      store.unlock();
    }
  }

  private markAsJob(block: number, priority: number): void {
    const { words } = this.store.memory;
    const [float, halves] = floatViews();
    float[0] = priority;
    words[block + PRIORITY] = halves[0];
    words[block + PRIORITY + 1] = halves[1];
    Atomics.store(words, block + IS_JOB, 1);
  }

  private jobsWith(accepts: (pin: number) => boolean): number[] {
    const { words } = this.store.memory;
    const blocks: number[] = [];
    this.store.forEachRun(
      (run) => accepts(Atomics.load(words, run + PIN)) && words[run + IS_JOB] === 1 && blocks.push(run),
    );
    return blocks;
  }
}

import { type Blocked, type BUSY, NOT_YET } from "@heapworks/concurrent-core";
import {
  holderOf,
  type IsDead,
  releaseSpinLock,
  type ThisThread,
  takeOverSpinLock,
  thisThread,
  trySpinLock,
  Watchdog,
} from "@heapworks/shared-memory/internal";
import type { Settings } from "../settings.js";
import type { QueueParts } from "../tickets/queue-parts.js";
import { Area, type IsQueued } from "./area.js";
import {
  CELL,
  CONTROL_WORDS,
  HAS_TICKET,
  ITEM_AREA,
  ITEM_GRAIN,
  JOB_AREA,
  JOB_GRAIN,
  LENGTH,
  LOCK,
  NEXT,
  NO_BLOCK,
  RELEASES,
  TICKET,
} from "./runs.js";
import { StoreMemory } from "./store-memory.js";

/** One handle's use of the store that `runs.ts` describes. */
export class Store {
  readonly memory: StoreMemory;
  readonly thread: ThisThread = thisThread();
  private readonly parts: QueueParts;
  private readonly jobArea: Area;
  private readonly itemArea: Area;
  private readonly itemsStart: number;
  private readonly watchdog: Watchdog;
  /** The last search that failed, and HEAD and RELEASES before it. Until either moves, another for as much would too. */
  private readonly failed = { count: Infinity, head: 0, releases: 0 };

  constructor(start: Int32Array, parts: QueueParts, settings: Settings, isQueued: IsQueued) {
    const { jobWords, itemWords } = settings;
    this.memory = new StoreMemory(start);
    this.parts = parts;
    this.itemsStart = CONTROL_WORDS + jobWords;
    const jobs = { control: JOB_AREA, start: CONTROL_WORDS, capacity: jobWords, grain: JOB_GRAIN };
    const items = { control: ITEM_AREA, start: this.itemsStart, capacity: itemWords, grain: ITEM_GRAIN };
    this.jobArea = new Area(this.memory, jobs, isQueued);
    this.itemArea = new Area(this.memory, items, isQueued);
    this.watchdog = new Watchdog(settings.lockTimeout);
  }

  /** The id of the thread that holds the lock, or 0. */
  get holder(): number {
    return holderOf(this.memory.words, LOCK);
  }

  /** Copies the value of a long item into a block that this thread has pinned, or says why it cannot yet. */
  addItem(call: string, value: Int32Array, count: number): number | Blocked {
    const isLocked = this.lock(call);
    if (isLocked !== true) return isLocked;
    let block: number;
    try {
      block = this.allocateItem(call, count);
    } finally {
      this.unlock();
    }
    if (block === NO_BLOCK) return NOT_YET;
    this.memory.write(block, value, count);
    return block;
  }

  /** It needs the lock. Short jobs have an area of their own, so that a queue full of long items can still be processed. */
  allocateJob(call: string, count: number): number {
    return this.jobArea.allocate(call, count, this.thread.id) || this.allocateItem(call, count);
  }

  /** Whether a search for `count` words has failed, and nothing has come free since. */
  isKnownToLack(count: number): boolean {
    const { failed } = this;
    return (
      count >= failed.count &&
      this.parts.tickets.head() === failed.head &&
      Atomics.load(this.memory.words, RELEASES) === failed.releases
    );
  }

  /** Returns the words of the item area that a pinned block takes. */
  itemWordsOf(block: number): number {
    const { words } = this.memory;
    let total = 0;
    if (block >= this.itemsStart)
      for (let run = block; run !== NO_BLOCK; run = words[run + NEXT]) total += words[run + LENGTH];
    return total;
  }

  /** Gives a block that this thread has pinned to the ticket that it has claimed. */
  assign(block: number, ticket: number, cell: number): void {
    const { words } = this.memory;
    for (let run = block; run !== NO_BLOCK; run = words[run + NEXT]) {
      words[run + CELL] = cell;
      words[run + TICKET] = ticket | HAS_TICKET;
    }
    this.memory.unpin(block);
  }

  /** Unpins a block that is no longer needed. */
  release(block: number): void {
    this.memory.unpin(block);
    this.announceRoom();
  }

  /** Wakes the producers who wait for room, and the calls of `process` that wait for room to keep a job in. */
  announceRoom(): void {
    Atomics.add(this.memory.words, RELEASES, 1);
    this.parts.tickets.roomSignal.raise();
    this.parts.tickets.itemSignal.raise();
  }

  lock(call: string): true | typeof BUSY {
    // A browser's supervisor learns which threads to watch from the registry, and a pin must be watched.
    this.parts.registry.ownSlot();
    const hold = trySpinLock(this.memory.words, LOCK, this.thread.id);
    return hold === 0 ? this.locked() : this.busyOrThrow(call, hold);
  }

  /** For a supervisor, which never waits. It takes the lock from a dead holder too. */
  tryLock(isDead: IsDead): boolean {
    const { words } = this.memory;
    if (!takeOverSpinLock(words, LOCK, this.thread.id, isDead))
      return trySpinLock(words, LOCK, this.thread.id) === 0 && this.locked();
    this.jobArea.rewind();
    this.itemArea.rewind();
    return this.locked();
  }

  unlock(): void {
    releaseSpinLock(this.memory.words, LOCK);
  }

  busyOrThrow(call: string, obstacle: number): typeof BUSY {
    return this.watchdog.busyOrThrow(call, obstacle);
  }

  /** It needs the lock. */
  forEachRun(visit: (run: number) => void): void {
    this.jobArea.forEachRun(visit);
    this.itemArea.forEachRun(visit);
  }

  private locked(): true {
    this.memory.reach(this.itemArea.end);
    return true;
  }

  private allocateItem(call: string, count: number): number {
    if (this.isKnownToLack(count)) return NO_BLOCK;
    const head = this.parts.tickets.head();
    const releases = Atomics.load(this.memory.words, RELEASES);
    const block = this.itemArea.allocate(call, count, this.thread.id);
    if (block === NO_BLOCK) Object.assign(this.failed, { count, head, releases });
    return block;
  }
}

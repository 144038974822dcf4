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
import { Reservation } from "./reservation.js";
import { Room } from "./room.js";
import {
  CELL,
  CONTROL_WORDS,
  HAS_TICKET,
  ITEM_AREA,
  ITEM_GRAIN,
  JOB_AREA,
  JOB_GRAIN,
  LOCK,
  mostWordsFor,
  NEXT,
  NO_BLOCK,
  TICKET,
} from "./runs.js";
import { StoreMemory } from "./store-memory.js";

/** One handle's use of the store that `runs.ts` describes. */
export class Store {
  readonly memory: StoreMemory;
  readonly room: Room;
  readonly reservation: Reservation;
  readonly thread: ThisThread = thisThread();
  private readonly parts: QueueParts;
  private readonly jobArea: Area;
  private readonly itemArea: Area;
  private readonly itemsStart: number;
  private readonly watchdog: Watchdog;

  constructor(start: Int32Array, parts: QueueParts, settings: Settings, isQueued: IsQueued) {
    const { jobWords, itemWords } = settings;
    this.memory = new StoreMemory(start);
    this.parts = parts;
    this.itemsStart = CONTROL_WORDS + jobWords;
    const jobs = { control: JOB_AREA, start: CONTROL_WORDS, capacity: jobWords, grain: JOB_GRAIN };
    const items = { control: ITEM_AREA, start: this.itemsStart, capacity: itemWords, grain: ITEM_GRAIN };
    this.jobArea = new Area(this.memory, jobs, isQueued);
    this.itemArea = new Area(this.memory, items, isQueued);
    this.room = new Room(this.memory, this.itemArea, parts.tickets, itemWords);
    this.reservation = new Reservation(start, parts.tickets, settings.lockTimeout);
    this.watchdog = new Watchdog(settings.lockTimeout);
  }

  /** The id of the thread that holds the lock, or 0. */
  get holder(): number {
    return holderOf(this.memory.words, LOCK);
  }

  /** Copies the value of a long item into a block that this thread has pinned, or says why it cannot yet. */
  addItem(call: string, value: Int32Array, count: number): number | Blocked {
    if (!this.hasRoomFor(call, count)) return NOT_YET;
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
    const block = this.jobArea.allocate(call, count, this.thread.id, Infinity);
    return block === NO_BLOCK && this.room.fits(count, 0) ? this.allocateItem(call, count) : block;
  }

  /** Whether a long item of `count` words may go in now. */
  hasRoomFor(call: string, count: number): boolean {
    const { room } = this;
    const reserved = this.reservation.heldBack();
    if (room.fits(count, reserved)) return true;
    if (this.parts.tickets.size() > 0) return false;
    // If it is running jobs that keep the waiter out, holding others back would only leave the consumers idle.
    if (reserved > 0) return room.used > 0 && !room.fits(0, reserved) && room.fits(count, 0);
    // A consumer that died with no supervisor may have taken an item, and not yet subtracted it.
    if (this.lock(call) !== true) return false;
    room.recount();
    this.unlock();
    return room.fits(count, 0);
  }

  /** Hears that a long item of `count` words goes on waiting, and returns whether it is for bytes. */
  reserveFor(count: number): boolean {
    const { reservation } = this;
    const lacksBytes = !this.room.fits(count, reservation.heldBack());
    if (lacksBytes || reservation.isWaiting) reservation.renew(mostWordsFor(count));
    return lacksBytes;
  }

  /** Hears that items which took `words` of the item area have left the queue. */
  itemsLeft(words: number): void {
    if (words === 0) return;
    this.room.addUsed(-words);
    this.parts.tickets.roomSignal.raise();
  }

  /** Returns the words of the item area that a pinned block takes. */
  itemWordsOf(block: number): number {
    return block >= this.itemsStart ? this.memory.wordsOf(block, Infinity) : 0;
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

  /** Lets go of a pinned block, and returns its words of the item area. It wakes nobody. */
  unpin(block: number): number {
    const words = this.itemWordsOf(block);
    this.memory.unpin(block);
    this.room.addUsed(-words);
    return words;
  }

  /** Unpins a block that is no longer needed. */
  release(block: number): void {
    this.unpin(block);
    this.announceRoom();
  }

  /** Wakes the producers who wait for room, and the calls of `process` that wait for room to keep a job in. */
  announceRoom(): void {
    this.parts.tickets.roomSignal.raise();
    this.parts.tickets.itemSignal.raise();
  }

  /** The last step of a repair, once the dead have no pins or tickets left. Returns false if it must be called again. */
  repair(isDead: IsDead): boolean {
    if (!this.tryLock(isDead)) return false;
    this.room.recount();
    this.unlock();
    this.reservation.drop();
    this.announceRoom();
    return true;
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
    const { room } = this;
    const block = this.itemArea.allocate(call, count, this.thread.id, room.used);
    room.isCutUp = block === NO_BLOCK;
    if (room.isCutUp) room.recount();
    else room.addUsed(this.itemWordsOf(block));
    return block;
  }
}

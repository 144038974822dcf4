/*
 * Says in O(1) whether a value will fit in the item area, so that a full queue does not search it again for every item.
 *
 * USED goes up by a block's words when the block is allocated, or pinned as a job. It goes down after the item has left,
 * or the pin has gone. Only the runs decide what may be reused, so a wrong count tears nothing, and it is counted afresh
 * whenever it is in doubt: after a thread has died, after a search has failed, and when it keeps an item out of an empty
 * queue. A recount beside working consumers errs low, by what leaves meanwhile, which at worst costs one more search.
 */
import type { Tickets } from "../tickets/tickets.js";
import type { Area } from "./area.js";
import { HEADER_WORDS, LENGTH, mostWordsFor, USED } from "./runs.js";
import type { StoreMemory } from "./store-memory.js";

/** A search of a queue with no more items than this costs little, even if the area is quite full. */
const FEW_ITEMS = 256;
/** With more, this share of the area stays free, so that a search passes about 32 runs for each that it takes. */
export const SPARE_SHARE: number = 1 / 32;

/** Returns the words of an area that stay free while its queue holds `size` items. */
export function spareWords(capacity: number, size: number): number {
  return size > FEW_ITEMS ? Math.floor(capacity * SPARE_SHARE) : 0;
}

export class Room {
  /** Whether this handle's last search failed, so that the free words must lie in many runs, each with a header. */
  isCutUp = false;
  private readonly memory: StoreMemory;
  private readonly area: Area;
  private readonly tickets: Tickets;
  private readonly capacity: number;

  constructor(memory: StoreMemory, area: Area, tickets: Tickets, capacity: number) {
    this.memory = memory;
    this.area = area;
    this.tickets = tickets;
    this.capacity = capacity;
  }

  get used(): number {
    return Atomics.load(this.memory.words, USED);
  }

  addUsed(words: number): void {
    if (words !== 0) Atomics.add(this.memory.words, USED, words);
  }

  /** Whether a value of `count` words fits, and leaves `reserved` words free. Any value fits in an unused area. */
  fits(count: number, reserved: number): boolean {
    const { capacity, tickets } = this;
    const needed = this.isCutUp ? mostWordsFor(count) : count + HEADER_WORDS;
    const free = capacity - this.used - reserved;
    // The first test spares most calls the reading of the size.
    if (needed + capacity * SPARE_SHARE <= free) return true;
    return Math.min(needed + spareWords(capacity, tickets.size()), capacity) <= free;
  }

  /** It needs the lock. O(the runs). */
  recount(): void {
    const { area, memory } = this;
    let missing = -this.used;
    area.forEachRun((run) => {
      if (area.isInUse(run)) missing += memory.words[run + LENGTH];
    });
    this.addUsed(missing);
  }
}

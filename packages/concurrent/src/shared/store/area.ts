/*
 * Allocates runs in one area of the store, under its lock, by next fit (Knuth, TAOCP 2.5). A cursor goes round the area.
 * It skips the runs that are in use, and takes the others, merging neighbours and splitting the last. When items leave
 * in order, those that have left are the next that it meets, and the area works as a ring.
 *
 *   SIZE     the words that runs cover so far
 *   CURSOR   where the next search starts, from the start of the area
 *
 * The area grows when the cursor reaches its end with three quarters of it in use. So it stays under twice the most that
 * was ever in use, and until it reaches its capacity, the cursor skips no more than a few words for each that it takes.
 */
import { RENEW_EVERY, renewSpinLock } from "@heapworks/shared-memory/internal";
import { CELL, HEADER_WORDS, IS_JOB, LENGTH, LOCK, NEXT, NO_BLOCK, PIN, TICKET } from "./runs.js";
import type { StoreMemory } from "./store-memory.js";

const SIZE = 0;
const CURSOR = 1;

const LEAST_GROWTH_WORDS = 4096;

/** Whether the item of a ticket, in that cell, is still in its queue. It may be late in saying no, but never early. */
export type IsQueued = (ticket: number, cell: number) => boolean;

interface Extent {
  /** Where the area's own three words are. */
  readonly control: number;
  readonly start: number;
  /** The most words that it may grow to. */
  readonly capacity: number;
  readonly grain: number;
}

export class Area {
  private readonly memory: StoreMemory;
  private readonly extent: Extent;
  private readonly isQueued: IsQueued;

  constructor(memory: StoreMemory, extent: Extent, isQueued: IsQueued) {
    this.memory = memory;
    this.extent = extent;
    this.isQueued = isQueued;
  }

  /** Where the runs end. */
  get end(): number {
    return this.extent.start + this.memory.words[this.extent.control + SIZE];
  }

  /**
   * Returns a block with `count` words of payload and this pin, or NO_BLOCK if there are not so many free. `used` is about
   * how many words are in use.
   */
  allocate(call: string, count: number, pin: number, used: number): number {
    const { memory } = this;
    const { control, start } = this.extent;
    let first = NO_BLOCK;
    let left = count;
    let run = start + memory.words[control + CURSOR];
    try {
      for (let last = NO_BLOCK, steps = 1, hasWrapped = false; left > 0; steps++) {
        if (run === this.end) {
          const isCrowded = 4 * used >= 3 * (run - start);
          if ((hasWrapped || isCrowded) && this.grow(call, left)) continue;
          if (hasWrapped) return NO_BLOCK;
          hasWrapped = true;
          run = start;
          continue;
        }
        const { words } = memory;
        if (this.isInUse(run)) {
          if (steps % RENEW_EVERY === 0) renewSpinLock(words, LOCK);
        } else {
          left -= this.take(run, left, pin);
          if (last === NO_BLOCK) first = run;
          else words[last + NEXT] = run;
          last = run;
        }
        run += words[run + LENGTH];
      }
      memory.words[control + CURSOR] = run - start;
      return first;
    } finally {
      // What was found is given back, and the next search starts with it.
      if (left > 0 && first !== NO_BLOCK) {
        memory.unpin(first);
        memory.words[control + CURSOR] = first - start;
      }
    }
  }

  forEachRun(visit: (run: number) => void): void {
    const { words } = this.memory;
    for (let run = this.extent.start, steps = 1; run < this.end; run += words[run + LENGTH], steps++) {
      if (steps % RENEW_EVERY === 0) renewSpinLock(words, LOCK);
      visit(run);
    }
  }

  /** After the lock's holder has died, which may have merged the run at the cursor into the one before. */
  rewind(): void {
    this.memory.words[this.extent.control + CURSOR] = 0;
  }

  /** A producer writes the ticket before it unpins, so they are read in the other order. */
  isInUse(run: number): boolean {
    const { words } = this.memory;
    if (Atomics.load(words, run + PIN) !== 0) return true;
    const ticket = words[run + TICKET];
    return ticket !== 0 && this.isQueued(ticket, words[run + CELL]);
  }

  /** Returns the length of a run with at least `payload` words. */
  private lengthFor(payload: number): number {
    const { grain } = this.extent;
    return (payload + HEADER_WORDS + grain - 1) & -grain;
  }

  /** Makes an unused run as near as it can to `wanted` words of payload, pins it, and returns its payload. */
  private take(run: number, wanted: number, pin: number): number {
    const { words } = this.memory;
    const { end } = this;
    const enough = this.lengthFor(wanted);
    let length = words[run + LENGTH];
    while (length < enough && run + length < end && !this.isInUse(run + length)) length += words[run + length + LENGTH];
    // The runs are merged before a header is written over one of theirs, and that is whole before it counts.
    words[run + LENGTH] = length;
    if (length > enough) {
      this.writeUnused(run + enough, length - enough);
      length = enough;
      words[run + LENGTH] = length;
    }
    words[run + NEXT] = NO_BLOCK;
    words[run + TICKET] = 0;
    words[run + IS_JOB] = 0;
    words[run + PIN] = pin;
    return length - HEADER_WORDS;
  }

  private writeUnused(run: number, length: number): void {
    const { words } = this.memory;
    words[run + LENGTH] = length;
    words[run + PIN] = 0;
    words[run + TICKET] = 0;
  }

  /** Adds an unused run at the end, of at least `payload` words if there is room. Returns false at the capacity. */
  private grow(call: string, payload: number): boolean {
    const { control, start, capacity } = this.extent;
    const { end } = this;
    const size = end - start;
    const length = Math.min(this.lengthFor(Math.max(payload, size >> 2, LEAST_GROWTH_WORDS)), capacity - size);
    if (length === 0) return false;
    this.memory.growTo(call, end + length);
    this.writeUnused(end, length);
    this.memory.words[control + SIZE] = size + length;
    return true;
  }
}

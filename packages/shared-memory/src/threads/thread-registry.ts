/*
 * Gives each thread that uses a buffer a slot there: a few words that only it writes while it lives. A slot is named by
 * the offset of its first word.
 *
 *   USED  how many slots have ever been taken, so that a scan can stop there
 *   IDS   for each slot, the id of its thread; 0 if it is free; or, once a supervisor has marked it for repair, minus
 *         that supervisor's id
 *   then the slots, each on a cache line of its own if they are written often
 *
 * A thread takes a free slot by a compare-exchange, and keeps it until a supervisor learns of its end. Slot 0 is
 * the overflow slot, with no id: the threads that find no other share it, with atomic operations only, and what they
 * leave there cannot be repaired. They look for a free slot again each time they need one.
 */
import type { IsDead } from "../recovery/recovery.js";
import { type ThisThread, thisThread } from "./this-thread.js";

/** 128 threads, and the overflow slot. */
const SLOTS = 129;
/** It lies where the id of slot 0 would. */
const USED = 0;
const IDS = 0;
/** USED and IDS, rounded up to whole cache lines. */
const HEAD_WORDS = 144;

export function registryWords(slotWords: number): number {
  return HEAD_WORDS + SLOTS * slotWords;
}

export class ThreadRegistry {
  readonly words: Int32Array;
  /** Where the slot starts that the threads without one share. */
  readonly overflowSlot: number = HEAD_WORDS;
  private readonly slotWords: number;
  private readonly thread: ThisThread = thisThread();
  /** This thread's slot, and the id under which it was taken. */
  private slot = 0;
  private registeredAs = 0;

  constructor(words: Int32Array, slotWords: number) {
    this.words = words;
    this.slotWords = slotWords;
  }

  /** Returns where this thread's slot starts. */
  ownSlot(): number {
    return this.registeredAs === this.thread.id ? this.slot : this.register();
  }

  /** Whether any thread has a value other than 0 at `offset` in its slot. */
  isAnySet(offset: number): boolean {
    for (let index = Atomics.load(this.words, USED); index >= 0; index--) {
      if (Atomics.load(this.words, this.slotAt(index) + offset) !== 0) return true;
    }
    return false;
  }

  /** Adds up what the threads have at `offset` in their slots. */
  sumOf(offset: number): number {
    let sum = 0;
    for (let index = Atomics.load(this.words, USED); index >= 0; index--)
      sum += Atomics.load(this.words, this.slotAt(index) + offset);
    return sum;
  }

  /** The ids of the threads that have a slot. */
  ids(): number[] {
    return this.indexes((id) => id > 0).map((index) => Atomics.load(this.words, IDS + index));
  }

  /** Returns the slots of the dead threads that nobody has marked yet. */
  slotsOf(isDead: IsDead): number[] {
    return this.indexes((id) => id > 0 && isDead(id)).map((index) => this.slotAt(index));
  }

  /**
   * Marks the slots of dead threads, and those that a dead supervisor had marked, and returns those that this call
   * marked. Of several supervisors, one marks each.
   */
  markDead(isDead: IsDead): number[] {
    const mark = (id: number, index: number): boolean =>
      isDead(Math.abs(id)) && Atomics.compareExchange(this.words, IDS + index, id, -this.thread.id) === id;
    return this.indexes(mark).map((index) => this.slotAt(index));
  }

  /** Returns the marked slots, and all the others that have an id. */
  slots(): [marked: number[], others: number[]] {
    const marked = this.indexes((id) => id < 0);
    const others = this.indexes((id, index) => id !== 0 && !marked.includes(index));
    return [marked.map((index) => this.slotAt(index)), others.map((index) => this.slotAt(index))];
  }

  /** Wipes a marked slot, and frees it. */
  free(slot: number): void {
    for (let offset = this.slotWords - 1; offset >= 0; offset--) Atomics.store(this.words, slot + offset, 0);
    Atomics.store(this.words, IDS + (slot - HEAD_WORDS) / this.slotWords, 0);
  }

  private indexes(accepts: (id: number, index: number) => boolean): number[] {
    const indexes: number[] = [];
    for (let index = 1; index < SLOTS; index++)
      if (accepts(Atomics.load(this.words, IDS + index), index)) indexes.push(index);
    return indexes;
  }

  private slotAt(index: number): number {
    return HEAD_WORDS + index * this.slotWords;
  }

  private register(): number {
    const { words } = this;
    const { id } = this.thread;
    let index = words.subarray(IDS + 1, IDS + SLOTS).indexOf(id) + 1;
    for (let free = 1; index === 0 && free < SLOTS; free++) {
      if (words[IDS + free] === 0 && Atomics.compareExchange(words, IDS + free, 0, id) === 0) index = free;
    }
    for (let used = 0; used < index; ) used = Atomics.compareExchange(words, USED, used, index);
    this.registeredAs = index > 0 ? id : 0;
    this.slot = this.slotAt(index);
    return this.slot;
  }
}

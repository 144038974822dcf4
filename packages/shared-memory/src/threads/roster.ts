/*
 * Gives each thread that uses a buffer a seat there: a few words that only it writes while it lives.
 *
 *   USED  how many seats have ever been taken, so that a scan can stop there
 *   IDS   for each seat, the id of its thread; 0 if it is free; or, once a supervisor has marked it for repair, minus
 *         that supervisor's id
 *   then the seats, each on a cache line of its own if they are written often
 *
 * A thread takes a free seat by an exchange, and keeps it until a supervisor learns of its end. Seat 0 has no id: the
 * threads that find no other share it, with atomic steps only, and what they leave there cannot be repaired.
 */
import type { IsDead } from "../recovery/recovery.js";
import { type ThisThread, thisThread } from "./this-thread.js";

const SEATS = 129;
/** It lies where the id of seat 0 would. */
const USED = 0;
const IDS = 0;
const HEAD_WORDS = 144;

export function rosterWords(seatWords: number): number {
  return HEAD_WORDS + SEATS * seatWords;
}

export class Roster {
  readonly words: Int32Array;
  /** Where the seat starts that the threads without one share. */
  readonly commonSeat: number = HEAD_WORDS;
  private readonly seatWords: number;
  private readonly thread: ThisThread = thisThread();
  /** This thread's seat, and the id under which it was taken. */
  private seat = 0;
  private seatedAs = 0;

  constructor(words: Int32Array, seatWords: number) {
    this.words = words;
    this.seatWords = seatWords;
  }

  /** Returns where this thread's seat starts. */
  ownSeat(): number {
    return this.seatedAs === this.thread.id ? this.seat : this.join();
  }

  /** Whether any thread has a value other than 0 at `offset` in its seat. */
  isAnySet(offset: number): boolean {
    for (let index = Atomics.load(this.words, USED); index >= 0; index--) {
      if (Atomics.load(this.words, this.seatAt(index) + offset) !== 0) return true;
    }
    return false;
  }

  /** The ids of the threads that have a seat. */
  ids(): number[] {
    return this.indexes((id) => id > 0).map((index) => Atomics.load(this.words, IDS + index));
  }

  /** Marks the seats of dead threads, and those that a dead supervisor had marked, and returns those that this call marked. Of several supervisors, one marks each. */
  markDead(isDead: IsDead): number[] {
    const mark = (id: number, index: number): boolean =>
      isDead(Math.abs(id)) && Atomics.compareExchange(this.words, IDS + index, id, -this.thread.id) === id;
    return this.indexes(mark).map((index) => this.seatAt(index));
  }

  /** Returns the marked seats, and all the others that have an id. */
  seats(): [marked: number[], others: number[]] {
    const marked = this.indexes((id) => id < 0);
    const others = this.indexes((id, index) => id !== 0 && !marked.includes(index));
    return [marked.map((index) => this.seatAt(index)), others.map((index) => this.seatAt(index))];
  }

  /** Wipes a marked seat, and frees it. */
  free(seat: number): void {
    for (let offset = this.seatWords - 1; offset >= 0; offset--) Atomics.store(this.words, seat + offset, 0);
    Atomics.store(this.words, IDS + (seat - HEAD_WORDS) / this.seatWords, 0);
  }

  private indexes(accepts: (id: number, index: number) => boolean): number[] {
    const indexes: number[] = [];
    for (let index = 1; index < SEATS; index++)
      if (accepts(Atomics.load(this.words, IDS + index), index)) indexes.push(index);
    return indexes;
  }

  private seatAt(index: number): number {
    return HEAD_WORDS + index * this.seatWords;
  }

  private join(): number {
    const { words } = this;
    const { id } = this.thread;
    let index = words.subarray(IDS + 1, IDS + SEATS).indexOf(id) + 1;
    for (let free = 1; index === 0 && free < SEATS; free++) {
      if (Atomics.compareExchange(words, IDS + free, 0, id) === 0) index = free;
    }
    for (let used = 0; used < index; ) used = Atomics.compareExchange(words, USED, used, index);
    this.seatedAs = id;
    this.seat = this.seatAt(index);
    return this.seat;
  }
}

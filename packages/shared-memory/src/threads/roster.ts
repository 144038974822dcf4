/*
 * Gives each thread that uses a buffer a seat there: a few words that only it writes while it lives.
 *
 *   USED  how many seats have ever been taken, so that a scan can stop there
 *   IDS   for each seat, the id of its thread, or 0 if it is free
 *   then the seats, each on a cache line of its own if they are written often
 *
 * A thread takes a free seat by an exchange, and keeps it until a supervisor learns of its end. Seat 0 has no id: the
 * threads that find no other share it, with atomic steps only, and what they leave there cannot be repaired.
 */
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

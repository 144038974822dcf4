import { allocate } from "@heapworks/checks";
import { copyWords } from "@heapworks/concurrent-core";
import { HEADER_WORDS, LENGTH, NEXT, NO_BLOCK, PIN } from "./runs.js";

/** One handle's view of the store, which follows the buffer as it grows, and the ways to walk a block. */
export class StoreMemory {
  /** A view that tracks the buffer's length is many times slower, so each growth gets a new fixed one. */
  words: Int32Array;
  private readonly buffer: SharedArrayBuffer;
  private readonly byteOffset: number;

  /** `start` is a view of the store's first words. */
  constructor(start: Int32Array) {
    this.words = start;
    this.buffer = start.buffer as SharedArrayBuffer;
    this.byteOffset = start.byteOffset;
  }

  /** Makes `words` reach `end` if the buffer does, and returns whether it does. */
  reach(end: number): boolean {
    if (end <= this.words.length) return true;
    this.words = new Int32Array(this.buffer, this.byteOffset, (this.buffer.byteLength - this.byteOffset) >> 2);
    return end <= this.words.length;
  }

  /** It needs the lock. */
  growTo(call: string, end: number): void {
    if (this.reach(end)) return;
    allocate(call, "lower maxBytes", () => this.buffer.grow(this.byteOffset + 4 * end));
    this.reach(end);
  }

  /** Fills a block that this thread has pinned. */
  write(block: number, source: Int32Array, count: number): void {
    const { words } = this;
    for (let run = block, done = 0; done < count; run = words[run + NEXT]) {
      const length = Math.min(words[run + LENGTH] - HEADER_WORDS, count - done);
      copyWords(words, run + HEADER_WORDS, source, done, length);
      done += length;
    }
  }

  /**
   * Copies the first `count` words of a block. If its item has left, any of its words may be anything, and then so is the
   * copy. It still ends, and stays inside the store.
   */
  read(block: number, target: Int32Array, count: number): void {
    for (let run = block, done = 0; done < count; run = this.words[run + NEXT]) {
      if (!(run > NO_BLOCK && this.reach(run + HEADER_WORDS))) return;
      const length = Math.min(this.words[run + LENGTH] - HEADER_WORDS, count - done);
      if (!(length > 0 && this.reach(run + HEADER_WORDS + length))) return;
      copyWords(target, done, this.words, run + HEADER_WORDS, length);
      done += length;
    }
  }

  /** Returns the words of the runs that hold a value of `count` words, with the same care as `read`. */
  wordsOf(block: number, count: number): number {
    let total = 0;
    for (let run = block, left = count; left > 0 && run > NO_BLOCK && this.reach(run + HEADER_WORDS); ) {
      const length = this.words[run + LENGTH];
      total += length;
      left -= Math.max(length - HEADER_WORDS, 1);
      run = this.words[run + NEXT];
    }
    return total;
  }

  isPinned(block: number): boolean {
    const { words } = this;
    for (let run = block; run !== NO_BLOCK; run = words[run + NEXT])
      if (Atomics.load(words, run + PIN) !== 0) return true;
    return false;
  }

  /** The first run's pin comes last and goes first, so while that is a job's, the whole block is safe. */
  pin(block: number, pin: number): void {
    const { words } = this;
    for (let run = words[block + NEXT]; run !== NO_BLOCK; run = words[run + NEXT]) words[run + PIN] = pin;
    Atomics.store(words, block + PIN, pin);
  }

  unpin(block: number): void {
    const { words } = this;
    for (let run = block; run !== NO_BLOCK; ) {
      // Another thread may take the run as soon as it has no pin.
      const next = words[run + NEXT];
      Atomics.store(words, run + PIN, 0);
      run = next;
    }
  }
}

/*
 * How a shared queue ended. The first `close` or `fail` stands, and sets STATE before it sets CLOSED in TAIL.
 *
 *   STATE   0 while open, then one of the three below
 *   WRITER  1 once a `fail` has the right to write the text. It writes it before it sets STATE.
 *   LENGTH, TEXT   the error, as UTF-16
 *
 * A `fail` that lost that right waits a moment for the winner. If the winner has stopped, it fails the queue with no text.
 */

import { ERROR_TEXT_BYTES, errorFromText, errorToText } from "@heapworks/concurrent-core";
import { backOff } from "@heapworks/shared-memory/internal";
import type { Tickets } from "./tickets.js";

const STATE = 0;
const WRITER = 1;
const LENGTH = 2;
const TEXT = 3;
export const ENDING_WORDS: number = TEXT + ERROR_TEXT_BYTES / 2;

const PLAINLY_CLOSED = 1;
const FAILED = 2;
const FAILED_WITHOUT_TEXT = 3;
/** About a second. */
const WAIT_ROUNDS = 600;

export class Ending {
  private readonly words: Int32Array;
  private readonly tickets: Tickets;
  private readonly text: Uint16Array;
  /** The very error if this handle failed the queue, and otherwise the copy, once it is read. */
  private failure: { error: unknown } | undefined = undefined;

  constructor(words: Int32Array, tickets: Tickets) {
    this.tickets = tickets;
    this.words = words;
    this.text = new Uint16Array(words.buffer, words.byteOffset + 4 * TEXT, ERROR_TEXT_BYTES);
  }

  get hasEnded(): boolean {
    return Atomics.load(this.words, STATE) !== 0;
  }

  close(): void {
    Atomics.compareExchange(this.words, STATE, 0, PLAINLY_CLOSED);
    this.tickets.markClosed();
  }

  fail(error: unknown): void {
    const { words } = this;
    const text = errorToText(error);
    const isWriter = Atomics.exchange(words, WRITER, 1) === 0;
    if (isWriter) {
      for (let i = 0; i < text.length; i++) this.text[i] = text.charCodeAt(i);
      words[LENGTH] = text.length;
    }
    for (let round = 0; !isWriter && !this.hasEnded && round < WAIT_ROUNDS; round++) backOff(round);
    if (Atomics.compareExchange(words, STATE, 0, isWriter ? FAILED : FAILED_WITHOUT_TEXT) === 0)
      this.failure = { error };
    this.tickets.markClosed();
  }

  checkNotFailed(): void {
    const state = Atomics.load(this.words, STATE);
    if (state < FAILED) return;
    this.failure ??= {
      error:
        state === FAILED
          ? errorFromText(String.fromCharCode(...this.text.subarray(0, this.words[LENGTH])))
          : new Error("the queue has failed, and its error was lost with a thread that stopped"),
    };
    throw this.failure.error;
  }
}

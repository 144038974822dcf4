import { allocate, codedError } from "@heapworks/checks";
import { copyWords } from "./copy-words.js";
import { Encoder } from "./encoder.js";

/** The most bytes that a value may take, and the option that sets that. */
export interface SizeLimit {
  readonly bytes: number;
  readonly option: string;
}

/** A staging area of more bytes than this is given up for a value that needs less than a quarter of it. */
const MOST_IDLE_BYTES = 4_194_304;

/** Returns the words that a value of `bytes` takes, with its length. */
export function sizedWords(bytes: number): number {
  return 1 + ((bytes + 3) >>> 2);
}

export function checkSize(call: string, length: number, { bytes, option }: SizeLimit): void {
  if (length <= bytes) return;
  const problem = `the value takes at least ${length} bytes, and the limit is ${bytes}`;
  throw codedError("ERR_TOO_LARGE", call, `${problem}; raise ${option}`);
}

/** Whether a staging area of `room` bytes has space for `needed`, and not far too much. */
export function suits(room: number, needed: number): boolean {
  return needed <= room && (room <= MOST_IDLE_BYTES || room <= 4 * needed);
}

/** Returns a staging area for `needed` bytes, in place of one of `room` that does not suit them. */
export function stagingWords(room: number, needed: number): Int32Array {
  const bytes = needed > room ? Math.max(needed, Math.min(2 * room, needed + MOST_IDLE_BYTES)) : needed;
  return allocate("copying a value", "use smaller values", () => new Int32Array(sizedWords(bytes)));
}

/** The staging area of a type whose values vary in size. */
export abstract class SizedEncoder<T> extends Encoder<T> {
  words: Int32Array = new Int32Array(64);
  readonly fixedWords: number = 0;
  /** The words after the length. */
  protected bytes: Uint8Array = new Uint8Array(this.words.buffer, 4);
  protected readonly limit: SizeLimit;

  constructor(limit: SizeLimit) {
    super();
    this.limit = limit;
  }

  get wordCount(): number {
    return sizedWords(this.words[0]);
  }

  load(source: Int32Array, at: number, length: number = source[at]): void {
    this.reserve(length);
    copyWords(this.words, 0, source, at, sizedWords(length));
    // The source may be changing, in a read that will be thrown away. The length at least stays true to the copy.
    this.words[0] = length;
  }

  override reserve(length: number): void {
    if (suits(this.bytes.length, length + 3)) return;
    this.words = stagingWords(this.bytes.length, length + 3);
    this.bytes = new Uint8Array(this.words.buffer, 4);
  }

  /** Stages the first `length` of `bytes`. */
  protected finish(call: string, length: number): void {
    checkSize(call, length, this.limit);
    const { bytes } = this;
    bytes[length] = 0;
    bytes[length + 1] = 0;
    bytes[length + 2] = 0;
    this.words[0] = length;
  }
}

import { codedError } from "@heapworks/checks";
import { Encoder } from "./encoder.js";

/** Returns the words that a value of `bytes` takes, with its length. */
export function sizedWords(bytes: number): number {
  return 1 + ((bytes + 3) >>> 2);
}

/** The staging area of a type whose values vary in size. */
export abstract class SizedEncoder<T> extends Encoder<T> {
  words: Int32Array = new Int32Array(64);
  readonly fixedWords: number = 0;
  /** The words after the length. */
  protected bytes: Uint8Array = new Uint8Array(this.words.buffer, 4);
  private readonly maxBytes: number;

  constructor(maxBytes: number) {
    super();
    this.maxBytes = maxBytes;
  }

  get wordCount(): number {
    return sizedWords(this.words[0]);
  }

  load(source: Int32Array, at: number, length: number = source[at]): void {
    const count = sizedWords(length);
    this.reserve(length);
    const { words } = this;
    if (count > 64) words.set(source.subarray(at, at + count));
    else for (let i = 1; i < count; i++) words[i] = source[at + i];
    // The source may be changing, in a read that will be thrown away. The length at least stays true to the copy.
    words[0] = length;
  }

  /** Makes room for `length` bytes, losing what is staged. */
  protected reserve(length: number): void {
    if (length + 3 <= this.bytes.length) return;
    this.words = new Int32Array(sizedWords(Math.max(length + 3, 2 * this.bytes.length)));
    this.bytes = new Uint8Array(this.words.buffer, 4);
  }

  protected checkLength(call: string, length: number): void {
    if (length <= this.maxBytes) return;
    const problem = `the value takes at least ${length} bytes, and the limit is ${this.maxBytes}`;
    throw codedError("ERR_TOO_LARGE", call, `${problem}; raise the limit in create or open`);
  }

  /** Stages the first `length` of `bytes`. */
  protected finish(call: string, length: number): void {
    this.checkLength(call, length);
    const { bytes } = this;
    bytes[length] = 0;
    bytes[length + 1] = 0;
    bytes[length + 2] = 0;
    this.words[0] = length;
  }
}

import type { Encoder } from "@heapworks/concurrent-core";
import { sizedWords } from "@heapworks/concurrent-core";
import { HEAD_BYTES } from "../wire-format.js";

/** Turns items into their encoded bytes, without length and padding, and back. */
export class Items<T> {
  private readonly encoder: Encoder<T>;
  /** Where the bytes start in the encoder's staging area: after their length, if the type has one. */
  private readonly start: number;
  /** The encoder's staging area, which it replaces when it grows. */
  private staged: { words: Int32Array; bytes: Buffer } | undefined;
  /** Scratch space for `decode`, as words and as bytes. */
  private words: Int32Array = new Int32Array(64);
  private bytes: Uint8Array = new Uint8Array(this.words.buffer);

  constructor(encoder: Encoder<T>) {
    this.encoder = encoder;
    this.start = encoder.fixedWords ? 0 : 4;
  }

  encode(call: string, item: T): Buffer {
    const { encoder, start } = this;
    encoder.encode(call, item);
    const length = start ? encoder.words[0] : 4 * encoder.fixedWords;
    if (this.staged?.words !== encoder.words)
      this.staged = { words: encoder.words, bytes: Buffer.from(encoder.words.buffer) };
    const staged = this.staged.bytes;
    const bytes = Buffer.allocUnsafe(length);
    // A loop copies a short item sooner than a view of it can be made.
    if (length > 128) staged.copy(bytes, 0, start, start + length);
    else for (let i = 0; i < length; i++) bytes[i] = staged[start + i];
    return bytes;
  }

  decode(call: string, entry: Buffer): T {
    const length = entry.length - HEAD_BYTES;
    if (sizedWords(length) > this.words.length) {
      this.words = new Int32Array(sizedWords(length));
      this.bytes = new Uint8Array(this.words.buffer);
    }
    entry.copy(this.bytes, this.start, HEAD_BYTES);
    this.encoder.load(this.words, 0, length);
    return this.encoder.decode(call);
  }
}

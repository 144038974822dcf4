import type { Encoder } from "@heapworks/shared-memory/internal";
import { sizedWords } from "@heapworks/shared-memory/internal";

/** The bytes of an entry before its item. entries.lua describes them. */
const HEAD = 16;

export function deliveriesOf(entry: Buffer): number {
  return entry.readUInt16BE(6);
}

export function priorityOf(entry: Buffer): number {
  return entry.readDoubleBE(8);
}

/** Turns items into the bytes that a shared queue would keep, without their length and padding, and back. */
export class Items<T> {
  private readonly encoder: Encoder<T>;
  private readonly start: number;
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
    const bytes = Buffer.allocUnsafe(length);
    bytes.set(new Uint8Array(encoder.words.buffer, start, length));
    return bytes;
  }

  decode(call: string, entry: Buffer): T {
    const length = entry.length - HEAD;
    if (sizedWords(length) > this.words.length) {
      this.words = new Int32Array(sizedWords(length));
      this.bytes = new Uint8Array(this.words.buffer);
    }
    entry.copy(this.bytes, this.start, HEAD);
    this.encoder.load(this.words, 0, length);
    return this.encoder.decode(call);
  }
}

import { codedError, refuse } from "@heapworks/checks";
import { mix } from "./encoder.js";
import { checkSize, SizedEncoder } from "./sized-encoder.js";
import { type Utf8, utf8, writeUtf8 } from "./utf8.js";

/** Up to this length, a loop copies ASCII sooner than `TextEncoder` can be called. */
const SHORT_TEXT = 48;
/** Never the first byte of UTF-8. It and a zero start a string stored as UTF-16, as UTF-8 has no lone surrogates. */
const UTF16_MARK = 0xff;
const LONE_SURROGATE = /\p{Surrogate}/u;

abstract class TextStager<T> extends SizedEncoder<T> {
  private readonly utf8: Utf8 = utf8();

  protected encodeText(call: string, text: string): void {
    const { length } = text;
    checkSize(call, length, this.limit);
    this.reserve(3 * length + 2);
    const { bytes } = this;
    if (length <= SHORT_TEXT) {
      let bits = 0;
      for (let i = 0; i < length; i++) {
        const unit = text.charCodeAt(i);
        bytes[i] = unit;
        bits |= unit;
      }
      if (bits < 0x80) {
        this.finish(call, length);
        return;
      }
    }
    const { written } = this.utf8.encoder.encodeInto(text, bytes);
    this.finish(call, written > length && LONE_SURROGATE.test(text) ? this.writeUtf16(text) : written);
  }

  protected decodeText(): string {
    const length = this.words[0];
    if (length === 0 || this.bytes[0] !== UTF16_MARK) return this.utf8.decoder.decode(this.bytes.subarray(0, length));
    return Array.from(this.utf16Units(length / 2 - 1), (unit) => String.fromCharCode(unit)).join("");
  }

  private writeUtf16(text: string): number {
    const units = this.utf16Units(text.length);
    this.bytes.set([UTF16_MARK, 0]);
    for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i);
    return 2 + units.byteLength;
  }

  private utf16Units(count: number): Uint16Array {
    return new Uint16Array(this.bytes.buffer, this.bytes.byteOffset + 2, count);
  }
}

export class StringEncoder extends TextStager<string> {
  /** `encodeKey` packs words as a little-endian host does, and so packs none on any other. */
  private readonly longestPacked: number = new Uint8Array(Int32Array.of(1).buffer)[0] ? SHORT_TEXT : -1;

  encode(call: string, value: string): void {
    if (typeof value !== "string") refuse(call, "a value of type string", "a string", value);
    this.encodeText(call, value);
  }

  decode(): string {
    return this.decodeText();
  }

  /** One loop packs four ASCII characters into each word, and hashes it. */
  override encodeKey(call: string, text: string, seed: number): number {
    if (typeof text !== "string" || text.length > this.longestPacked) return super.encodeKey(call, text, seed);
    const { length } = text;
    this.reserve(3 * length + 2);
    const { words } = this;
    words[0] = length;
    let hash = mix(seed ^ length);
    let done = 0;
    for (; done + 4 <= length; done += 4) {
      const a = text.charCodeAt(done);
      const b = text.charCodeAt(done + 1);
      const c = text.charCodeAt(done + 2);
      const d = text.charCodeAt(done + 3);
      if ((a | b | c | d) >= 0x80) return this.finishKey(call, text, seed, done);
      const word = a | (b << 8) | (c << 16) | (d << 24);
      words[1 + (done >> 2)] = word;
      hash = mix(hash ^ word);
    }
    if (done === length) return hash;
    let last = 0;
    for (let i = length - 1; i >= done; i--) {
      const unit = text.charCodeAt(i);
      if (unit >= 0x80) return this.finishKey(call, text, seed, done);
      last = (last << 8) | unit;
    }
    words[1 + (done >> 2)] = last;
    return mix(hash ^ last);
  }

  /** Goes on with a key of which only the first `done` characters are known to be ASCII. */
  private finishKey(call: string, text: string, seed: number, done: number): number {
    const written = writeUtf8(text, this.bytes, done);
    if (written === Infinity) this.encodeText(call, text);
    else this.finish(call, written);
    return this.hash(seed);
  }
}

export class JsonEncoder extends TextStager<unknown> {
  encode(call: string, value: unknown): void {
    let text: string | undefined;
    try {
      text = JSON.stringify(value);
    } catch (cause) {
      throw Object.assign(codedError("ERR_INVALID_ARGUMENT", call, `the value is not JSON (${cause}); use a codec`), {
        cause,
      });
    }
    this.encodeText(call, text ?? refuse(call, "a value of type json", "something that JSON can write", value));
  }

  decode(): unknown {
    return JSON.parse(this.decodeText());
  }
}

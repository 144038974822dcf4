/** What this file uses of Node's `Buffer`, which copies text as fast as memory. */
interface NodeBuffer {
  write(text: string, start: number, length: number, encoding: string): number;
  toString(encoding: string, start: number, end: number): string;
}

interface Host {
  Buffer?: { from(buffer: ArrayBufferLike): NodeBuffer };
}

/** The most arguments that one call of `String.fromCharCode` is given. */
const CHARACTERS_AT_ONCE = 4096;
const NOT_ASCII = /[^\0-\x7f]/;

let encoder: TextEncoder | undefined;
let decoder: TextDecoder | undefined;

/** Private words, in which a value is written or read, and the host's fastest ways to move text in and out of them. */
export class Sheet {
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  private readonly node: NodeBuffer | undefined;

  constructor(words: Int32Array) {
    this.words = words;
    this.bytes = new Uint8Array(words.buffer);
    this.node = (globalThis as Host).Buffer?.from(words.buffer);
  }

  /** Writes characters of `width` bytes each, from the word `at`. */
  writeText(text: string, width: number, at: number): void {
    const { length } = text;
    if (this.node) {
      this.node.write(text, 4 * at, width * length, width === 1 ? "latin1" : "utf16le");
    } else if (width === 1 && "encodeInto" in Object(globalThis.TextEncoder?.prototype) && !NOT_ASCII.test(text)) {
      encoder ??= new TextEncoder();
      encoder.encodeInto(text, this.bytes.subarray(4 * at));
    } else {
      const units = this.unitsAt(at, width, length);
      for (let i = 0; i < length; i++) units[i] = text.charCodeAt(i);
    }
  }

  readText(at: number, width: number, length: number): string {
    if (this.node) return this.node.toString(width === 1 ? "latin1" : "utf16le", 4 * at, 4 * at + width * length);
    const units = this.unitsAt(at, width, length);
    if (width === 1 && globalThis.TextDecoder && this.isAscii(at, length)) {
      decoder ??= new TextDecoder();
      return decoder.decode(units);
    }
    let text = "";
    for (let done = 0; done < length; done += CHARACTERS_AT_ONCE)
      text += String.fromCharCode.apply(undefined, units.subarray(done, done + CHARACTERS_AT_ONCE) as never);
    return text;
  }

  /** Reads up to 24 characters of one byte. A call with a fixed number of arguments is several times the quickest. */
  readShortText(at: number, length: number): string {
    const { bytes: b } = this;
    const i = 4 * at;
    const of = String.fromCharCode;
    // biome-ignore format: a row for each eight bytes
    const text =
      length <= 8 ? of(b[i], b[i + 1], b[i + 2], b[i + 3], b[i + 4], b[i + 5], b[i + 6], b[i + 7])
      : length <= 12 ? of(
        b[i], b[i + 1], b[i + 2], b[i + 3], b[i + 4], b[i + 5], b[i + 6], b[i + 7],
        b[i + 8], b[i + 9], b[i + 10], b[i + 11],
      ) : of(
        b[i], b[i + 1], b[i + 2], b[i + 3], b[i + 4], b[i + 5], b[i + 6], b[i + 7],
        b[i + 8], b[i + 9], b[i + 10], b[i + 11], b[i + 12], b[i + 13], b[i + 14], b[i + 15],
        b[i + 16], b[i + 17], b[i + 18], b[i + 19], b[i + 20], b[i + 21], b[i + 22], b[i + 23],
      );
    return text.slice(0, length);
  }

  private unitsAt(at: number, width: number, length: number): Uint8Array | Uint16Array {
    const { buffer } = this.words;
    return width === 1 ? new Uint8Array(buffer, 4 * at, length) : new Uint16Array(buffer, 4 * at, length);
  }

  private isAscii(at: number, length: number): boolean {
    let bits = 0;
    for (let i = at; 4 * (i - at) < length; i++) bits |= this.words[i];
    return (bits & 0x8080_8080) === 0;
  }
}

import { codedError } from "@heapworks/checks";
import {
  copyWords,
  Encoder,
  encoderFor,
  type SizeLimit,
  sizedWords,
  stagingWords,
  suits,
  typeName,
  type ValueType,
} from "@heapworks/concurrent-core";
import { LONGEST_SHORT_TEXT, MAX_CLONE_BYTES } from "./format.js";
import { Reader } from "./reader.js";
import { Refusal } from "./refusal.js";
import { Sheet } from "./sheet.js";
import { Writer } from "./writer.js";

/** What a buffer's header has in place of a type's name. It reads as part of a message. */
const NO_TYPE = "no type";

/** Longer words than this are not read in place, since the encoder would then keep them alive. */
const MOST_BORROWED_WORDS = 262_144;

/** Copies values as `postMessage` does. The staging area is its writer's sheet. */
class CloneEncoder extends Encoder<unknown> {
  words: Int32Array;
  readonly fixedWords: number = 0;
  private readonly limit: SizeLimit;
  /** What messages call a value. */
  private readonly root: string;
  private readonly reader: Reader = new Reader();
  private writer: Writer;
  /** A sheet over the words of the last `decodeFrom`. */
  private borrowed: Sheet | undefined = undefined;
  /** Whether `writer` is in the middle of a value. */
  private isWriting = false;

  constructor(limit: SizeLimit, root: string) {
    super();
    this.limit = limit.bytes > MAX_CLONE_BYTES ? { bytes: MAX_CLONE_BYTES, option: "it by using a type" } : limit;
    this.root = root;
    this.writer = new Writer(this.limit);
    this.words = this.writer.sheet.words;
  }

  get wordCount(): number {
    return sizedWords(this.words[0]);
  }

  encode(call: string, value: unknown): void {
    const writer = this.idleWriter();
    // The last value decides whether a large sheet is still wanted, since the size of this one is not known yet.
    this.reserve(writer.sheet.words[0]);
    this.isWriting = true;
    try {
      writer.write(call, value);
    } catch (error) {
      writer.sheet.words[0] = 0;
      throw error instanceof Refusal ? error.toError(call, this.root) : error;
    } finally {
      this.isWriting = false;
      this.writer = writer;
      this.words = writer.sheet.words;
    }
  }

  decode(call: string): unknown {
    return this.read(call, this.writer.sheet, 0);
  }

  /** A batch is read where it lies. */
  override decodeFrom(call: string, words: Int32Array, at: number): unknown {
    if (words.length > MOST_BORROWED_WORDS) return super.decodeFrom(call, words, at);
    if (this.borrowed?.words !== words) this.borrowed = new Sheet(words);
    return this.read(call, this.borrowed, at);
  }

  load(source: Int32Array, at: number, length: number = source[at]): void {
    this.reserve(length);
    copyWords(this.words, 0, source, at, sizedWords(length));
    this.words[0] = length;
  }

  override reserve(length: number): void {
    const writer = this.idleWriter();
    const room = 4 * (writer.sheet.words.length - 1);
    // A short text is read with what follows it.
    const needed = length + LONGEST_SHORT_TEXT;
    if (!suits(room, needed)) writer.sheet = new Sheet(stagingWords(room, needed));
    this.words = writer.sheet.words;
  }

  /** A getter that uses this handle gets a writer of its own. The outer `encode` goes back to its own when it ends. */
  private idleWriter(): Writer {
    if (this.isWriting) {
      this.isWriting = false;
      this.writer = new Writer(this.limit);
    }
    return this.writer;
  }

  private read(call: string, sheet: Sheet, at: number): unknown {
    try {
      return this.reader.read(sheet, at + 1, at + sizedWords(sheet.words[at]));
    } catch (cause) {
      const problem = `a value could not be read (${cause}); let nothing but its handles write to the buffer`;
      throw Object.assign(codedError("ERR_INVALID_BUFFER", call, problem), { cause });
    }
  }
}

/** Like `typeName`, for an option that may be left out. */
export function optionalTypeName(call: string, option: string, type: ValueType | undefined): string {
  return type === undefined ? NO_TYPE : typeName(call, option, type);
}

/** Like `encoderFor`, for a buffer that may have no type. Messages call a value `root`. */
export function optionalEncoderFor<T>(
  call: string,
  option: string,
  stored: string,
  given: ValueType | undefined,
  limit: SizeLimit,
  root: string,
): Encoder<T> {
  if (stored !== NO_TYPE) return encoderFor(call, option, stored, given, limit);
  if (given === undefined) return new CloneEncoder(limit, root) as Encoder<T>;
  throw codedError("ERR_INVALID_BUFFER", call, `the buffer was made with ${NO_TYPE}; leave out ${option}`);
}

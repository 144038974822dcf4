import { checkSize, floatViews, hashWords, type SizeLimit, stagingWords } from "@heapworks/concurrent-core";
import {
  bytesOfBuffer,
  bytesOfView,
  classOfView,
  contentsOf,
  type ErrorFields,
  entriesOf,
  fieldsOf,
  isOutOfBounds,
  membersOf,
  patternOf,
  timeOf,
  unboxerOf,
} from "./built-ins.js";
import {
  ARRAY,
  BIGINT,
  BINARY,
  BINARY_CLASSES,
  BOXED,
  CONSTANT,
  CONSTANTS,
  DATE,
  ERROR,
  ERROR_CLASSES,
  FLOAT,
  INTEGER,
  KEY_LIST_HEAD,
  LONGEST_SHORT_TEXT,
  MAP,
  MAX_DEPTH,
  OBJECT,
  REGEXP,
  RESIZABLE,
  SET,
  SHORT_TEXT,
  TAG_BITS,
  TEXT,
} from "./format.js";
import { kindOf } from "./kinds.js";
import { cannotCopy, Refusal, stepTo } from "./refusal.js";
import { LEAST_REMEMBERED_WORDS, Repeats } from "./repeats.js";
import { type Shape, ShapeTree } from "./shapes.js";
import { Sheet } from "./sheet.js";

/** V8 answers this at once for a string of one byte a character. */
const NOT_LATIN_1 = /[^\0-\xff]/;
/** Every value starts with room for this many words, which is enough for all but long texts and bytes. */
const SMALL_WORDS: number = 2 + LONGEST_SHORT_TEXT / 4;
const CANONICAL_NAN = 0x7ff80000;

/**
 * Writes values as `format.ts` says. Each method takes the word at which to start, and returns the word after the last.
 *
 * Cycles are found by Brent's method, with no list of ancestors: each object is compared with one `landmark`, the latest
 * of its ancestors whose depth is a power of two.
 */
export class Writer {
  sheet: Sheet = new Sheet(new Int32Array(128));
  /** The call that is being served, for its errors. */
  private call = "";
  private readonly limit: SizeLimit;
  private readonly shapes: ShapeTree = new ShapeTree();
  /** Made by the first large part of the value that is being written. */
  private repeats: Repeats | undefined = undefined;
  private readonly float: Float64Array;
  private readonly halves: Int32Array;

  constructor(limit: SizeLimit) {
    this.limit = limit;
    [this.float, this.halves] = floatViews();
  }

  /** Leaves the stored form of `value` in the sheet. It throws a `Refusal` for what cannot be copied. */
  write(call: string, value: unknown): void {
    this.call = call;
    try {
      const end = this.value(value, 1, 0, undefined);
      this.checkLimit(end - 1);
      this.sheet.words[0] = 4 * (end - 1);
    } finally {
      this.repeats = undefined;
    }
  }

  private value(value: unknown, at: number, depth: number, landmark: unknown): number {
    const words = this.room(at, 0);
    if (typeof value === "number") return this.number(value, words, at);
    if (typeof value === "string") return this.text(value, words, at);
    if (typeof value !== "object" || value === null) return this.otherPrimitive(value, words, at);
    if (value === landmark || depth === MAX_DEPTH)
      throw new Refusal(value, `lies over ${MAX_DEPTH} levels deep; flatten it`);
    const part = this.repeats?.take(value, depth);
    if (part !== undefined) {
      this.room(at, part.length).copyWithin(at, part.start, part.start + part.length);
      return at + part.length;
    }
    const next = (depth & (depth - 1)) === 0 ? value : landmark;
    let end: number;
    if (Array.isArray(value)) end = this.array(value, at, depth + 1, next);
    // This finds this realm's plain objects much sooner than asking for the prototype would.
    else if (value.constructor === Object && !(Symbol.toStringTag in value))
      end = this.object(value, at, depth + 1, next);
    else end = this.instance(value, at, depth + 1, next);
    if (end - at >= LEAST_REMEMBERED_WORDS && depth > 0) {
      this.repeats ??= new Repeats();
      this.repeats.remember(value, at, end, depth);
    }
    return end;
  }

  private checkLimit(words: number): void {
    if (4 * words <= this.limit.bytes) return;
    this.repeats?.checkNotToBlame(this.call, words, this.limit);
    checkSize(this.call, 4 * words, this.limit);
  }

  /** Returns the words, with room for `count` from `at` and a small value after them. */
  private room(at: number, count: number): Int32Array {
    const { words } = this.sheet;
    return at + count + SMALL_WORDS <= words.length ? words : this.grow(at, count);
  }

  private grow(at: number, count: number): Int32Array {
    const old = this.sheet.words;
    this.checkLimit(at + count - 1);
    // Doubling keeps the copying O(1) for each word.
    const words = stagingWords(0, Math.max(4 * (at + count + SMALL_WORDS), 2 * old.byteLength));
    words.set(old.subarray(0, at));
    this.sheet = new Sheet(words);
    return words;
  }

  private head(tag: number, n: number, at: number): number {
    this.sheet.words[at] = (n << TAG_BITS) | tag;
    return at + 1;
  }

  private number(value: number, words: Int32Array, at: number): number {
    if ((value << TAG_BITS) >> TAG_BITS === value && !Object.is(value, -0)) {
      words[at] = (value << TAG_BITS) | INTEGER;
      return at + 1;
    }
    const { float, halves } = this;
    float[0] = value;
    words[at] = FLOAT;
    // NaN has many bit patterns, and equal values must have equal words.
    words[at + 1] = value === value ? halves[0] : CANONICAL_NAN;
    words[at + 2] = value === value ? halves[1] : CANONICAL_NAN;
    return at + 3;
  }

  private text(text: string, words: Int32Array, at: number): number {
    const { length } = text;
    if (length > LONGEST_SHORT_TEXT) return this.longText(text, at);
    const { bytes } = this.sheet;
    const start = 4 * at + 4;
    let bits = 0;
    words[at + 1 + (length >> 2)] = 0;
    for (let i = 0; i < length; i++) {
      const unit = text.charCodeAt(i);
      bytes[start + i] = unit;
      bits |= unit;
    }
    if (bits > 0xff) return this.longText(text, at);
    words[at] = (length << TAG_BITS) | SHORT_TEXT;
    return at + 1 + ((length + 3) >> 2);
  }

  private longText(text: string, at: number): number {
    const width = NOT_LATIN_1.test(text) ? 2 : 1;
    const end = this.counted(TEXT, width, text.length, width * text.length, at);
    this.sheet.writeText(text, width, at + 2);
    return end;
  }

  /** Writes a head and a count, and makes room for `byteLength` bytes after them, with their padding. */
  private counted(tag: number, n: number, count: number, byteLength: number, at: number): number {
    const end = at + 2 + Math.ceil(byteLength / 4);
    const words = this.room(at, end - at);
    words[end - 1] = 0;
    words[this.head(tag, n, at)] = count;
    return end;
  }

  private otherPrimitive(value: unknown, words: Int32Array, at: number): number {
    if (typeof value === "bigint") {
      const isNegative = value < 0;
      return this.value((isNegative ? -value : value).toString(16), this.head(BIGINT, +isNegative, at), 0, undefined);
    }
    const index = CONSTANTS.indexOf(value);
    if (index < 0) throw cannotCopy(value, `a ${typeof value}`);
    words[at] = (index << TAG_BITS) | CONSTANT;
    return at + 1;
  }

  private array(array: readonly unknown[], at: number, depth: number, landmark: unknown): number {
    const { length } = array;
    let index = 0;
    this.room(at, length);
    at = this.head(ARRAY, length, at);
    try {
      for (; index < length; index++) at = this.value(array[index], at, depth, landmark);
    } catch (error) {
      throw Refusal.at(error, array, `[${index}]`);
    }
    return at;
  }

  /** `owner` is the object that a message should blame, if `object` only holds its fields. */
  private object(object: object, start: number, depth: number, landmark: unknown, owner: object = object): number {
    const { shapes } = this;
    let shape = shapes.root;
    let at = start + 1;
    try {
      for (const key in object) {
        // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 knows this form to be true in a for-in, and skips it
        if (!Object.prototype.hasOwnProperty.call(object, key)) continue;
        shape = shapes.extend(shape, key);
        at = this.value(object[key as keyof object], at, depth, landmark);
      }
    } catch (error) {
      throw Refusal.at(error, owner, stepTo(shape.key));
    }
    this.head(OBJECT, at - start, start);
    const { stored } = shape;
    if (stored === undefined) return this.newKeyList(shape, at);
    const words = this.room(at, stored.length);
    for (let i = 0; i < stored.length; i++) words[at + i] = stored[i];
    return at + stored.length;
  }

  private newKeyList(shape: Shape, start: number): number {
    const first = start + KEY_LIST_HEAD;
    let at = first;
    for (const key of shape.keys()) at = this.value(key, at, 0, undefined);
    const words = this.room(at, 0);
    words[start] = hashWords(words, first, at - first, 1);
    words[start + 1] = at - first;
    this.shapes.remember(shape, words.slice(start, at));
    return at;
  }

  private instance(value: object, at: number, depth: number, landmark: unknown): number {
    if (ArrayBuffer.isView(value)) {
      const name = classOfView(value);
      if (isOutOfBounds(value)) throw cannotCopy(value, `an out-of-bounds ${name}`);
      return this.binary(name, contentsOf(value, name, bytesOfView), at);
    }
    const { name, isError } = kindOf(value);
    if (isError) {
      at = this.head(ERROR, ERROR_CLASSES.indexOf(name), at);
      return this.object(fieldsOf(value as ErrorFields, name), at, depth, landmark, value);
    }
    switch (name) {
      case "Object":
        return this.object(value, at, depth, landmark);
      case "Date":
        return this.value(contentsOf(value, name, timeOf), this.head(DATE, 0, at), 0, undefined);
      case "RegExp": {
        const [source, flags] = contentsOf(value, name, patternOf);
        return this.value(flags, this.value(source, this.head(REGEXP, 0, at), 0, undefined), 0, undefined);
      }
      case "Set":
        return this.collection(SET, value, contentsOf(value, name, membersOf), at, depth, landmark);
      case "Map":
        return this.collection(MAP, value, contentsOf(value, name, entriesOf).flat(), at, depth, landmark);
      case "ArrayBuffer": {
        const bytes = contentsOf(value as ArrayBuffer, name, bytesOfBuffer);
        const { resizable, maxByteLength } = value as { resizable?: boolean; maxByteLength?: number };
        if (resizable) at = this.value(maxByteLength, this.head(RESIZABLE, 0, at), 0, undefined);
        return this.binary(name, bytes, at);
      }
    }
    const unbox = unboxerOf(name);
    if (!unbox) throw cannotCopy(value, `an object of the class ${name}`);
    return this.value(contentsOf(value, name, unbox), this.head(BOXED, 0, at), 0, undefined);
  }

  /** `parts` are a set's members, or a map's keys and values by turns. */
  private collection(
    tag: number,
    owner: object,
    parts: unknown[],
    at: number,
    depth: number,
    landmark: unknown,
  ): number {
    let index = 0;
    at = this.head(tag, tag === MAP ? parts.length / 2 : parts.length, at);
    try {
      for (; index < parts.length; index++) at = this.value(parts[index], at, depth, landmark);
    } catch (error) {
      const step = tag === SET ? `.values()[${index}]` : `.${index % 2 ? "values" : "keys"}()[${index >> 1}]`;
      throw Refusal.at(error, owner, step);
    }
    return at;
  }

  private binary(name: string, bytes: Uint8Array, at: number): number {
    const end = this.counted(BINARY, BINARY_CLASSES.indexOf(name), bytes.length, bytes.length, at);
    this.sheet.bytes.set(bytes, 4 * at + 8);
    return end;
  }
}

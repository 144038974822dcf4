import { floatViews } from "@heapworks/concurrent-core";
import { type ErrorFields, errorFrom, globalClass } from "./built-ins.js";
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
  MAP,
  MAX_DEPTH,
  OBJECT,
  REGEXP,
  SET,
  SHORT_TEXT,
  TAG_BITS,
  TAG_MASK,
  TEXT,
} from "./format.js";
import { CACHED_WORDS } from "./shapes.js";
import type { Sheet } from "./sheet.js";

/** A key list that has been decoded. */
interface KeyList {
  readonly stored: Int32Array;
  readonly keys: readonly string[];
  /** Whether assigning some key would reach `Object.prototype`, as `__proto__` does. */
  readonly shadows: boolean;
}

/** A power of two. A key list replaces the one that has the same low bits in its hash. */
const CACHED_LISTS = 256;
const TRUSTED_LENGTH = 16;
/** A wrapper, such as a BOXED, is a level here and none in the writer. */
const MOST_LEVELS: number = 2 * MAX_DEPTH + 2;

/**
 * Reads what a `Writer` wrote. It trusts nothing: every value takes at least a word, and every count is held against the
 * words that are left, so whatever the bytes are, it soon returns or throws, and allocates in proportion to them.
 */
export class Reader {
  private sheet!: Sheet;
  private at = 0;
  private end = 0;
  private lists: (KeyList | undefined)[] = [];
  private cachedWords = CACHED_WORDS;
  private readonly float: Float64Array;
  private readonly halves: Int32Array;

  constructor() {
    [this.float, this.halves] = floatViews();
  }

  read(sheet: Sheet, start: number, end: number): unknown {
    this.sheet = sheet;
    this.at = start;
    this.end = Math.min(end, sheet.words.length);
    const value = this.value(0);
    check(this.at === this.end);
    return value;
  }

  /** Passes `count` words, and returns where they start. */
  private take(count: number): number {
    const { at } = this;
    check(count >= 0 && count <= this.end - at);
    this.at = at + count;
    return at;
  }

  private value(level: number): unknown {
    const { sheet } = this;
    const { words } = sheet;
    const head = words[this.take(1)];
    const n = head >>> TAG_BITS;
    switch (head & TAG_MASK) {
      case INTEGER:
        return head >> TAG_BITS;
      case FLOAT: {
        const at = this.take(2);
        this.halves[0] = words[at];
        this.halves[1] = words[at + 1];
        return this.float[0];
      }
      case CONSTANT:
        return CONSTANTS[n];
      case SHORT_TEXT:
        return sheet.readShortText(this.take((n + 3) >> 2), n);
      case TEXT: {
        const length = words[this.take(1)];
        check(n === 1 || n === 2);
        return sheet.readText(this.take(Math.ceil((n * length) / 4)), n, length);
      }
      case OBJECT:
        return this.object(n, level + 1);
      case ARRAY:
        return this.array(n, level + 1);
      default:
        return this.instance(head & TAG_MASK, n, level + 1);
    }
  }

  private array(length: number, level: number): unknown[] {
    check(level <= MOST_LEVELS);
    // An empty array would take room for 17 at its first item. A longer length is not trusted until it has been read.
    const array: unknown[] = length <= TRUSTED_LENGTH ? Array(length) : [];
    for (let i = 0; i < length; i++) array[i] = this.value(level);
    return array;
  }

  private object(distance: number, level: number): object {
    const listAt = this.at - 1 + distance;
    check(level <= MOST_LEVELS && distance > 0);
    const { keys, stored, shadows } = this.keyList(listAt);
    const { end } = this;
    const object: Record<string, unknown> = {};
    // The values must end where the keys start, so no two objects can share one list.
    this.end = Math.min(listAt, end);
    for (let i = 0; i < keys.length; i++) {
      const value = this.value(level);
      if (shadows)
        Object.defineProperty(object, keys[i], { value, writable: true, enumerable: true, configurable: true });
      else object[keys[i]] = value;
    }
    this.end = end;
    check(this.take(stored.length) === listAt);
    return object;
  }

  /** Finds a key list by its hash, and compares every word, so that its keys are decoded only once. */
  private keyList(at: number): KeyList {
    const { words } = this.sheet;
    const list = this.lists[words[at] & (CACHED_LISTS - 1)];
    if (list === undefined) return this.newKeyList(at);
    const { stored } = list;
    for (let i = 0; i < stored.length; i++) if (stored[i] !== words[at + i]) return this.newKeyList(at);
    return list;
  }

  private newKeyList(start: number): KeyList {
    const { words } = this.sheet;
    const resume = this.at;
    this.at = start;
    const end = this.take(KEY_LIST_HEAD) + KEY_LIST_HEAD + words[start + 1];
    const keys: string[] = [];
    while (this.at < end) keys.push(this.text());
    check(this.at === end);
    this.at = resume;

    const list = { stored: words.slice(start, end), keys, shadows: keys.some((key) => key in Object.prototype) };
    this.cachedWords += end - start;
    if (this.cachedWords > CACHED_WORDS) {
      this.lists = Array(CACHED_LISTS).fill(undefined);
      this.cachedWords = 0;
    }
    if (end - start <= CACHED_WORDS) this.lists[words[start] & (CACHED_LISTS - 1)] = list;
    return list;
  }

  private text(): string {
    const tag = this.sheet.words[this.at] & TAG_MASK;
    check(tag === SHORT_TEXT || tag === TEXT);
    return this.value(0) as string;
  }

  private instance(tag: number, n: number, level: number): unknown {
    check(level <= MOST_LEVELS);
    switch (tag) {
      case BIGINT:
        return BigInt(`0x${this.text()}`) * BigInt(n ? -1 : 1);
      case DATE:
        return new Date(this.value(level) as number);
      case REGEXP:
        return new RegExp(this.text(), this.text());
      case BOXED:
        return Object(this.value(level));
      case SET:
        return new Set(this.array(n, level));
      case MAP: {
        const map = new Map();
        for (let i = 0; i < n; i++) map.set(this.value(level), this.value(level));
        return map;
      }
      case ERROR:
        return errorFrom(this.value(level) as ErrorFields, ERROR_CLASSES[n]);
      case BINARY:
        return this.binary(BINARY_CLASSES[n]);
      default:
        return this.resizable(level);
    }
  }

  private binary(name: string): unknown {
    const length = this.sheet.words[this.take(1)];
    const start = 4 * this.take(Math.ceil(length / 4));
    const bytes = this.sheet.bytes.slice(start, start + length);
    if (name === "Uint8Array") return bytes;
    return name === "ArrayBuffer" ? bytes.buffer : new (globalClass<DataViewConstructor>(name))(bytes.buffer);
  }

  private resizable(level: number): ArrayBuffer {
    const maxByteLength = this.value(level);
    check((this.sheet.words[this.take(1)] & TAG_MASK) === BINARY);
    const bytes = this.binary("Uint8Array") as Uint8Array;
    const buffer: ArrayBuffer = Reflect.construct(ArrayBuffer, [bytes.length, { maxByteLength }]);
    new Uint8Array(buffer).set(bytes);
    return buffer;
  }
}

function check(isSound: boolean): void {
  if (!isSound) throw new RangeError("the words do not make a value");
}

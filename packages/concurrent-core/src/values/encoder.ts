import { copyWords } from "./copy-words.js";

/**
 * Carries one value between JavaScript and shared memory, through a private staging area.
 *
 * `encode` and `decode` may throw or run a user's code, and touch only the staging area. The other methods touch
 * shared memory and do neither. So a collection encodes before it claims anything, and decodes after it lets go.
 *
 * The stored form is whole 32-bit words, with equal words for equal values. A type of varying size stores its length
 * in bytes first, and pads its last word with zeros.
 */
export abstract class Encoder<T> {
  /** The staged value, in its stored form. */
  abstract words: Int32Array;
  /** The words that every value takes, or 0 if that varies. */
  abstract readonly fixedWords: number;
  /** Whether `decode` runs a codec of the user's, which may refuse what is staged. */
  readonly mayRefuse: boolean = false;

  abstract encode(call: string, value: T): void;
  abstract decode(call: string): T;
  /** How many of `words` the staged value takes. */
  abstract get wordCount(): number;
  /**
   * Stages the value stored at `at`. A caller under whom `source` may change gives the `length` that it has checked.
   */
  abstract load(source: Int32Array, at: number, length?: number): void;

  /** Makes room in `words` for a value of `length` bytes, losing what is staged. A type of fixed size has it already. */
  reserve(_length: number): void {}

  /** Decodes the value stored at `at` in private words. What was staged may be lost. */
  decodeFrom(call: string, words: Int32Array, at: number): T {
    this.load(words, at);
    return this.decode(call);
  }

  /** Writes the staged value at `at`. */
  store(target: Int32Array, at: number): void {
    copyWords(target, at, this.words, 0, this.wordCount);
  }

  /** Whether the value stored at `at` is the staged one. */
  matches(source: Int32Array, at: number): boolean {
    const { words, wordCount } = this;
    for (let i = 0; i < wordCount; i++) if (source[at + i] !== words[i]) return false;
    return true;
  }

  /** Returns a copy of the staged value, for `load` to stage again later. */
  save(): Int32Array {
    return this.words.slice(0, this.wordCount);
  }

  hash(seed: number): number {
    return hashWords(this.words, 0, this.wordCount, seed);
  }

  /** Stages the key of a hash table, and returns its `hash`. */
  encodeKey(call: string, key: T, seed: number): number {
    this.encode(call, key);
    return this.hash(seed);
  }
}

/** Scrambles a word so that each bit affects every bit. It is one-to-one. The constants are Wellons's lowbias32. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  word = Math.imul(word ^ (word >>> 15), 0x846ca68b);
  return word ^ (word >>> 16);
}

/** The inverse of `mix`. */
export function unmix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x43021123);
  word = Math.imul(word ^ (word >>> 15) ^ (word >>> 30), 0x1d69e2a5);
  return word ^ (word >>> 16);
}

/** Each word is mixed fully into the seeded state, so no pair of keys collides under every seed. */
export function hashWords(words: Int32Array, at: number, count: number, seed: number): number {
  let hash = seed;
  for (let i = 0; i < count; i++) hash = mix(hash ^ words[at + i]);
  return hash;
}

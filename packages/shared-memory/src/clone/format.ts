/*
 * The stored form of a value with no `type`. It is never kept outside memory, and may change with LAYOUT_VERSION.
 *
 * After the length that every sized value starts with, it is one value. A value is a head word, with a tag in its low
 * four bits and a number n in the others, and then what the table says. Text and bytes are padded with zeros to a word.
 *
 *   INTEGER     nothing; n is the value, and has a sign
 *   FLOAT       two words
 *   CONSTANT    nothing; the value is CONSTANTS[n]
 *   SHORT_TEXT  n characters of one byte
 *   TEXT        the number of characters, then the characters, of n bytes each: Latin-1, or else UTF-16
 *   BIGINT      its hexadecimal digits, as a text; n is 1 if it is negative
 *   ARRAY, SET  n values
 *   MAP         n pairs of values
 *   OBJECT      its values, and from n words after the head, its key list: a hash, the number of words, and the texts
 *   DATE        its time, as a value
 *   REGEXP      its source and its flags, as texts
 *   BOXED       the primitive, as a value
 *   ERROR       an object of its fields; its class is ERROR_CLASSES[n]
 *   BINARY      the number of bytes, then the bytes; its class is BINARY_CLASSES[n]
 *   RESIZABLE   the `maxByteLength` of an ArrayBuffer, as a value, and then a BINARY
 *
 * Every value has one form, so equal values have equal words. Each message is whole: the caches of key lists only
 * spare the work of encoding and decoding those again. The keys follow the values so that one pass finds both.
 */
export const INTEGER = 0;
export const FLOAT = 1;
export const CONSTANT = 2;
export const SHORT_TEXT = 3;
export const TEXT = 4;
export const BIGINT = 5;
export const ARRAY = 6;
export const SET = 7;
export const MAP = 8;
export const OBJECT = 9;
export const DATE = 10;
export const REGEXP = 11;
export const BOXED = 12;
export const ERROR = 13;
export const BINARY = 14;
export const RESIZABLE = 15;
export const TAG_BITS = 4;
export const TAG_MASK = 15;

/** The words of a key list before its texts. */
export const KEY_LIST_HEAD = 2;
/** Up to this length, a loop copies a text sooner than the host can be asked to. */
export const LONGEST_SHORT_TEXT = 24;
export const MAX_DEPTH = 1000;
/** So that any count of words fits in a head. */
export const MAX_CLONE_BYTES: number = 2 ** 30 - 8;

export const CONSTANTS: readonly unknown[] = [undefined, null, false, true];

export const ERROR_CLASSES: readonly string[] = [
  "Error",
  "EvalError",
  "RangeError",
  "ReferenceError",
  "SyntaxError",
  "TypeError",
  "URIError",
  "AggregateError",
];

export const BINARY_CLASSES: readonly string[] = [
  "Uint8Array",
  "ArrayBuffer",
  "DataView",
  "Int8Array",
  "Uint8ClampedArray",
  "Int16Array",
  "Uint16Array",
  "Int32Array",
  "Uint32Array",
  "Float16Array",
  "Float32Array",
  "Float64Array",
  "BigInt64Array",
  "BigUint64Array",
];

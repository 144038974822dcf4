import { refuse } from "@heapworks/checks";
import { Encoder, mix } from "./encoder.js";

/** A type that a typed array of numbers holds, so that a batch can skip the staging area. */
export interface NumberEncoder extends Encoder<number> {
  /** Throws unless `value` is of the type. */
  check(call: string, value: number): void;
  viewOf(words: Int32Array): Int32Array | Float64Array;
}

export class Int32Encoder extends Encoder<number> implements NumberEncoder {
  readonly words: Int32Array = new Int32Array(1);
  readonly fixedWords: number = 1;

  get wordCount(): number {
    return 1;
  }

  check(call: string, value: number): void {
    if (typeof value !== "number" || (value | 0) !== value) refuse(call, "an int32", "an integer of 32 bits", value);
  }

  viewOf(words: Int32Array): Int32Array {
    return words;
  }

  encode(call: string, value: number): void {
    this.check(call, value);
    this.words[0] = value;
  }

  decode(): number {
    return this.words[0];
  }

  load(source: Int32Array, at: number): void {
    this.words[0] = source[at];
  }

  override store(target: Int32Array, at: number): void {
    target[at] = this.words[0];
  }

  override hash(seed: number): number {
    return mix(seed ^ this.words[0]);
  }

  override encodeKey(call: string, key: number, seed: number): number {
    this.encode(call, key);
    return mix(seed ^ key);
  }
}

abstract class TwoWordEncoder<T> extends Encoder<T> {
  readonly words: Int32Array = new Int32Array(new ArrayBuffer(8));
  readonly fixedWords: number = 2;

  get wordCount(): number {
    return 2;
  }

  load(source: Int32Array, at: number): void {
    this.words[0] = source[at];
    this.words[1] = source[at + 1];
  }

  override store(target: Int32Array, at: number): void {
    target[at] = this.words[0];
    target[at + 1] = this.words[1];
  }
}

export class Float64Encoder extends TwoWordEncoder<number> implements NumberEncoder {
  private readonly value: Float64Array = new Float64Array(this.words.buffer);

  check(call: string, value: number): void {
    if (typeof value !== "number") refuse(call, "a float64", "a number", value);
  }

  viewOf(words: Int32Array): Float64Array {
    return new Float64Array(words.buffer, words.byteOffset, words.length >> 1);
  }

  encode(call: string, value: number): void {
    this.check(call, value);
    // NaN has many bit patterns, and equal values must have equal words.
    if (value === value) this.value[0] = value;
    else this.words.fill(0x7ff80000);
  }

  decode(): number {
    return this.value[0];
  }

  /** As in a `Set`, -0 is 0. */
  override encodeKey(call: string, key: number, seed: number): number {
    return super.encodeKey(call, key === 0 ? 0 : key, seed);
  }
}

export class BigInt64Encoder extends TwoWordEncoder<bigint> {
  private readonly value: BigInt64Array = new BigInt64Array(this.words.buffer);

  encode(call: string, value: bigint): void {
    if (typeof value !== "bigint" || BigInt.asIntN(64, value) !== value)
      refuse(call, "a bigint64", "a bigint of 64 bits", value);
    this.value[0] = value;
  }

  decode(): bigint {
    return this.value[0];
  }
}

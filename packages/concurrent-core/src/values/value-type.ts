/**
 * Your own way to store a value as bytes. Give the same codec to `create` and to every `attach`.
 * Where values are matched, as keys are, equal values must give equal bytes.
 */
export interface Codec<T> {
  /** Kept in the buffer, so that `attach` can refuse another codec. */
  readonly name: string;
  /** Returns the bytes of `value`, which are copied at once. */
  encode(value: T): Uint8Array;
  /** Returns the value of `bytes`, which are a copy that it may keep. */
  decode(bytes: Uint8Array): T;
}

/** The built-in ways to store a value, and what each holds. */
export interface BuiltInTypes {
  /** An integer from -2^31 to 2^31 - 1. */
  int32: number;
  /** Any number. */
  float64: number;
  /** A bigint from -2^63 to 2^63 - 1. */
  bigint64: bigint;
  /** Any string, stored as UTF-8, or as UTF-16 if it has a lone surrogate. */
  string: string;
  /** A `Uint8Array`, copied in and out. */
  bytes: Uint8Array;
  /**
   * What `JSON.stringify` can write, as `JSON.parse` reads it back. So a `Date` becomes a string; a `Map`, a `Set` and an
   * `Error` become `{}`; `NaN` and the infinities become `null`; and a field that is `undefined` or a function is dropped.
   * Between threads, give no type instead, which keeps the other values, refuses functions, and is faster.
   */
  json: unknown;
}

/** How a shared collection stores its values. */
export type ValueType = keyof BuiltInTypes | Codec<unknown>;

/** The values that a {@link ValueType} gives back. Bytes are a copy on a plain `ArrayBuffer`, as `Blob` needs. */
export type ValueOf<V> =
  V extends Codec<infer T>
    ? T
    : V extends "bytes"
      ? ReturnType<Uint8Array["slice"]>
      : V extends keyof BuiltInTypes
        ? BuiltInTypes[V]
        : never;

/** What a shared collection of `T` takes in: a `T`, or in place of bytes a `Uint8Array` on any kind of buffer. */
export type InputOf<T> = T | (T extends Uint8Array ? (ValueOf<"bytes"> extends T ? Uint8Array : never) : never);

/** The ways to store a `T`. */
export type TypeFor<T> =
  Codec<T> | { [Name in keyof BuiltInTypes]: [T] extends [BuiltInTypes[Name]] ? Name : never }[keyof BuiltInTypes];

/** Options of a shared collection's `attach`. */
export interface AttachOptions<V = ValueType> {
  /** The type that the collection was created with. A codec must be given; a built-in type is checked if it is. */
  type?: V | undefined;
}

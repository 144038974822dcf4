// Reads the contents of built-in objects of any realm, through this realm's methods, whatever a subclass overrides.
import { cannotCopy } from "./refusal.js";

const BOX_CLASSES: readonly string[] = ["Boolean", "Number", "String", "BigInt"];

/** Returns what `read` finds in a built-in object. It throws on a proxy of one, and on a buffer that was transferred. */
export function contentsOf<V, R>(value: V, name: string, read: (value: V) => R): R {
  try {
    return read(value);
  } catch {
    throw cannotCopy(value, `a proxied or detached ${name}`);
  }
}

export function timeOf(date: object): number {
  return Date.prototype.getTime.call(date);
}

export function membersOf(set: object): unknown[] {
  return [...Set.prototype.values.call(set)];
}

export function entriesOf(map: object): [unknown, unknown][] {
  return [...Map.prototype.entries.call(map)];
}

export function patternOf(pattern: object): [source: string, flags: string] {
  return [Reflect.get(RegExp.prototype, "source", pattern), Reflect.get(RegExp.prototype, "flags", pattern)];
}

/** Returns the function that unwraps a `new Number(1)` or the like, if `name` is such a class. */
export function unboxerOf(name: string): ((box: object) => unknown) | undefined {
  return BOX_CLASSES.includes(name)
    ? (box) => globalClass<ObjectConstructor>(name).prototype.valueOf.call(box)
    : undefined;
}

export function classOfView(view: ArrayBufferView): string {
  return Reflect.get(Uint8Array.prototype, Symbol.toStringTag, view) ?? "DataView";
}

export function bytesOfView({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Such a view looks empty, but its methods throw. Its resizable buffer has shrunk, and no longer reaches its end. */
export function isOutOfBounds(view: ArrayBufferView): boolean {
  try {
    if (view.byteLength === 0 && classOfView(view) !== "DataView") Uint8Array.prototype.at.call(view, 0);
    return false;
  } catch {
    // A detached buffer has no greatest length.
    return Boolean((view.buffer as { maxByteLength?: number }).maxByteLength);
  }
}

export function bytesOfBuffer(buffer: ArrayBuffer): Uint8Array {
  return new Uint8Array(buffer, 0, Reflect.get(ArrayBuffer.prototype, "byteLength", buffer));
}

/** The fields of an error that are copied. */
export interface ErrorFields {
  name: unknown;
  message: unknown;
  stack: unknown;
  cause?: unknown;
  code?: unknown;
  /** Those of an `AggregateError`. */
  errors?: unknown;
}

export function fieldsOf(error: ErrorFields, className: string): ErrorFields {
  const fields: ErrorFields = { name: error.name, message: error.message, stack: error.stack };
  if ("cause" in error) fields.cause = error.cause;
  if ("code" in error) fields.code = error.code;
  if (className === "AggregateError") fields.errors = error.errors;
  return fields;
}

/** As on an error that was thrown, only `code` is enumerable, and what the class gives already is left to it. */
export function errorFrom(fields: ErrorFields, className: string): Error {
  const error =
    className === "AggregateError" ? new AggregateError([]) : new (globalClass<ErrorConstructor>(className))();
  for (const [key, value] of Object.entries(fields)) {
    if ((key === "name" || key === "message") && error[key] === value) continue;
    Object.defineProperty(error, key, { value, writable: true, configurable: true, enumerable: key === "code" });
  }
  return error;
}

export function globalClass<C>(name: string): C {
  return (globalThis as Record<string, unknown>)[name] as C;
}

/** The `code` of an error thrown by a Heapworks package. */
export type ErrorCode =
  | "ERR_EMPTY"
  | "ERR_FULL"
  | "ERR_NOT_FOUND"
  | "ERR_ALREADY_QUEUED"
  | "ERR_INVALID_ARGUMENT"
  | "ERR_INVALID_PRIORITY"
  | "ERR_INVALID_WEIGHT"
  | "ERR_TOO_LARGE"
  | "ERR_CLOSED"
  | "ERR_TIMEOUT"
  | "ERR_LOCK_TIMEOUT"
  | "ERR_OWNER_DIED"
  | "ERR_INVALID_BUFFER"
  | "ERR_UNAVAILABLE"
  | "ERR_UNSUPPORTED"
  | "ERR_OUT_OF_MEMORY";

/**
 * Whether `error` is a Heapworks error with this `code`. If a worker pool has dropped the error's `code` property, it
 * goes by the message, which ends in the code. O(1).
 *
 * @example
 * ```ts
 * // Every Heapworks package exports it.
 * import { FlatHeap, hasCode } from "@heapworks/heap-core";
 *
 * try {
 *   new FlatHeap().push("task", NaN);
 * } catch (error) {
 *   console.log(hasCode(error, "ERR_INVALID_PRIORITY")); // true
 * }
 * ```
 */
export function hasCode<C extends ErrorCode>(error: unknown, code: C): error is Error & Record<"code", C> {
  const { code: own, message } = Object(error);
  return own === undefined ? typeof message === "string" && message.endsWith(` [${code}]`) : own === code;
}

/** Makes the error for `code`: a TypeError for invalid input, a RangeError for a size, else an Error. */
export function codedError(code: ErrorCode, call: string, problem: string): Error {
  const type = /INVALID/.test(code) ? TypeError : /FULL|LARGE|MEMORY/.test(code) ? RangeError : Error;
  return Object.assign(type(`${call}: ${problem} [${code}]`), { code });
}

/** Returns what `make` allocates, or throws `ERR_OUT_OF_MEMORY` if the engine refuses the memory. */
export function allocate<R>(call: string, mend: string, make: () => R): R {
  try {
    return make();
  } catch (cause) {
    throw Object.assign(codedError("ERR_OUT_OF_MEMORY", call, `the memory was refused; ${mend}`), { cause });
  }
}

/** Names a value in a message, without running any code of the value's own. */
export function show(value: unknown): string {
  if (Object(value) === value) return `[${typeof value}]`;
  return typeof value === "string" ? `"${value.slice(0, 40)}"` : String(value) + (typeof value === "bigint" ? "n" : "");
}

/** Throws the error for an argument that is not what `call` needs. */
export function refuse(
  call: string,
  name: string,
  needed: string,
  value: unknown,
  code: ErrorCode = "ERR_INVALID_ARGUMENT",
): never {
  throw codedError(code, call, `${name} must be ${needed}, not ${show(value)}`);
}

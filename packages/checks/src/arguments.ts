import { codedError, refuse } from "./errors.js";

/** The most entries in one collection. It is also the most that V8 lets a `Map` hold. */
export const MAX_SIZE: number = 16_777_216;

/** The default for an `options` argument, by which a constructor knows that it has nothing to check. */
export const NO_OPTIONS: Record<never, never> = {};

/** Refuses anything but an object of known options, so that a misspelt one is never ignored. */
export function checkOptions(call: string, options: object, known: readonly string[]): void {
  if (!options || typeof options !== "object") refuseOptions(call, options, known);
  if (Symbol.iterator in options && !Array.isArray(options))
    refuse(call, "options", "a plain object (add items afterwards)", options);
  for (const name in options) if (!known.includes(name)) refuse(call, "an option", known.join(" or "), name);
}

function refuseOptions(call: string, options: unknown, known: readonly string[]): never {
  refuse(call, "options", known.includes("compare") ? "an object, such as { compare }" : "an object", options);
}

/** Other libraries take `(items, compare)`. Here the second argument would be ignored, and the order wrong. */
export function checkNoStrayCompare(name: string, second: unknown): void {
  if (typeof second !== "function") return;
  throw codedError("ERR_INVALID_ARGUMENT", name, `compare is an option; write new ${name}({ compare })`);
}

/** Returns `value` if it is an integer from `min` to `max`. */
export function checkCount(call: string, name: string, value: number, min = 0, max: number = MAX_SIZE): number {
  if (!(Number.isInteger(value) && value >= min)) refuse(call, name, `an integer from ${min}`, value);
  if (value > max) refuse(call, name, `at most ${max}`, value, "ERR_TOO_LARGE");
  return value;
}

/** Returns `value` if it is an integer from `min` to `max`, or `Infinity` for no limit. */
export function checkLimit(call: string, name: string, value: number, min = 1, max: number = Infinity): number {
  return value === Infinity ? value : checkCount(call, name, value, min, max);
}

export function isDelay(value: unknown): value is number {
  return Number.isFinite(value) && (value as number) >= 0;
}

/** Returns `value` if it is a finite number of milliseconds from 0. */
export function checkDelay(call: string, name: string, value: unknown): number {
  if (!isDelay(value)) refuse(call, name, "a finite number of milliseconds from 0", value);
  return value;
}

/** Refuses anything but two safe integers in order. */
export function checkRange(call: string, min: number, max: number): void {
  if (!Number.isSafeInteger(min)) refuse(call, "min", "a safe integer", min);
  if (!(Number.isSafeInteger(max) && max >= min)) refuse(call, "max", `a safe integer from ${min}`, max);
}

/** Returns a `maxSize` option, which is unbounded by default. */
export function checkMaxSize(call: string, maxSize: number = Infinity): number {
  return maxSize === Infinity ? maxSize : checkCount(call, "maxSize", maxSize, 1);
}

export function checkFunction(call: string, name: string, value: unknown): void {
  if (typeof value !== "function") refuse(call, name, "a function", value);
}

/** Returns what the user's function `name` gave, unless that is a promise, which would pass for `true` or for `{}`. */
export function checkNotPromise<R>(call: string, name: string, result: R): R {
  if (typeof result === "object" && typeof (result as PromiseLike<R> | null)?.then === "function")
    throw codedError("ERR_INVALID_ARGUMENT", call, `${name} returned a promise; await what it needs before the call`);
  return result;
}

export function checkIterable(call: string, name: string, value: Iterable<unknown>): void {
  if (!value?.[Symbol.iterator]) refuse(call, name, "iterable", value);
}

/** The key of the method by which a collection of any build gives its pairs, if it has any, and otherwise its items. */
export const ENTRIES: unique symbol = /* @__PURE__ */ Symbol.for("heapworks.entries");

/** Calls `visit` with the two halves of each `[first, second]` pair. One of our collections stands for its entries. */
export function forEachEntry<A, B>(
  call: string,
  entries: Iterable<readonly [A, B]>,
  visit: (first: A, second: B) => void,
): void {
  checkIterable(call, "entries", entries);
  for (const entry of (entries as { [ENTRIES]?(): typeof entries })[ENTRIES]?.() ?? entries) {
    if (!Array.isArray(entry)) refuse(call, "an entry", "a pair", entry);
    visit(entry[0], entry[1]);
  }
}

/** Copies an iterable. One that is not an array may have no end, so it is refused past MAX_SIZE items. */
export function copyOf<T>(call: string, name: string, items: Iterable<T>): T[] {
  checkIterable(call, name, items);
  if (Array.isArray(items) || ArrayBuffer.isView(items)) {
    // Engines abort, rather than throw, on a copy that is much longer.
    checkCount(call, `the size of ${name}`, (items as T[]).length, 0, 100_000_000);
    return [...items];
  }
  const copy: T[] = [];
  for (const item of items) if (copy.push(item) > MAX_SIZE) checkCount(call, `the size of ${name}`, copy.length);
  return copy;
}

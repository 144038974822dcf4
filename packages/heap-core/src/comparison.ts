import { checkFunction, codedError, refuse } from "@heapworks/checks";
import { timeOf } from "./dates.js";

/** Compares as for `Array.prototype.sort`: negative when `a` is the lower, positive when `b` is, else a tie. */
export type Compare<T> = (a: T, b: T) => number;

/**
 * Among this many entries, a comparison picks the child by arithmetic, so none is mispredicted. Beyond it, entries
 * are not in the cache and branches are better: a guess lets the processor start fetching the next level.
 */
export const CACHED_ENTRIES = 4095;

/** The kinds of value that have an order without `compare`. */
export type Kind = "number" | "string" | "bigint" | "Date";

export function kindOf(value: unknown): Kind | undefined {
  const type = typeof value;
  if (type === "number" || type === "string" || type === "bigint") return value === value ? type : undefined;
  return timeOf(value) > -Infinity ? "Date" : undefined;
}

/** Returns the kind of `value`, which must be the kind already `held`, if there is one. */
export function checkKind(call: string, value: unknown, held: Kind | undefined): Kind {
  const kind = kindOf(value);
  if (kind && (!held || kind === held)) return kind;
  const needed = held ? `${held}, as the others are` : "number, string, bigint or Date";
  refuse(call, "without the compare option, a priority", `a valid ${needed}`, value, "ERR_INVALID_PRIORITY");
}

function ascending<T>(a: T, b: T): number {
  return +(a > b) - +(a < b);
}

/** Returns the comparison under which the least leaves first. */
export function leastFirst<T>(call: string, sign: number, compare: Compare<T> = ascending): Compare<T> {
  checkFunction(call, "compare", compare);
  return sign > 0 ? compare : (a, b) => compare(b, a);
}

/** Catches a `compare` written as `a < b`, which would otherwise give a wrong order in silence. */
export function refuseResult(result: unknown): never {
  refuse(
    "compare",
    "the result",
    `a number, such as ${typeof result === "bigint" ? "Number(a - b)" : "a - b"}`,
    result,
  );
}

/** Keeps a `compare` from calling into its own collection while a sift is under way. */
export class Guard {
  busy = false;

  check(): void {
    if (this.busy) refuseReentry();
  }

  /** Checks, and returns the guard for a call that only reads. A frozen collection cannot be changed, and needs none. */
  forReading(): Guard {
    this.check();
    return Object.isFrozen(this) ? new Guard() : this;
  }

  /** The caller sets `busy` back in a `finally`. */
  enter(): void {
    if (this.busy) refuseReentry();
    this.busy = true;
  }
}

export function refuseReentry(): never {
  throw codedError("ERR_INVALID_ARGUMENT", "compare", "it must not change or list its own collection");
}

/** Which end leaves first: the lowest priority (`"min"`) or the highest (`"max"`). */
export type Order = "min" | "max";

/** The test of `checkPriority`, for the hot paths: V8 calls a function of the same file more cheaply than an import. */
export function isNumericPriority(priority: unknown): priority is number {
  return typeof priority === "number" && priority === priority;
}

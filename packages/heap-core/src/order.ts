import { refuse } from "@heapworks/checks";

/** Which end leaves first: the lowest priority (`"min"`) or the highest (`"max"`). */
export type Order = "min" | "max";

/** The factor that turns a priority into a key and back. Kernels know one order only: least key first. */
export function signOf(call: string, order: Order = "min"): number {
  return order === "min" ? 1 : order === "max" ? -1 : refuse(call, "order", '"min" or "max"', order);
}

export function isNumericPriority(priority: unknown): priority is number {
  return typeof priority === "number" && priority === priority;
}

export function refusePriority(call: string, priority: unknown): never {
  refuse(call, "priority", "a number other than NaN", priority, "ERR_INVALID_PRIORITY");
}

import { refuse } from "./errors.js";

/** The factor that turns a priority into a key and back. Heaps know one order only: least key first. */
export function signOf(call: string, order: "min" | "max" = "min"): number {
  return order === "min" ? 1 : order === "max" ? -1 : refuse(call, "order", '"min" or "max"', order);
}

export function isNumericPriority(priority: unknown): priority is number {
  return typeof priority === "number" && priority === priority;
}

export function checkPriority(call: string, priority: unknown): void {
  if (!isNumericPriority(priority)) refusePriority(call, priority);
}

/** For a caller that has its own test, such as a queue whose priorities need not be numbers. */
export function refusePriority(call: string, priority: unknown): never {
  refuse(call, "priority", "a number other than NaN", priority, "ERR_INVALID_PRIORITY");
}

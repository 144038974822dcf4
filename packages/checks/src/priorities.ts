import { codedError, refuse } from "./errors.js";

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

/** With `compare`, any value is a priority, so one that was left out would pass for a tie with everything. */
export function refuseNoPriority(call: string): never {
  const problem = `the priority is missing; write ${call}(item, priority), in which the priority may be the item itself`;
  throw codedError("ERR_INVALID_PRIORITY", call, problem);
}

import { codedError, refuse } from "@heapworks/checks";

/** Returns `weight`, with -0 as 0. */
export function checkWeight(call: string, weight: number): number {
  if (!(typeof weight === "number" && weight >= 0 && weight < Infinity)) {
    refuse(call, "a weight", "a finite number from 0", weight, "ERR_INVALID_WEIGHT");
  }
  return weight + 0;
}

export function refuseOverflow(call: string): never {
  throw codedError("ERR_INVALID_WEIGHT", call, "the weights add up to more than a number holds; scale them all down");
}

export function refuseTooFew(call: string, wanted: number, available: number): never {
  const problem = `it needs ${wanted} with a positive weight to choose from, and has ${available}`;
  throw codedError("ERR_EMPTY", call, `${problem}; add items or raise their weights`);
}

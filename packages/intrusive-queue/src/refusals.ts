import { codedError, show } from "@heapworks/checks";

export function refuseEmpty(call: string): never {
  throw codedError("ERR_EMPTY", call, "the queue is empty; check size first, or use the try method");
}

export function refuseMissing(call: string, item: unknown): never {
  const hint = Object(item) === item ? " (a copy or a proxy of an item is not that item)" : "";
  throw codedError(
    "ERR_NOT_FOUND",
    call,
    `${show(item)} is not in this queue${hint}; check has first, or use the try method`,
  );
}

export function refuseFrozen(call: string, cause: unknown): never {
  const problem = "the node cannot be written to; do not freeze a node that is to be queued or moved";
  throw Object.assign(codedError("ERR_INVALID_ARGUMENT", call, problem), { cause });
}

import { codedError } from "@heapworks/checks";

export function closedError(call: string): Error {
  return codedError("ERR_CLOSED", call, "the queue is closed; consume it with process or for await, or use another");
}

/*
 * The error of a failure as it is stored: a JSON array, a line break, and the message. The array is
 * [name, code, stack, attempts, failedAt], of which `lua/lib/failures.lua` adds the last two. Earlier releases write and
 * read only the name and the code, so they show a missing code as `null`. They write no text at all if the last lease lapsed.
 */
import { codedError } from "@heapworks/checks";
import { errorFromText, errorToText } from "@heapworks/concurrent-core";

const MOST_STACK_CHARACTERS = 4096;

function split(text: string): [head: unknown[], rest: string] {
  const end = text.indexOf("\n");
  return [JSON.parse(text.slice(0, end)), text.slice(end)];
}

function stackOf(error: unknown): string | null {
  try {
    const { stack } = Object(error);
    return typeof stack === "string" ? stack.slice(0, MOST_STACK_CHARACTERS) : null;
  } catch {
    // A getter threw, and the item must become a failure all the same.
    return null;
  }
}

export function failureToText(error: unknown): string {
  const [[name, code], rest] = split(errorToText(error));
  return JSON.stringify([name, code, stackOf(error)]) + rest;
}

export function failureFromText(text: string): { error: Error; attempts?: number; failedAt?: number } {
  const lapsed = "the item's last lease lapsed; its consumer died, or blocked its thread for longer than the lease";
  const error = text ? errorFromText(text) : codedError("ERR_OWNER_DIED", "process", lapsed);
  const [, , stack, attempts, failedAt] = (text ? split(text)[0] : []) as [string, unknown, string?, number?, number?];
  // The reader's own stack would only mislead.
  error.stack = stack ?? `${error.name}: ${error.message}`;
  return attempts === undefined ? { error } : { error, attempts, failedAt };
}

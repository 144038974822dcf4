/*
 * The error of a failure as it is stored: a head, which is a JSON array, then a line break and the message. The head is
 * [name, code, stack, attempts, failedAt, causes], where all after the code is optional, and `causes` lists the error's
 * cause, the cause of that and so on, each as `errorToText` writes it. The text is empty if the last lease lapsed.
 *
 * A handle sends it with a tab, which JSON never has, where `lua/lib/failures.lua` is to put `attempts` and `failedAt`.
 */
import { codedError } from "@heapworks/checks";
import { errorFromText, errorToText } from "@heapworks/concurrent-core";
import type { FailureTexts } from "../wire-format.js";

const MOST_STACK_CHARACTERS = 4096;
const MOST_CAUSES = 3;
/** With a message of this length, a failure takes about as much of the server's memory as its item did in the queue. */
const BRIEF_CHARACTERS = 64;

type Head = [name: string, code: unknown, stack?: string, attempts?: number, failedAt?: number, causes?: string[]];

function split(text: string): [head: Head, message: string] {
  const end = text.indexOf("\n");
  return [JSON.parse(text.slice(0, end)), text.slice(end + 1)];
}

function fieldOf(error: unknown, name: "stack" | "cause"): unknown {
  try {
    return Object(error)[name];
  } catch {
    // A getter threw, and the item must become a failure all the same.
    return undefined;
  }
}

export function failureToTexts(error: unknown, firstCause: unknown = fieldOf(error, "cause")): FailureTexts {
  const [[name, code], message] = split(errorToText(error));
  const stack = fieldOf(error, "stack");
  const causes: string[] = [];
  for (let cause = firstCause; cause !== undefined && causes.length < MOST_CAUSES; cause = fieldOf(cause, "cause"))
    causes.push(errorToText(cause));
  const headWith = (stackText: string | null): string => `${JSON.stringify([name, code, stackText]).slice(0, -1)}\t`;
  const head = headWith(typeof stack === "string" ? stack.slice(0, MOST_STACK_CHARACTERS) : null);
  return {
    full: `${head}${causes.length > 0 ? `,${JSON.stringify(causes)}` : ""}]\n${message}`,
    brief: `${headWith(null)}]\n${message.slice(0, BRIEF_CHARACTERS)}`,
  };
}

export function failureFromText(text: string): { error: Error; attempts?: number; failedAt?: number } {
  const lapsed = "the item's last lease lapsed; its consumer died, or blocked its thread for longer than the lease";
  const error = text ? errorFromText(text) : codedError("ERR_OWNER_DIED", "process", lapsed);
  const [, , stack, attempts, failedAt, causes = []] = text ? split(text)[0] : [];
  const chain = [error, ...causes.map(errorFromText)];
  for (const [index, each] of chain.entries()) {
    // The reader's own stack would only mislead.
    each.stack = (index === 0 && stack) || `${each.name}: ${each.message}`;
    if (index > 0)
      Object.defineProperty(chain[index - 1], "cause", { value: each, writable: true, configurable: true });
  }
  return attempts === undefined ? { error } : { error, attempts, failedAt };
}

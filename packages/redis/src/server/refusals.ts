import { codedError, type ErrorCode } from "@heapworks/checks";

/** The first word of an error reply, from the server or from a script, and what it means to the user. */
const REFUSALS: Record<string, (detail: string) => [ErrorCode, string]> = {
  OOM: () => ["ERR_OUT_OF_MEMORY", "the server is at its maxmemory; let consumers catch up, or raise it"],
  READONLY: () => ["ERR_UNAVAILABLE", "the server is a read-only replica; connect to its primary"],
  GONE: () => ["ERR_NOT_FOUND", "the queue was destroyed, or the server lost its data; open it again"],
  FOREIGN: (key) => ["ERR_INVALID_ARGUMENT", `the key ${key} holds other data; delete it, or choose another name`],
  LAYOUT: (layout) => ["ERR_UNSUPPORTED", `the queue's keys have layout ${layout}; upgrade @heapworks/redis`],
  EVICTS: (policy) => ["ERR_UNSUPPORTED", `${policy} may evict the queue; set maxmemory-policy to noeviction`],
  OLD: () => ["ERR_UNSUPPORTED", "the server is too old; use Redis 7 or later, or Valkey"],
};

/** Replies that mean "not now". */
const PASSING: readonly string[] = ["LOADING", "BUSY", "TRYAGAIN", "CLUSTERDOWN", "MASTERDOWN"];

export function messageOf(cause: unknown): string {
  return String(Object(cause).message || cause);
}

export function unavailable(call: string, problem: string, cause?: unknown): Error {
  return Object.assign(codedError("ERR_UNAVAILABLE", call, problem), cause === undefined ? {} : { cause });
}

/** Returns the error for a server that has said no, or nothing if the command is worth sending again. */
export function refusalOf(call: string, cause: unknown): Error | undefined {
  const [reply, word, detail] = /^([A-Z]{3,}) (.*)/.exec(messageOf(cause)) ?? [];
  if (!word || PASSING.includes(word)) return undefined;
  const [code, problem] = REFUSALS[word]?.(detail) ?? ["ERR_UNAVAILABLE", `the server refused: ${reply}`];
  return Object.assign(codedError(code, call, problem), { cause });
}

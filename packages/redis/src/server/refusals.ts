import { codedError, type ErrorCode } from "@heapworks/checks";
import type { Link, Problem } from "./link.js";

/** The first word of an error reply, from the server or from a script, and what it means to the user. */
const REFUSALS: Record<string, (detail: string) => [ErrorCode, string]> = {
  OOM: () => [
    "ERR_OUT_OF_MEMORY",
    "the server is at its maxmemory; let consumers catch up, call clearFailures, or raise it",
  ],
  DENIED: (commands) => ["ERR_UNSUPPORTED", `the user's ACL forbids ${commands}, which this needs; allow that`],
  GONE: () => ["ERR_NOT_FOUND", "the queue was destroyed, or the server lost its data; open it again"],
  FOREIGN: (key) => ["ERR_INVALID_ARGUMENT", `the key ${key} holds other data; delete it, or choose another name`],
  LAYOUT: (layout) => ["ERR_UNSUPPORTED", `the queue's keys have layout ${layout}; upgrade @heapworks/redis`],
  EVICTS: (policy) => ["ERR_UNSUPPORTED", `${policy} may evict the queue; set maxmemory-policy to noeviction`],
  OLD: () => ["ERR_UNSUPPORTED", "the server is too old; use Redis 7 or later, or Valkey"],
};

/** Replies that mean "not now", and what to tell the user if that lasts. */
const PASSING: Record<string, string> = {
  READONLY: "the server is a read-only replica; connect to its primary",
  MASTERDOWN: "the server is a replica without a primary; connect to a primary",
  NOREPLICAS: "the server has too few replicas to take writes; check them",
  MISCONF: "the server cannot save to disk, and takes no writes; see its log",
  LOADING: "the server is loading its data; raise serverTimeout",
  BUSY: "the server is busy with a long script; end that, or raise serverTimeout",
  TRYAGAIN: "the queue's cluster slot is migrating; finish that, or raise serverTimeout",
  CLUSTERDOWN: "the cluster is down; check its nodes",
  MOVED: "the queue is on another node; use a cluster client",
  ASK: "the queue is moving to another node; use a cluster client",
};

export function messageOf(cause: unknown): string {
  return String(Object(cause).message || cause);
}

export function unavailable(call: string, problem: string, cause?: unknown): Error {
  return Object.assign(codedError("ERR_UNAVAILABLE", call, problem), cause === undefined ? {} : { cause });
}

/** Returns the error for a server that has said no, or nothing if the command is worth sending again. */
export function refusalOf(call: string, cause: unknown): Error | undefined {
  const [reply, word, detail] = /^([A-Z]{3,}) (.*)/.exec(messageOf(cause)) ?? [];
  if (!word || word in PASSING) return undefined;
  const [code, problem] = REFUSALS[word]?.(detail) ?? ["ERR_UNAVAILABLE", `the server refused: ${reply}`];
  return Object.assign(codedError(code, call, problem), { cause });
}

function withMend(text: string, link: Link, problem: Problem): string {
  const mend = link.mendFor(problem);
  return mend ? `${text} (${mend})` : text;
}

export function closedClient(call: string, link: Link, cause: unknown): Error {
  return unavailable(call, withMend("the client is not connected; connect it first", link, "closed"), cause);
}

/** Returns the error for a command that has been tried for `time` milliseconds. `cause` is its last failure, if any. */
export function timeoutOf(call: string, link: Link, time: number, cause: unknown): Error {
  const message = cause === undefined ? "" : messageOf(cause);
  // A cluster client that has tried for itself quotes the reply.
  const word = message.match(/\b[A-Z]{3,}\b/g)?.find((each) => each in PASSING);
  const silence = `the server gave no answer in ${time} ms${message && ` (${message})`}; check that it is up`;
  if (!word) return unavailable(call, withMend(silence, link, "silence"), cause);
  const refusal = `after ${time} ms, ${PASSING[word]}`;
  return unavailable(call, word === "READONLY" ? withMend(refusal, link, "readOnly") : refusal, cause);
}

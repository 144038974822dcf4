// The dead-letter list. Each page is a request of its own, so that no request holds up the server.

import { refuse } from "@heapworks/checks";
import type { Session } from "../server/session.js";
import {
  ALL_FAILURES,
  BATCH,
  type ChosenFailure,
  deliveriesOf,
  priorityOf,
  REQUEST_BYTES,
  readListFailures,
  readPickFailures,
  readRetry,
  type StoredFailure,
  writeListFailures,
  writePickFailures,
  writeRetry,
} from "../wire-format.js";
import { failureFromText } from "./failure-text.js";
import type { Items } from "./items.js";
import { Listing } from "./listing.js";

/** An item that `process` gave up on. */
export interface Failure<T> {
  /** The item. If the codec cannot decode it, reading this throws an error that has the item as `bytes`. */
  readonly item: T;
  /** Its priority, which is 0 in a `RedisQueue`. */
  readonly priority: number;
  /** The name, message, code, stack and `cause` of what `fn` threw, or `ERR_OWNER_DIED` if its last lease lapsed. */
  readonly error: Error;
  /** How many times it was delivered. */
  readonly deliveries: number;
  /** The number of its last attempt, which is 1 without `retry`. Not every stored failure has it. */
  readonly attempts?: number;
  /** When it failed, in epoch milliseconds by the server's clock. Not every stored failure has it. */
  readonly failedAt?: number;
}

/** The key under which a `Failure` hides its `Origin`. */
const ORIGIN: unique symbol = /* @__PURE__ */ Symbol.for("heapworks.failure");

interface Origin {
  queueId: string;
  /** It has its entry's arrival number, so it names one failure, even among equal items. */
  record: Buffer;
  /** Where it was listed. Another installed copy of this package may have left these out. */
  listing?: Listing;
  index?: number;
}

export function listFailures<T>(session: Session, items: Items<T>, max: number): Promise<Failure<T>[]> {
  return session.inPages("failures", "listFailures", async (request) => {
    const all: Failure<T>[] = [];
    const listing = new Listing();
    for (let end = max; all.length < end; ) {
      const { total, page } = readListFailures(await request(writeListFailures(all.length, end - all.length)));
      end = Math.min(end, total);
      for (const stored of page) {
        const value: Origin = { queueId: session.queueId, record: stored.record, listing, index: listing.size++ };
        all.push(Object.defineProperty(failureOf(stored, items), ORIGIN, { value }));
      }
    }
    return all;
  });
}

/** Retries only as many as there were at the start, since consumers may keep failing them again. */
export function retryFailures(session: Session, which: unknown): Promise<number> {
  if (which !== undefined) return pickFailures("retryFailures", session, which, true);
  return session.inPages("retryFailures", "retry", async (request) => {
    let count = 0;
    for (let wanted = Infinity; wanted > 0; ) {
      const { queued, left } = readRetry(await request(writeRetry(wanted)));
      count += queued;
      wanted = Math.min(wanted - queued, left);
    }
    return count;
  });
}

export async function clearFailures(session: Session, which: unknown): Promise<void> {
  if (which === undefined) await session.requestInOrder("clearFailures", "clear", ALL_FAILURES);
  else await pickFailures("clearFailures", session, which, false);
}

/** Removes those of `which` that are still there, and returns how many. It checks them all first. */
async function pickFailures(call: string, session: Session, which: unknown, isRetry: boolean): Promise<number> {
  if (!Array.isArray(which)) refuse(call, "which", "an array of what failures() returned, or left out", which);
  const origins = Array.from(which, (failure) => {
    const origin: Origin | undefined = Object(failure)[ORIGIN];
    if (origin?.queueId === session.queueId) return origin;
    return refuse(call, "each of which", "an object that this queue's failures() returned, and no copy", failure);
  });
  return session.inPages(call, "pickFailures", async (request) => {
    let count = 0;
    for (let next = 0; next < origins.length; ) {
      const { chosen, at } = batchFrom(origins, next);
      if (chosen.length === 0) break;
      const { done, found } = readPickFailures(await request(writePickFailures(isRetry, chosen)));
      for (const { listing, index = 0 } of origins.slice(next, at[done - 1] + 1)) listing?.noteRemoved(index);
      next = at[done - 1] + 1;
      count += found;
    }
    return count;
  });
}

/** Returns one request's worth of the failures from `first` on that may still be there, and where each is in `origins`. */
function batchFrom(origins: readonly Origin[], first: number): { chosen: ChosenFailure[]; at: number[] } {
  const [chosen, at]: [ChosenFailure[], number[]] = [[], []];
  for (let next = first, bytes = 0; next < origins.length && chosen.length < BATCH && bytes < REQUEST_BYTES; next++) {
    const { record, listing, index = 0 } = origins[next];
    const position = listing ? listing.positionOf(index) : 0;
    if (position === undefined) continue;
    chosen.push({ position, record });
    at.push(next);
    bytes += record.length;
  }
  return { chosen, at };
}

function failureOf<T>({ entry, errorText }: StoredFailure, items: Items<T>): Failure<T> {
  const stored = failureFromText(errorText);
  // The entry counts the deliveries that lapsed, and the last.
  const deliveries = deliveriesOf(entry) + (stored.attempts ?? 1) - 1;
  const details = { priority: priorityOf(entry), deliveries, ...stored };
  try {
    return { item: items.decode("failures", entry), ...details };
  } catch (undecodable) {
    const get = (): never => {
      throw undecodable;
    };
    return Object.defineProperty(details, "item", { get }) as Failure<T>;
  }
}

// The dead-letter list. Each page is a request of its own, so that no request holds up the server.

import { refuse } from "@heapworks/checks";
import type { Session } from "../server/session.js";
import {
  ALL_FAILURES,
  BATCH,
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

/** An item that `process` gave up on. */
export interface Failure<T> {
  /** The item. If the codec cannot decode it, reading this throws an error that has the item as `bytes`. */
  readonly item: T;
  /** Its priority, which is 0 in a `RedisQueue`. */
  readonly priority: number;
  /** The name, message, code and stack of what `fn` threw, or `ERR_OWNER_DIED` if its last lease lapsed. */
  readonly error: Error;
  /** How many times it was delivered. */
  readonly deliveries: number;
  /** The number of its last attempt, which is 1 without `retry`. A failure that an older version stored lacks it. */
  readonly attempts?: number;
  /** When it failed, in epoch milliseconds by the server's clock. A failure that an older version stored lacks it. */
  readonly failedAt?: number;
}

/** The key under which a `Failure` hides its `Origin`. */
const ORIGIN: unique symbol = /* @__PURE__ */ Symbol.for("heapworks.failure");

/** A record has its entry's arrival number, so it names one failure, even among equal items. */
type Origin = { queueId: string; record: Buffer };

export function listFailures<T>(session: Session, items: Items<T>, max: number): Promise<Failure<T>[]> {
  return session.inPages("failures", "listFailures", async (request) => {
    const all: Failure<T>[] = [];
    for (let end = max; all.length < end; ) {
      const { total, page } = readListFailures(await request(writeListFailures(all.length, end - all.length)));
      end = Math.min(end, total);
      for (const stored of page) {
        const value: Origin = { queueId: session.queueId, record: stored.record };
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
  const records = Array.from(which, (failure) => {
    const origin: Origin | undefined = Object(failure)[ORIGIN];
    if (origin?.queueId === session.queueId) return origin.record;
    return refuse(call, "each of which", "an object that this queue's failures() returned, and no copy", failure);
  });
  return session.inPages(call, "pickFailures", async (request) => {
    let count = 0;
    for (let first = 0; first < records.length; ) {
      let bytes = 0;
      const batch = records.slice(first, first + BATCH).filter(({ length }) => {
        bytes += length;
        return bytes - length < REQUEST_BYTES;
      });
      const reply = await request(writePickFailures(isRetry, batch));
      const { done, found } = readPickFailures(reply);
      first += done;
      count += found;
    }
    return count;
  });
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

// The calls that go through a whole list. Each page is a request of its own, so that no request holds up the server.

import { codedError } from "@heapworks/checks";
import { errorFromText } from "@heapworks/concurrent-core";
import type { Session } from "../server/session.js";
import {
  type Cursor,
  deliveriesOf,
  priorityOf,
  readList,
  readListFailures,
  readRetry,
  type StoredFailure,
  writeList,
  writeListFailures,
  writeRetry,
} from "../wire-format.js";
import type { Items } from "./items.js";

/** An item that `process` gave up on. */
export interface Failure<T> {
  /** The item. If the codec cannot decode it, reading this throws an error that has the item as `bytes`. */
  readonly item: T;
  /** Its priority, which is 0 in a `RedisQueue`. */
  readonly priority: number;
  /** The name, message and code of what `fn` threw, or `ERR_OWNER_DIED` if its last lease lapsed. */
  readonly error: Error;
  /** How many times it was delivered. */
  readonly deliveries: number;
}

export async function listItems<T>(session: Session, items: Items<T>): Promise<T[]> {
  const all: T[] = [];
  let cursor: Cursor | undefined;
  do {
    const { next, entries } = readList(await session.requestInOrder("toArray", "list", writeList(cursor)));
    for (const entry of entries) all.push(items.decode("toArray", entry));
    cursor = next;
  } while (cursor);
  return all;
}

export async function listFailures<T>(session: Session, items: Items<T>, max: number): Promise<Failure<T>[]> {
  const all: Failure<T>[] = [];
  for (let end = max; all.length < end; ) {
    const body = writeListFailures(all.length, end - all.length);
    const { total, page } = readListFailures(await session.requestInOrder("failures", "listFailures", body));
    end = Math.min(end, total);
    for (const stored of page) all.push(failureOf(stored, items));
  }
  return all;
}

/** Retries only as many as there were at the start, since consumers may keep failing them again. */
export async function retryFailures(session: Session): Promise<number> {
  let count = 0;
  for (let wanted = Infinity; wanted > 0; ) {
    const { queued, left } = readRetry(await session.requestInOrder("retryFailures", "retry", writeRetry(wanted)));
    count += queued;
    wanted = Math.min(wanted - queued, left);
  }
  return count;
}

function failureOf<T>({ entry, errorText }: StoredFailure, items: Items<T>): Failure<T> {
  const lapsed = "the item's last lease lapsed; its consumer died, or blocked its thread for longer than the lease";
  const error = errorText ? errorFromText(errorText) : codedError("ERR_OWNER_DIED", "process", lapsed);
  const details = { priority: priorityOf(entry), error, deliveries: deliveriesOf(entry) };
  try {
    return { item: items.decode("failures", entry), ...details };
  } catch (undecodable) {
    const get = (): never => {
      throw undecodable;
    };
    return Object.defineProperty(details, "item", { get }) as Failure<T>;
  }
}

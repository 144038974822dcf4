// The calls that go through a whole list. Each page is a step of its own, so that no step holds up the server.
import { codedError } from "@heapworks/checks";
import { errorFromText } from "@heapworks/concurrent-core";
import type { Session } from "../server/session.js";
import { Reader, Writer } from "../server/wire.js";
import { deliveriesOf, type Items, priorityOf } from "./items.js";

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
  // search.lua describes the cursor.
  for (let cursor: number[] = []; cursor[0] !== 3; ) {
    const { result } = await session.call("toArray", "list", numbers(...cursor));
    cursor = [result.float64(), result.float64(), result.float64()];
    while (result.hasMore) all.push(items.decode("toArray", result.sized()));
  }
  return all;
}

export async function listFailures<T>(session: Session, items: Items<T>, max: number): Promise<Failure<T>[]> {
  const all: Failure<T>[] = [];
  for (let end = max; all.length < end; ) {
    const { result } = await session.call("failures", "listFailures", numbers(all.length, end - all.length));
    end = Math.min(end, result.float64());
    while (result.hasMore) all.push(readFailure(new Reader(result.sized()), items));
  }
  return all;
}

/** It stops at those that were there when it began, since consumers may fail them again as fast. */
export async function retryFailures(session: Session): Promise<number> {
  let count = 0;
  for (let left = Infinity; left > 0; ) {
    const { result } = await session.call("retryFailures", "retry", numbers(left));
    const moved = result.float64();
    count += moved;
    left = Math.min(left - moved, result.float64());
  }
  return count;
}

function numbers(...values: number[]): Buffer {
  return values.reduce((body, value) => body.float64(value), new Writer()).end();
}

function readFailure<T>(record: Reader, items: Items<T>): Failure<T> {
  const [entry, text] = [record.sized(), record.rest().toString()];
  const lapsed = "the item's last lease lapsed; its consumer died, or blocked its thread for longer than the lease";
  const error = text ? errorFromText(text) : codedError("ERR_OWNER_DIED", "process", lapsed);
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

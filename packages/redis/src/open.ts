import { checkCount, checkLimit, checkOptions, codedError, refuse, signOf } from "@heapworks/checks";
import { encoderFor, LONGEST_TIMER, typeName } from "@heapworks/concurrent-core";
import { linkTo } from "./clients/choose-link.js";
import { keysOf } from "./keys.js";
import type { RedisPriorityQueueOptions } from "./options.js";
import type { RedisClient } from "./server/link.js";
import { runScript } from "./server/run-script.js";
import { randomId, Session } from "./server/session.js";
import { readOpen, writeOpen } from "./wire-format.js";
import { OpenQueue } from "./work/open-queue.js";

const OPTIONS: readonly string[] = ["type", "maxSize", "maxItemBytes", "lease", "maxDeliveries", "serverTimeout"];

/** Checks the arguments of `open`, creates the queue unless it exists, and refuses one that is not as asked. */
export async function openQueue<T>(
  kind: "RedisQueue" | "RedisPriorityQueue",
  client: RedisClient,
  name: string,
  options: RedisPriorityQueueOptions,
): Promise<OpenQueue<T>> {
  const call = `${kind}.open`;
  const link = linkTo(call, client);
  if (typeof name !== "string" || name === "" || name.length > 1000)
    refuse(call, "name", "a string of 1 to 1,000 characters", name);
  checkOptions(call, options, kind === "RedisQueue" ? OPTIONS : [...OPTIONS, "order"]);
  const { order, maxSize, maxItemBytes = 2 ** 20, lease = 30_000, maxDeliveries = 5, serverTimeout = 10_000 } = options;
  const type = typeName(call, "type", options.type);
  signOf(call, order);
  if (maxSize !== undefined) checkLimit(call, "maxSize", maxSize, 1, Number.MAX_SAFE_INTEGER);
  checkCount(call, "maxItemBytes", maxItemBytes, 1, 2 ** 26);
  checkCount(call, "lease", lease, 1, LONGEST_TIMER);
  checkCount(call, "maxDeliveries", maxDeliveries, 1, 65_535);
  checkCount(call, "serverTimeout", serverTimeout, 1, LONGEST_TIMER);
  const encoder = encoderFor<T>(call, "type", type, options.type, { bytes: maxItemBytes, option: "maxItemBytes" });

  const address = { link, keys: keysOf(name), serverTimeout, processes: 0 };
  const fresh = {
    id: randomId().toString("hex"),
    kind,
    type,
    order: order ?? "min",
    maxSize: `${maxSize ?? Infinity}`,
  };
  const { serverTime, stored } = readOpen(await runScript(call, address, "open", writeOpen(fresh)));
  const given = { kind, type, order, maxSize };
  for (const field of ["kind", "type", "order", "maxSize"] as const) {
    const asked = given[field];
    if (asked === undefined || `${asked}` === stored[field]) continue;
    const problem = `the queue was made with ${field} ${stored[field]}, not ${asked}; pass that, or choose another name`;
    throw codedError("ERR_INVALID_ARGUMENT", call, problem);
  }
  const settings = { name, maxSize: Number(stored.maxSize), lease, maxDeliveries };
  return new OpenQueue(new Session(address, stored.id, serverTime), encoder, settings);
}

import { Mutex, RwLock, supervise } from "@heapworks/shared-memory";
import { killUnderSupervision } from "@heapworks/testing/supervised-kills";
import { sharedWords, threadsOf } from "@heapworks/testing/threads";
import { expect } from "vitest";

const spawn = threadsOf("@heapworks/shared-memory");

/** The lock guards two counts that a writer raises one after the other. No holder ever finds them apart. */
export async function lockKills(name, { count, seed }) {
  const lock = { Mutex, RwLock }[name].create();
  const counts = sharedWords(3);
  await killUnderSupervision(spawn, supervise, {
    thing: lock,
    count,
    seed,
    data: { counts },
    work: `(tools, { buffer, counts }) => {
      const lock = tools.${name}.attach(buffer);
      const options = { repair: () => { counts[1] = counts[0]; counts[2]++; } };
      const read = () => { if (Atomics.load(counts, 0) !== Atomics.load(counts, 1)) throw new Error("half a write was seen"); };
      const write = () => { read(); Atomics.add(counts, 0, 1); Atomics.add(counts, 1, 1); };
      return (n) => lock.withLockSync ? lock.withLockSync(write, options) : n % 2 ? lock.withReadSync(read, options) : lock.withWriteSync(write, options);
    }`,
    check: () => {},
  });
  expect([counts[1], counts[2] > 0, counts[2] <= count]).toEqual([counts[0], true, true]);
  return { writes: counts[0], repairs: counts[2] };
}

// Installed versions share these objects. If one must change, raise its version in per-thread.ts, and add it here.
import { ConcurrentHashMap } from "@heapworks/concurrent-set";
import { Mutex, RwLock, supervise, withoutBlocking } from "@heapworks/shared-memory";
import { expect, test } from "vitest";

const stateOf = (name) => globalThis[Symbol.for(`heapworks.${name}`)];

test("the state on globalThis has the keys and shapes of its versions", async () => {
  supervise([Mutex.create()])();
  expect(stateOf("thread")).toEqual({ id: expect.any(Number) });
  expect(stateOf("workers.2")).toEqual({ add: expect.any(Function), remove: expect.any(Function) });

  const trial = { vigils: new Map(), blocked: 0, lastCount: NaN, gaveUp: false };
  await withoutBlocking(() => expect(stateOf("patience")).toStrictEqual({ supervisors: 0, trial, pause: undefined }));

  const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "int32" });
  const running = { handle: map, seed: expect.any(Number), key: Int32Array.of(7), disturbed: false };
  map.update(7, () => {
    expect(stateOf("updates")).toEqual([running]);
    return 1;
  });

  const lock = RwLock.create();
  const [writing] = lock.withReadSync(() => {
    const waiting = RwLock.attach(lock.buffer).withWrite(() => {});
    expect([...stateOf("claimants")].map((waiter) => waiter.made(0))).toEqual([false]);
    return [waiting];
  });
  await writing;
  expect(map.get(7)).toBe(1);
});

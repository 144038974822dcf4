import { ConcurrentHashMap, ConcurrentHashSet, supervise, withoutBlocking } from "@heapworks/concurrent-set";
import { asThread, tryRepair } from "@heapworks/testing/crash-points";
import { coded } from "@heapworks/testing/errors";
import { turn } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { sharedWords, threadsOf, until } from "@heapworks/testing/threads";
import { expect, onTestFinished, test, vi } from "vitest";
import { afterEachLook, holderOfShard, holdShard, onWait, releaseShard } from "./internals";

const DEAD = 1001;
const spawn = threadsOf("@heapworks/concurrent-set", { holdShard });

/** A map with one entry, of which a dead thread holds every shard. */
function stuckMap(lockTimeout) {
  const map = ConcurrentHashMap.create({ keyType: "string", valueType: "int32", lockTimeout }).set("a", 1);
  asThread(DEAD, () => range(64).map((shard) => holdShard(map, shard)));
  return map;
}

const stepOf = (iterator) => () => iterator.next().value;

test.each([
  ["get", (map) => map.get("a"), 1, [1]],
  ["take", (map) => map.take("a"), 1, []],
  ["increment", (map) => map.increment("a"), 2, [2]],
  ["compute", (map) => map.compute("a", (old) => old + 5), 6, [6]],
  ["size", (map) => map.size, 1, [1]],
  ["deleteWhere", (map) => map.deleteWhere(() => true), 1, []],
  ["a snapshot", (map) => [...map], [["a", 1]], [1]],
  ["a step of a scan", (map) => map.scan().next().value, ["a", 1], [1]],
  ["an async function", async (map) => map.increment("a"), 2, [2]],
])("%s lets the event loop run until the repair, and then happens once", async (_, call, result, values) => {
  const map = stuckMap(60_000);
  const fn = vi.fn(() => call(map));
  const done = withoutBlocking(fn);
  await until(() => fn.mock.calls.length > 2);
  tryRepair(map, DEAD);
  expect([await done, [...map.values()]]).toEqual([result, values]);
});

test("a call that fn has caught is still made again", async () => {
  const map = stuckMap(60_000);
  const done = withoutBlocking(() => {
    try {
      return map.get("a");
    } catch {
      return "caught";
    }
  });
  tryRepair(map, DEAD);
  expect(await done).toBe(1);
});

test("each call ends at lockTimeout, also beside others, or through a new handle each time", async () => {
  const map = stuckMap(30);
  const calls = [...range(20).map((key) => () => map.has(`${key}`)), () => ConcurrentHashMap.attach(map.buffer).size];
  const outcomes = await Promise.allSettled(calls.map(withoutBlocking));
  expect(outcomes.map(({ reason }) => reason)).toEqual(calls.map(() => coded("ERR_LOCK_TIMEOUT", /over 30 ms/)));
});

test("it ends at lockTimeout though each try first waits for a living thread", async () => {
  const set = ConcurrentHashSet.create({ type: "int32", lockTimeout: 30 });
  const living = ConcurrentHashSet.attach(set.buffer);
  holdShard(living, 40);
  afterEachLook(set, () => holderOfShard(set, 39) || releaseShard(living, 3));
  const size = () => {
    holdShard(living, 3);
    return set.size;
  };
  await expect(withoutBlocking(size)).rejects.toThrow(coded("ERR_LOCK_TIMEOUT", /over 30 ms/));
});

test("a call that needs every shard does not wait for one that has given up", async () => {
  const map = stuckMap(60_000);
  const first = withoutBlocking(() => map.delete("a"));
  const sleep = vi.spyOn(Atomics, "wait");
  const second = withoutBlocking(() => map.size);
  expect(sleep).not.toHaveBeenCalled();
  sleep.mockRestore();
  tryRepair(map, DEAD);
  expect(await Promise.all([first, second])).toEqual([true, 0]);
});

test("while one call has given up, each of the others looks only once", async () => {
  const map = stuckMap(60_000);
  const first = withoutBlocking(() => map.has("a"));
  const look = vi.fn();
  onWait(map, look);
  const others = range(100).map(() => withoutBlocking(() => map.increment("a")));
  expect(look).toHaveBeenCalledTimes(100);
  tryRepair(map, DEAD);
  expect([await first, await Promise.all(others)]).toEqual([true, range(100, 2)]);
});

test("the supervising thread gets past a living worker that waits for a dead one", async () => {
  const set = ConcurrentHashSet.create({ type: "int32", lockTimeout: 600_000 });
  onTestFinished(supervise([set]));
  const victim = spawn(
    ({ ConcurrentHashSet, holdShard }, { buffer, never }) => {
      holdShard(ConcurrentHashSet.attach(buffer), 40);
      Atomics.wait(never, 0, 0);
    },
    { buffer: set.buffer, never: sharedWords() },
  );
  await until(() => holderOfShard(set, 40));
  const waiter = spawn(({ ConcurrentHashSet }, buffer) => ConcurrentHashSet.attach(buffer).size, set.buffer);
  await until(() => holderOfShard(set, 39));
  victim.terminate();
  expect([await withoutBlocking(() => set.size), await waiter]).toEqual([0, 0]);
});

test("on a supervising thread, the error of a call that blocked names it", () => {
  const map = stuckMap(1);
  const stop = supervise([map]);
  expect(() => map.size).toThrow(coded("ERR_LOCK_TIMEOUT", /make the call in withoutBlocking/));
  stop();
  expect(() => map.size).toThrow(coded("ERR_LOCK_TIMEOUT", /use supervise/));
});

test("it calls fn at once and only once if nothing is in the way, and passes on its error", async () => {
  const fn = vi.fn(() => JSON.parse("{"));
  const failed = withoutBlocking(fn);
  expect(fn).toHaveBeenCalledOnce();
  await expect(failed).rejects.toThrow(SyntaxError);
  await turn();
  expect(fn).toHaveBeenCalledOnce();
  await expect(withoutBlocking(7)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
});

test.each([
  ["take", "valueType", (map) => () => map.take(7), 7],
  ["a step of a scan", "keyType", (map) => stepOf(map.scan()), [7, 7]],
  ["a step of a scan", "valueType", (map) => stepOf(map.scan()), [7, 7]],
  ["a step of a snapshot", "keyType", (map) => stepOf(map.keys()), 7],
])("%s waits for the repair, and skips nothing, if its %s reads another map", async (_, option, callOn, result) => {
  const other = stuckMap(2000);
  const codec = { name: "byte", encode: (value) => Uint8Array.of(value), decode: ([byte]) => byte * other.get("a") };
  const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "int32", [option]: codec }).set(7, 7);
  const done = withoutBlocking(callOn(map));
  tryRepair(other, DEAD);
  expect(await done).toEqual(result);
});

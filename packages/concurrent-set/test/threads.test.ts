import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { unlessStuck } from "@heapworks/testing/termination";
import { together } from "@heapworks/testing/threads";
import { expect, test, vi } from "vitest";
import { holdShard, onWait, slotsOf, valueColumnOf } from "./internals";
import {
  drainCounters,
  histories,
  raceForKeys,
  readWhileWriting,
  scanWhileChanging,
  spawn,
  terminations,
} from "./scenarios";

test.each(["int32", "string"])("each %s key is added and deleted by exactly one thread", (type) =>
  raceForKeys(type, 100_000),
);

test("a reader never sees half a write or half a rebuild", () => readWhileWriting(1));

test("counters that are drained while they count lose nothing", () => drainCounters(1, 50_000));

test("a scan meets each lasting key once while other threads change the table", () => scanWhileChanging(1));
test.each([2, 3, 4])("so it does with seed %i", { tags: ["long"] }, scanWhileChanging);

test("a key that a deletion moves past a reader is still found", () => {
  const set = ConcurrentHashSet.create({ type: "int32", maxBytes: 4096 });
  const other = ConcurrentHashSet.attach(set.buffer);
  const keys = range(400);
  const slots = (() => {
    for (const key of keys) set.add(key);
    return slotsOf(set);
  })();
  const { words } = slots;
  for (const kept of keys.slice(300)) {
    // After the reader's first step, every key that may be ahead of the one it wants goes.
    let steps = 0;
    slots.words = new Proxy(words, {
      get: (_, index) => {
        if (++steps === 2) for (const key of keys.slice(0, 300)) other.delete(key);
        return words[index];
      },
    });
    expect(set.has(kept)).toBe(true);
    for (const key of keys) other.delete(key);
    for (const key of keys) other.add(key);
  }
});

test.each([1, 2])("histories are linearizable, seed %i", async (seed) => expect(await histories(seed)).toEqual([]));

test("a terminated worker leaves no hang and no torn value", { tags: ["long"] }, () => terminations(200));

test("every snapshot of a set that gets 1, 2, 3… is exactly 1 to k", async () => {
  const task = ({ ConcurrentHashSet }, { buffer, thread }) => {
    const set = ConcurrentHashSet.attach(buffer);
    if (thread === 0) for (let key = 1; key <= 200_000; key++) set.add(key);
    for (let keys = []; keys.length < 200_000; ) {
      keys = set.toArray();
      if (keys.reduce((sum, key) => sum + key, 0) !== (keys.length * (keys.length + 1)) / 2) return false;
    }
    return true;
  };
  expect(await together(spawn, 2, task, { buffer: ConcurrentHashSet.create({ type: "int32" }).buffer })).toEqual([
    true,
    true,
  ]);
});

test("no increment or update is lost, also on a thread that may not block", async () => {
  const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "int32" });
  const task = ({ ConcurrentHashMap }, { buffer, thread }) => {
    if (thread < 2) Atomics.wait = () => JSON.parse("{");
    const map = ConcurrentHashMap.attach(buffer);
    for (let step = 0; step < 30_000; step++) {
      if (thread % 2) map.increment(step % 3);
      else map.update(step % 3, (old = 0) => old + 1);
    }
  };
  await together(spawn, 4, task, { buffer: map.buffer });
  expect([...map.values()]).toEqual([40_000, 40_000, 40_000]);
});

test("a thread that has stopped holds up only the keys of its own shard", () => {
  const set = ConcurrentHashSet.create({ type: "int32", capacity: 2000, lockTimeout: 1 });
  holdShard(set, 40);
  expect(() => set.size).toThrow(coded("ERR_LOCK_TIMEOUT"));
  const added = range(1000).filter((key) => unlessStuck(() => set.add(key)));
  expect(added.length).toBeGreaterThan(950);
  expect(added.length).toBeLessThan(1000);
});

test("once one handle has waited out a stopped thread, the others need not", () => {
  const set = ConcurrentHashSet.create({ type: "int32", lockTimeout: 1 });
  holdShard(set, 40);
  expect(() => set.size).toThrow(coded("ERR_LOCK_TIMEOUT"));
  const other = ConcurrentHashSet.attach(set.buffer);
  onWait(other, expect.unreachable);
  expect(() => other.size).toThrow(coded("ERR_LOCK_TIMEOUT"));
});

test.each(["add", "delete"])("a stack overflow in %s leaves no lock held", (method) => {
  const set = ConcurrentHashSet.create({ type: "int32", lockTimeout: 1 });
  for (let key = 0; key < 30_000; key += 2) set.add(key);
  const descend = (key) => set[method](key) + descend(key + 1);
  expect(() => descend(0)).toThrow(RangeError);
  expect(set.size).toBe(set.toArray().length);
});

test("a reader does not trust a length that it read while a writer was at work", () => {
  const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "string" }).set(1, "old");
  const values = valueColumnOf(map);
  map.get(1);
  const load = vi.spyOn(values.encoder, "load");
  vi.spyOn(values, "placeIn").mockImplementationOnce(({ words }) => {
    ConcurrentHashMap.attach(map.buffer).set(1, "newer");
    // The text of the old value, where a rebuild might have left anything.
    return words.indexOf(0x646c6f);
  });
  expect([map.get(1), load.mock.calls.map(([, , length]) => length)]).toEqual(["newer", [5]]);
});

test("a reader that writers keep disturbing takes the lock, and gets the latest value", () => {
  const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "string" }).set(1, "0");
  const [other, values] = [ConcurrentHashMap.attach(map.buffer), valueColumnOf(map)];
  const load = values.encoder.load.bind(values.encoder);
  let writes = +map.get(1);
  // Only a read with no lock passes a length.
  values.encoder.load = (words, at, length) => {
    if (length !== undefined) other.set(1, String(++writes));
    load(words, at, length);
  };
  expect([map.get(1), writes]).toEqual(["4", 4]);
});

import assert from "node:assert/strict";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { supervise } from "@heapworks/shared-memory";
import { asThread, crashPoints, repaired, tryRepair } from "@heapworks/testing/crash-points";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test } from "vitest";
import { holderOfShard, holdShard, slotsOf, uncountedWords } from "./internals";
import { tableKills } from "./kills";

const [DEAD, ALSO_DEAD] = [1001, 1002];
const Hash = ConcurrentHashMap;
const contentsOf = (table) => new Map(table.entries());
const isSame = (a, b) => a.size === b.size && [...a].every(([key, value]) => Object.is(b.get(key), value));

/** The table holds one of `states`, finds every key, counts them and their words rightly, and can be rebuilt. */
function expectWhole(table, states) {
  const seen = contentsOf(table);
  assert(
    states.some((state) => isSame(state, seen)),
    "it is neither as before nor as after",
  );
  assert.equal(table.toArray().length, seen.size);
  assert.equal(uncountedWords(table), 0);
  assert(table.size === seen.size && isSame(seen, contentsOf(table)));
  for (const key of seen.keys()) assert(table.delete(key));
}

const TABLES = {
  "int32 keys": { create: (options) => ConcurrentHashSet.create({ type: "int32", ...options }), keyOf: (id) => id },
  "float64 to float64": {
    create: (options) => Hash.create({ keyType: "float64", valueType: "float64", ...options }),
    keyOf: (id) => id + 0.5,
    valueOf: (n) => n / 7,
  },
  "string to string": {
    create: (options) => Hash.create({ keyType: "string", valueType: "string", ...options }),
    keyOf: (id) => `key ${id}`,
    valueOf: (n) => `${n},`.repeat(n % 4 ? n % 9 : 40),
  },
};

describe.each(Object.entries(TABLES))("%s", (_, { create, keyOf, valueOf: valueAt }) => {
  const put = (table, id, n) => (table.add ? table.add(keyOf(id)) : table.set(keyOf(id), valueAt(n)));

  /** Makes random calls that fill the table, empty it and fill it again, and checks deaths in each. */
  function crashThrough({ maxBytes, keys, steps, stride, nested }) {
    const [table, below] = [create({ maxBytes, lockTimeout: 50 }), seededIntegers(maxBytes)];
    onTestFinished(supervise([table]));
    const Table = table.constructor;
    const met = { deaths: 0, grew: 0, shrank: 0 };
    for (const n of range(steps)) {
      const [id, isDeleting] = [below(keys), below(10) < (Math.floor((3 * n) / steps) === 1 ? 8 : 2)];
      const call = (handle) => {
        try {
          if (n === steps - 1) handle.clear();
          else isDeleting ? handle.delete(keyOf(id)) : put(handle, id, n);
        } catch (error) {
          if (error.code !== "ERR_FULL") throw error;
        }
      };
      const [before, slots] = [contentsOf(table), slotsOf(table).length];
      const points = crashPoints(Table, table.buffer, DEAD, call, { stride, offset: n });
      const states = [before, contentsOf(table)];
      met.grew += slotsOf(table).length > slots;
      met.shrank += slotsOf(table).length < slots;
      for (const point of points) {
        const again =
          nested && met.deaths % nested === 0
            ? crashPoints(Table, point, ALSO_DEAD, (handle) => tryRepair(handle, DEAD), { stride: 29, offset: n })
            : [];
        for (const buffer of [point, ...again]) expectWhole(repaired(Table, buffer, DEAD, ALSO_DEAD), states);
        met.deaths++;
      }
    }
    return met;
  }

  test("a death at any write leaves it before or after, also in a rebuild, and if the repair dies too", () => {
    const met = crashThrough({ maxBytes: 8192, keys: 60, steps: 240, stride: 1, nested: 23 });
    expect([met.deaths > 1000, met.grew > 1, met.shrank > 0]).toEqual([true, true, true]);
  });

  test("the same holds in a buffer that grows, and in one that is full", () => {
    expect(crashThrough({ maxBytes: 2 ** 17, keys: 300, steps: 300, stride: 17 }).grew).toBeGreaterThan(1);
    expect(crashThrough({ maxBytes: 4096, keys: 1500, steps: 1500, stride: 41 }).deaths).toBeGreaterThan(200);
  });

  test("a death in deleteWhere keeps a subset of the accepted keys, and all the others", () => {
    const table = create({ maxBytes: 16_384, lockTimeout: 50 });
    for (const id of range(40)) put(table, id, id);
    const [before, doomed] = [contentsOf(table), new Set(range(20).map(keyOf))];
    for (const buffer of crashPoints(table.constructor, table.buffer, DEAD, (handle) =>
      handle.deleteWhere((key) => doomed.has(key)),
    )) {
      const handle = repaired(table.constructor, buffer, DEAD);
      expectWhole(handle, [new Map([...before].filter(([key]) => !doomed.has(key) || handle.has(key)))]);
    }
    expect(table.size).toBe(20);
  });
});

test.each([
  ["setIfAbsent", (map, key, value) => map.setIfAbsent(key, value)],
  ["take", (map, key) => map.take(key)],
  ["a compute that writes", (map, key, value) => map.compute(key, () => value)],
  ["a compute that deletes", (map, key) => map.compute(key, () => undefined)],
  ["a scan", (map, key) => key.endsWith("0") && [...map.scan()]],
])("a death at any write of %s leaves the map before or after", (_, call) => {
  const { create, keyOf, valueOf: valueAt } = TABLES["string to string"];
  const map = create({ maxBytes: 16_384, lockTimeout: 50 });
  onTestFinished(supervise([map]));
  for (const id of range(20)) map.set(keyOf(id), valueAt(id));
  let deaths = 0;
  for (const id of range(30, 5)) {
    const before = contentsOf(map);
    const points = crashPoints(Hash, map.buffer, DEAD, (handle) => call(handle, keyOf(id), valueAt(id + 3)));
    for (const buffer of points) expectWhole(repaired(Hash, buffer, DEAD), [before, contentsOf(map)]);
    deaths += points.length;
  }
  expect(deaths).toBeGreaterThan(50);
});

test("a long value that was being overwritten before anyone supervised is deleted, not torn", () => {
  const [old, next] = ["a", "b"].map((letter) => letter.repeat(200));
  const map = Hash.create({ keyType: "int32", valueType: "string", maxBytes: 4096 }).set(1, old);
  const seen = crashPoints(Hash, map.buffer, DEAD, (handle) => handle.set(1, next)).map((buffer) =>
    repaired(Hash, buffer, DEAD).get(1),
  );
  expect(new Set(seen)).toEqual(new Set([old, undefined, next]));
});

test("a supervised map refuses to drop a value before it has room for the next", () => {
  const map = Hash.create({ keyType: "int32", valueType: "string", maxBytes: 100_000 }).set(1, "a".repeat(55_000));
  const stop = supervise([map]);
  expect(() => map.set(1, "b".repeat(56_000))).toThrow(coded("ERR_FULL"));
  expect(map.get(1)).toHaveLength(55_000);
  stop();
  expect(map.set(1, "b".repeat(56_000)).get(1)).toHaveLength(56_000);
});

test("a repair takes only the dead thread's shards", () => {
  const set = ConcurrentHashSet.create({ type: "int32", lockTimeout: 5 });
  for (const [id, shard] of [
    [DEAD, 3],
    [ALSO_DEAD, 1],
  ])
    asThread(id, () => holdShard(set, shard));
  expect([tryRepair(set, DEAD), holderOfShard(set, 3), holderOfShard(set, 1)]).toEqual([true, 0, ALSO_DEAD]);
  expect(() => set.size).toThrow(coded("ERR_LOCK_TIMEOUT"));
  expect([tryRepair(set, ALSO_DEAD), set.size]).toEqual([true, 0]);
});

test.each(["ConcurrentHashSet", "ConcurrentHashMap"])(
  "real terminations beside a living worker leave a %s whole",
  { tags: ["long"] },
  (name) => tableKills(name, { count: 24, seed: 2 }),
);

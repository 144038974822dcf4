import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { supervise } from "@heapworks/shared-memory";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test } from "vitest";
import { keysInFullestShard, mostRenewals, rebuildsOf, slotsOf } from "./internals";

const KEYS = {
  int32: (id) => id,
  float64: (id) => id + 0.5,
  string: (id) => String(id).padStart(20, "x"),
};

/** Adds keys from `from` on until the set is full, and returns how many went in. */
function fill(set, keyOf, from = 0) {
  let id = from;
  expect(() => {
    for (; ; id++) set.add(keyOf(id));
  }).toThrow(coded("ERR_FULL"));
  return id - from;
}

describe.each([4096, 100_000, 2 ** 21])("at a maxBytes of %i", (maxBytes) => {
  test.each(Object.entries(KEYS))(
    "a full set of %s loses nothing, and takes a new key for each deleted",
    { tags: ["long"] },
    (type, keyOf) => {
      const set = ConcurrentHashSet.create({ type, maxBytes });
      const count = fill(set, keyOf);
      expect(count).toBeGreaterThan((0.6 * (maxBytes - 1200)) / { int32: 4, float64: 12, string: 32 }[type]);
      expect([set.size, set.add(keyOf(0)), range(count).every((id) => set.has(keyOf(id)))]).toEqual([
        count,
        false,
        true,
      ]);
      const before = rebuildsOf(set);
      const turns = Math.min(count >> 2, 5000);
      for (const id of range(turns)) if (!set.delete(keyOf(id)) || !set.add(keyOf(count + id))) expect.unreachable();
      expect(rebuildsOf(set) - before).toBeLessThan(10);
      expect(set.buffer.byteLength).toBeLessThanOrEqual(maxBytes);
      set.clear();
      expect(fill(set, keyOf)).toBe(count);
    },
  );

  test("the room of short keys serves long ones", () => {
    const set = ConcurrentHashSet.create({ type: "string", maxBytes });
    fill(set, String);
    set.deleteWhere(() => true);
    expect(set.add("x".repeat(maxBytes / 2))).toBe(true);
    expect(() => set.add("y".repeat(maxBytes / 2))).toThrow(coded("ERR_FULL"));
    expect(() => set.add("y".repeat(maxBytes + 1))).toThrow(coded("ERR_TOO_LARGE"));
  });

  test("a value may be replaced by a longer one where both would not fit", () => {
    const map = ConcurrentHashMap.create({ keyType: "string", valueType: "string", maxBytes }).set("other", "kept");
    for (const text of [0.4, 0.45, 0.5].map((share) => "x".repeat(share * maxBytes))) {
      expect(Object.fromEntries(map.set("key", text))).toEqual({ key: text, other: "kept" });
    }
  });

  test("a value that does not fit leaves the old one", () => {
    const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "string", maxBytes }).set(1, "old");
    expect(() => map.set(1, "x".repeat(maxBytes))).toThrow(coded("ERR_FULL"));
    expect(map.toArray()).toEqual([[1, "old"]]);
  });
});

test("endless churn of mixed lengths stays in bounded memory, with rebuilds no more frequent", () => {
  const random = seededIntegers(1);
  const set = ConcurrentHashSet.create({ type: "string" });
  const live = [];
  const laps = range(6).map((lap) => {
    const before = rebuildsOf(set);
    for (let id = lap * 50_000; id < (lap + 1) * 50_000; id++) {
      const index = random(1000);
      if (live[index]) set.delete(live[index]);
      live[index] = String(id).padEnd(random(random(2) ? 20 : 400), ".");
      set.add(live[index]);
    }
    return rebuildsOf(set) - before;
  });
  expect(set.toArray().sort()).toEqual(live.sort());
  expect(set.buffer.byteLength).toBeLessThan(400_000);
  expect(Math.max(...laps)).toBeLessThan(60);
});

test("capacity makes room at once", () => {
  const set = ConcurrentHashSet.create({ type: "int32", capacity: 100_000 });
  const { byteLength } = set.buffer;
  for (const id of range(98_000)) set.add(id);
  expect(set.buffer.byteLength).toBe(byteLength);
});

test.each([
  ["multiples of 2^16", "int32", (id) => id << 16],
  ["whole floats", "float64", (id) => id * 2 ** 16],
  ["a long shared prefix", "string", (id) => `${"https://example.com/".repeat(9)}${id}`],
  ["non-Latin text", "string", (id) => String.fromCharCode(0x4e00 + (id >> 8), 0x4e00 + (id & 255))],
])("%s do not cluster", (_, type, keyOf) => {
  const set = ConcurrentHashSet.create({ type, capacity: 120_000 });
  for (const id of range(60_000)) set.add(keyOf(id));
  const slots = slotsOf(set);
  let [run, longest, previous] = [0, 0, 0];
  for (let slot = slots.nextInUse(0); slot < slots.end; slot = slots.nextInUse(slot + slots.stride)) {
    run = slot === previous + slots.stride ? run + 1 : 1;
    [longest, previous] = [Math.max(longest, run), slot];
  }
  expect(longest).toBeLessThan(80);
  expect(keysInFullestShard(set)).toBeLessThan((1.3 * 60_000) / 64);
});

test("it works where a buffer cannot grow", () => {
  const { prototype } = SharedArrayBuffer;
  const grow = Object.getOwnPropertyDescriptor(prototype, "grow");
  delete prototype.grow;
  onTestFinished(() => Object.defineProperty(prototype, "grow", grow));
  expect(fill(ConcurrentHashSet.create({ type: "int32", maxBytes: 50_000 }), Number)).toBeGreaterThan(9000);
});

test("with a capacity, no string key has to move", () => {
  const set = ConcurrentHashSet.create({ type: "string", capacity: 50_000 });
  const { length } = slotsOf(set);
  for (const id of range(48_000)) set.add(KEYS.string(id));
  expect(slotsOf(set).length).toBe(length);
});

test("a supervised map that is full can still keep a long value as it is", () => {
  const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "string", maxBytes: 100_000 });
  onTestFinished(supervise([map]));
  expect(map.set(1, "a".repeat(55_000)).compute(1, (old) => old)).toHaveLength(55_000);
});

describe("long work under a lock shows at least once a megabyte that it is alive", () => {
  const MEGABYTES = 8;
  const long = (letter) => letter.repeat(MEGABYTES * 2 ** 20);
  const sparse = () => ConcurrentHashSet.create({ type: "int32", capacity: MEGABYTES * 2 ** 18 * 0.75 });
  const heavy = () =>
    ConcurrentHashMap.create({ keyType: "int32", valueType: "string" }).set(-1, "gap").set(0, long("a"));

  test.each([
    ["a snapshot", sparse, (set) => set.keys()],
    ["clear", sparse, (set) => set.clear()],
    ["writing a value", heavy, (map) => map.set(0, long("b"))],
    [
      "comparing a key",
      () => ConcurrentHashMap.create({ keyType: "string" }).set(long("k"), 1),
      (map) => map.delete(long("k")),
    ],
    ["taking a value", heavy, (map) => map.take(0)],
    ["a scan of a value", heavy, (map) => [...map.scan()]],
    ["moving the records", heavy, (map) => map.delete(-1) && range(2000, 1).map((key) => map.set(key, ""))],
  ])("in %s", (_, create, work) => {
    const table = create();
    expect(mostRenewals(table, () => work(table))).toBeGreaterThanOrEqual(MEGABYTES);
  });
});

test.each([
  ["int32", 5, 18],
  ["float64", 16, 50],
  ["string", 34, 100],
])("from 10,000 keys on, a %s key takes %i to %i bytes, as the manual says", (type, least, most) => {
  const set = ConcurrentHashSet.create({ type });
  const bytes = [];
  for (let id = 0; id < 300_000; id++)
    if (set.add(KEYS[type](id)) && id >= 10_000) bytes.push(set.buffer.byteLength / id);
  expect(bytes.reduce((a, b) => Math.min(a, b))).toBeGreaterThanOrEqual(least);
  expect(bytes.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(most);
});

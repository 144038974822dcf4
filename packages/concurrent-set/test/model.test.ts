import { inspect } from "node:util";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describeSharedContract } from "@heapworks/testing/shared-contract";
import { POINT, VALUE_TYPES } from "@heapworks/testing/values";
import { describe, expect, test } from "vitest";
import { replaceHash } from "./internals";

describeSharedContract(ConcurrentHashSet, { type: "int32" });
describeSharedContract(ConcurrentHashMap, { keyType: "int32", valueType: "int32" });

/** For each type, a different value for each id below 2^16. */
const MAKERS = {
  int32: (id) => id << 16,
  float64: (id) => id / 8,
  bigint64: (id) => BigInt(id) << 40n,
  string: (id) => `${"ключ/".repeat(id % 23)}${id}`,
  bytes: (id) => Uint8Array.of(id >> 8, id, ...Array(id % 11).fill(0)),
  json: (id) => ({ id, tags: range(id % 4) }),
  point: (id) => ({ x: id >> 8, y: id & 255 }),
};
const makerOf = (type) => MAKERS[type.name ?? type];
const unordered = (values) => [...values].map((value) => inspect(value)).sort();

describe.each(VALUE_TYPES)("$type", ({ type, good, bad }) => {
  const keyOf = makerOf(type);

  test("a set matches the built-in Set through two handles and several growths", () => {
    const random = seededIntegers(1);
    const first = ConcurrentHashSet.create({ type });
    const handles = [first, ConcurrentHashSet.attach(first.buffer, { type })];
    const model = new Set();
    for (const step of range(40_000)) {
      const [set, id, roll] = [handles[random(2)], random(1 + (step >> 2)), random(10)];
      const had = model.has(id);
      let agrees;
      if (roll < 5) agrees = set.add(keyOf(id)) !== had && model.add(id);
      else if (roll < 8) agrees = set.delete(keyOf(id)) === model.delete(id);
      else agrees = set.has(keyOf(id)) === had;
      if (!agrees) expect.unreachable(`step ${step}`);
      if (step % 9999 === 0) expect([set.size, unordered(set)]).toEqual([model.size, unordered([...model].map(keyOf))]);
      if (step === 5000) set.clear(model.clear());
    }
  });

  test.each(VALUE_TYPES)("a map to $type matches the built-in Map", ({ type: valueType }) => {
    const valueFor = makerOf(valueType);
    const random = seededIntegers(2);
    const map = ConcurrentHashMap.create({ keyType: type, valueType });
    const model = new Map();
    for (const step of range(5000)) {
      const [id, value] = [random(1 + (step >> 1)), valueFor(random(999))];
      const [key, old] = [keyOf(id), model.get(id)];
      const steps = [
        () => map.set(key, value) && model.set(id, value),
        () => expect(map.getOrInsert(key, value)).toEqual(model.set(id, old ?? value).get(id)),
        () => expect(map.update(key, (seen) => expect(seen).toEqual(old) && value)).toBe(model.set(id, value).get(id)),
        () => expect(map.delete(key)).toBe(model.delete(id)),
        () => expect(map.get(key)).toEqual(old),
        () => expect(map.setIfAbsent(key, value)).toBe(!model.has(id) && !!model.set(id, value)),
        () => expect(map.take(key)).toEqual(old) && model.delete(id),
        () => expect(map.compute(key, (seen) => expect(seen).toEqual(old) && value)).toBe(model.set(id, value).get(id)),
        () => expect(map.compute(key, (seen) => void expect(seen).toEqual(old))).toBe(void model.delete(id)),
      ];
      steps[random(steps.length)]();
    }
    expect(unordered(map.entries())).toEqual(unordered([...model].map(([id, value]) => [keyOf(id), value])));
    expect(unordered(map.scan())).toEqual(unordered(map));
    expect([...map.keys()].map((key) => map.get(key))).toEqual([...map.values()]);
  });

  test("edge values come back exactly, and the rest change nothing", () => {
    const map = ConcurrentHashMap.create({ keyType: type, valueType: type });
    for (const value of good) map.set(value, value);
    for (const value of bad) {
      const calls = [
        () => map.has(value),
        () => map.delete(value),
        () => map.set(value, good[0]),
        () => map.set(good[0], value),
        () => map.getOrInsert(good[0], value),
        () => map.update(good[0], () => value),
        () => map.setIfAbsent(value, good[0]),
        () => map.setIfAbsent(good[0], value),
        () => map.take(value),
        () => map.compute(value, () => undefined),
        ...(value === undefined ? [] : [() => map.compute(good[0], () => value)]),
      ];
      for (const call of calls) expect(call).toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
    expect(unordered(map)).toEqual(unordered([...new Set(good)].map((value) => [value, value])));
  });
});

const counts = (valueType = "int32") => ConcurrentHashMap.create({ keyType: "string", valueType });

test("number keys match as in a Set, and a value keeps its sign", () => {
  const map = ConcurrentHashMap.create({ keyType: "float64", valueType: "float64" });
  const otherNaN = new Float64Array(Int32Array.of(1, -1).buffer)[0];
  map.set(-0, -0).set(NaN, 1);
  expect([map.get(0), map.get(otherNaN), [...map.keys()].sort()]).toEqual([-0, 1, [0, NaN]]);
});

test("a short value leaves no tail of a long one", () => {
  const map = counts("string");
  expect(["x".repeat(99), "ab", "", "abcde"].map((text) => map.set("k", text).get("k"))).toEqual([
    "x".repeat(99),
    "ab",
    "",
    "abcde",
  ]);
});

test("increment starts at 0, and refuses a sum outside the type", () => {
  const map = counts();
  expect([map.increment("a"), map.increment("a", 2 ** 31 - 2)]).toEqual([1, 2 ** 31 - 1]);
  for (const by of [1, -0.5, 1n, "1", NaN]) expect(() => map.increment("a", by)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(() => map.increment("b", 0.5)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(inspect(map)).toBe("ConcurrentHashMap(1) [ [ 'a', 2147483647 ] ]");
  expect([counts("bigint64").increment("a"), counts("float64").increment("a", 0.5)]).toEqual([1n, 0.5]);
  expect(() => counts("string").increment("a")).toThrow(coded("ERR_INVALID_ARGUMENT"));
});

test("update runs again when another handle gets in first, and may not change its own key", () => {
  const map = counts();
  const other = ConcurrentHashMap.attach(map.buffer);
  const interruptions = [
    () => other.set("a", 5),
    () => other.increment("a"),
    () => other.delete("a"),
    () => map.set("b", 1),
  ];
  const seen = [];
  map.update("a", (old) => interruptions[seen.push(old) - 1]() && 9);
  expect([seen, map.get("a")]).toEqual([[undefined, 5, 6, undefined], 9]);
  expect(() => map.update("a", () => map.increment("a"))).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(() => map.update("a", () => JSON.parse("{"))).toThrow(SyntaxError);
  expect(map.increment("a")).toBe(10);
});

test("deleteWhere spares an entry that changed, and deletes nothing if its predicate throws", () => {
  const map = counts();
  for (const id of range(100)) map.set(`k${id}`, id);
  let calls = 0;
  expect(() => map.deleteWhere(() => ++calls < 50 || JSON.parse("{"))).toThrow(SyntaxError);
  expect(map.deleteWhere((key, value) => (key === "k7" ? map.increment(key) : value > 0))).toBe(98);
  expect(Object.fromEntries(map)).toEqual({ k0: 0, k7: 8 });

  const set = ConcurrentHashSet.create({ type: "int32" });
  for (const id of range(9000)) set.add(id);
  expect([set.deleteWhere((id) => id > 1), set.toArray().sort()]).toEqual([8998, [0, 1]]);
  expect(() => set.deleteWhere()).toThrow(coded("ERR_INVALID_ARGUMENT"));
});

test("a toJSON that uses the map does not change which key is set", () => {
  const map = counts("json").set("a", 1);
  map.set("b", { toJSON: () => map.get("a") }).set("c", { toJSON: () => map.toArray().length });
  expect(Object.fromEntries(map)).toEqual({ a: 1, b: 1, c: 2 });
});

test("bad options are refused", () => {
  for (const options of [{ type: "int" }, { capacity: -1 }, { maxBytes: 100 }, { lockTimeout: 0 }, { size: 1 }]) {
    expect(() => ConcurrentHashSet.create({ type: "int32", ...options })).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
  for (const options of [{ maxBytes: 2 ** 31 }, { capacity: 1e4, maxBytes: 4096 }]) {
    expect(() => ConcurrentHashSet.create({ type: "int32", ...options })).toThrow(coded("ERR_TOO_LARGE"));
  }
  expect(() => ConcurrentHashMap.create({ valueType: "int32" })).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(() => ConcurrentHashMap.attach(counts(POINT).buffer)).toThrow(coded("ERR_INVALID_BUFFER"));
});

test.each(["float64", "string", "bytes"])("%s keys with the same hash stay apart", (type) => {
  const set = ConcurrentHashSet.create({ type, capacity: 10_000 });
  replaceHash(set, () => 5);
  const keys = range(30).map(MAKERS[type]);
  expect(keys.filter((key) => set.add(key))).toEqual(keys);
  expect(unordered(set.scan())).toEqual(unordered(keys));
  expect([set.delete(keys[3]), keys.filter((key) => !set.has(key))]).toEqual([true, [keys[3]]]);
});

test("compute runs again when another handle gets in first, and deletes only the value that it saw", () => {
  const map = counts().set("a", 1);
  const other = ConcurrentHashMap.attach(map.buffer);
  const seen = [];
  const deleteIfOne = (old) => {
    if (seen.push(old) === 1) other.increment("a");
    return old === 1 ? undefined : old;
  };
  expect([map.compute("a", deleteIfOne), seen, map.get("a")]).toEqual([2, [1, 2], 2]);
  for (const call of ["take", "delete", "setIfAbsent"])
    expect(() => map.compute("a", () => void map[call]("a", 1))).toThrow(coded("ERR_INVALID_ARGUMENT", /own key/));
  expect(() => map.compute("a")).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(map.get("a")).toBe(2);
});

test("a stored undefined is there for setIfAbsent, and take and compute remove it", () => {
  const map = ConcurrentHashMap.create({ keyType: "int32" }).set(1, undefined);
  map.update(2, () => undefined);
  expect([map.setIfAbsent(1, 5), map.size]).toEqual([false, 2]);
  expect([map.take(1), map.compute(2, (old) => old), map.size]).toEqual([undefined, undefined, 0]);
});

test("take leaves an entry that its codec cannot decode", () => {
  const map = counts(POINT).set("a", { x: 1, y: 2 });
  const broken = ConcurrentHashMap.attach(map.buffer, { valueType: { ...POINT, decode: () => JSON.parse("{") } });
  expect(() => broken.take("a")).toThrow(coded("ERR_INVALID_ARGUMENT", /could not decode/));
  expect(map.take("a")).toEqual({ x: 1, y: 2 });
});

test.each([
  ["throws", () => JSON.parse("{"), SyntaxError],
  ["is async", async () => false, coded("ERR_INVALID_ARGUMENT", /returned a promise/)],
])("a callback that %s changes nothing", (_, callback, error) => {
  const set = ConcurrentHashSet.create({ type: "string" });
  set.add("a");
  expect(() => set.deleteWhere(callback)).toThrow(error);
  expect(set.toArray()).toEqual(["a"]);
  for (const valueType of ["json", undefined]) {
    const map = ConcurrentHashMap.create({ keyType: "string", valueType }).set("a", 1);
    expect(() => map.deleteWhere(callback)).toThrow(error);
    for (const key of ["a", "b"])
      for (const call of ["update", "compute"]) expect(() => map[call](key, callback)).toThrow(error);
    expect(map.toArray()).toEqual([["a", 1]]);
  }
});

import { spawnSync } from "node:child_process";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { POINT } from "@heapworks/testing/values";
import { describe, expect, test, vi } from "vitest";
import { holdShard, onLock, rebuildsOf, releaseShard, replaceHash } from "./internals";

const ascending = (numbers) => [...numbers].sort((a, b) => a - b);

function setOf(keys, options = {}) {
  const set = ConcurrentHashSet.create({ type: "int32", ...options });
  for (const key of keys) set.add(key);
  return set;
}

describe("scan", () => {
  test.each(range(24))("meets each lasting key once, whatever happens between its steps (seed %i)", (seed) => {
    const below = seededIntegers(seed);
    const [keyType, keyOf] = [
      ["int32", Number],
      ["string", String],
      ["float64", Number],
    ][seed % 3];
    const map = ConcurrentHashMap.create({
      keyType,
      valueType: "string",
      maxBytes: [8192, 60_000, 2 ** 22][(seed >> 2) % 3],
    });
    const model = new Map();
    const put = (id) => {
      const text = "x".repeat(below(30));
      try {
        map.set(keyOf(id), text);
        model.set(id, text);
      } catch (error) {
        if (error.code !== "ERR_FULL") throw error;
      }
    };
    for (const id of range(150)) put(id);
    const [lasting, seen, rebuilds] = [new Set(model.keys()), new Set(), rebuildsOf(map)];
    const drop = (id) => [map.delete(keyOf(id)), model.delete(id), lasting.delete(id)];
    for (const [key, value] of map.scan()) {
      expect([seen.has(+key), value]).toEqual([false, model.get(+key)]);
      if (seen.add(+key).size > 400) continue;
      const roll = below(20);
      if (roll < 2) for (const _ of range(300)) put(150 + below(5000));
      else if (roll < 4) for (const id of [...model.keys()]) id < 150 || drop(id);
      else if (roll < 6) drop(below(150));
      else for (const _ of range(9)) put(below(150));
      if (seed % 4 === 3 && seen.size === 100) map.clear(model.clear(), lasting.clear());
    }
    expect([[...lasting].filter((id) => !seen.has(id)), rebuildsOf(map) > rebuilds]).toEqual([[], true]);
  });

  test.each([
    ["the first", (hash) => hash & 0xff],
    ["the last, and wrap round", (hash) => hash | ~0xff],
  ])("finds keys whose homes are all %s", (_, bend) => {
    const set = ConcurrentHashSet.create({ type: "float64", capacity: 4000 });
    replaceHash(set, bend);
    for (const key of range(1000)) set.add(key);
    expect(ascending(set.scan())).toEqual(range(1000));
  });

  test("goes through a table that is nearly empty in short steps, one shard at a time", () => {
    const set = setOf(range(100), { capacity: 1e6 });
    let steps = 0;
    onLock(set, () => steps++);
    expect(ascending(set.scan())).toEqual(range(100));
    expect(steps).toBeGreaterThan(1000);
  });

  test("goes on after a step that met a stopped thread", () => {
    const set = setOf(range(1000), { lockTimeout: 1 });
    const [scan, seen] = [set.scan(), []];
    holdShard(set, 30);
    expect(() => {
      for (const key of scan) seen.push(key);
    }).toThrow(coded("ERR_LOCK_TIMEOUT"));
    releaseShard(set, 30);
    expect(ascending([...seen, ...scan])).toEqual(range(1000));
    expect(scan.next()).toEqual({ done: true, value: undefined });
  });

  test("copies long values, and its loop may await", async () => {
    const entries = range(4).map((key) => [key, String(key).repeat(150_000 * key)]);
    const map = ConcurrentHashMap.create({ keyType: "int32", valueType: "string" });
    for (const entry of entries) map.set(...entry);
    const seen = [];
    for (const entry of map.scan()) seen[entry[0]] = await entry;
    expect([seen, map.take(3)]).toEqual([entries, entries[3][1]]);
  });
});

describe.each([
  ["keys", 0],
  ["values", 1],
  ["entries", 1],
  [Symbol.iterator, 1],
])("a map's %s", (method, valuesDecoded) => {
  const decode = vi.fn(POINT.decode);
  const map = ConcurrentHashMap.create({ keyType: "int32", valueType: { ...POINT, decode } });

  test("is a snapshot from the moment of the call, which decodes only what is read", () => {
    for (const key of range(100)) map.set(key, { x: key, y: 0 });
    const iterator = map[method]();
    map.clear();
    for (const _ of iterator) break;
    expect(decode).toHaveBeenCalledTimes(valuesDecoded);
    expect([...iterator]).toHaveLength(99);
  });

  test("has whatever helpers the host gives an iterator", () => {
    const helpers = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
    expect(Object.prototype.isPrototypeOf.call(helpers, map[method]())).toBe(true);
  });
});

test("the first of a million URLs can be read in a heap of 32 MB", { tags: ["long"] }, () => {
  const program = `import { ConcurrentHashSet } from "@heapworks/concurrent-set";
    const set = ConcurrentHashSet.create({ type: "string" });
    for (let id = 0; id < 1e6; id++) set.add("https://example.com/shop/item?id=" + id);
    const [[first], [[again]]] = [set, set.entries()];
    let count = 0;
    for (const _ of set.scan()) count++;
    console.log(set.has(first), first === again, count);`;
  const args = ["--max-old-space-size=32", "--input-type=module", "-e", program];
  expect(spawnSync(process.execPath, args, { encoding: "utf8", env: {} }).stdout).toBe("true true 1000000\n");
});

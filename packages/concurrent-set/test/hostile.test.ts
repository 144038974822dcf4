import { spawnSync } from "node:child_process";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { collectionContract } from "@heapworks/testing/collection-contract";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { expect, test } from "vitest";

function setOf(count) {
  const set = ConcurrentHashSet.create({ type: "string" });
  for (const key of range(count)) set.add(`k${key}`);
  return set;
}
const mapOf = (count) =>
  range(count).reduce(
    (map, key) => map.set(key, `v${key}`),
    ConcurrentHashMap.create({ keyType: "int32", valueType: "string" }),
  );

const two = setOf(2);
collectionContract({
  name: "ConcurrentHashSet",
  filled: (count) => (count === 2 ? two : setOf(count)),
  json: two.toArray(),
  use: (set) => [range(2000).map((key) => set.add(`k${key}`)), set.delete("k1"), set.size],
});
collectionContract({
  name: "ConcurrentHashMap",
  filled: mapOf,
  use: (map) => [map.update(1, (old) => `${old}!`), map.get(1), map.size],
});

test("they read as a Set and a Map do", () => {
  for (const [ours, Model] of [
    [setOf(5), Set],
    [mapOf(5), Map],
  ]) {
    const read = (collection) => {
      const visits = [];
      collection.forEach(function (value, key, self) {
        this.push([value, key, self === collection]);
      }, visits);
      return [visits, [...collection.keys()], [...collection.values()], [...collection.entries()]];
    };
    expect(read(ours)).toEqual(read(new Model(ours)));
    expect(() => ours.forEach()).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
});

test("an update that keeps defeating itself through another handle ends, and one that stops doing so succeeds", () => {
  const map = ConcurrentHashMap.create({ keyType: "string", valueType: "int32" });
  const other = ConcurrentHashMap.attach(map.buffer);
  expect(() => map.update("a", () => other.increment("a"))).toThrow(coded("ERR_INVALID_ARGUMENT", /own key/));
  expect(map.update("b", (old = 0) => (old < 500 ? other.increment("b") : -old))).toBe(-500);
});

test.runIf(process.platform === "linux")(
  "a limit on address space is a coded error, and small sets need no mapping",
  { tags: ["long"] },
  () => {
    const program = `import { ConcurrentHashSet } from "@heapworks/concurrent-set";
    const kept = Array.from({ length: 34000 }, () => ConcurrentHashSet.create({ type: "int32", maxBytes: 4096 }));
    try { for (let i = 0; i < 99; i++) kept.push(ConcurrentHashSet.create({ type: "int32" })); } catch (e) { console.log(e.code); }`;
    const limited = 'ulimit -v 4000000; exec "$0" --input-type=module -e "$1"';
    const { stdout } = spawnSync("sh", ["-c", limited, process.execPath, program], { encoding: "utf8" });
    expect(stdout).toBe("ERR_OUT_OF_MEMORY\n");
  },
);

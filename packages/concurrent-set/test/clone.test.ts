// Values with no type, in the map.
import { ConcurrentHashMap } from "@heapworks/concurrent-set";
import { cloneContract } from "@heapworks/testing/clone-contract";
import { range } from "@heapworks/testing/random";
import { expect, test } from "vitest";

function open() {
  const map = ConcurrentHashMap.create({ keyType: "string" });
  const other = ConcurrentHashMap.attach(map.buffer);
  return {
    put: (value) => map.set("key", value),
    get: () => other.get("key"),
    handle: map,
    attachAs: (valueType) => ConcurrentHashMap.attach(map.buffer, { valueType }),
  };
}
cloneContract({ open, root: "value" });

test("a map's long values are whole wherever their records start", () => {
  for (const valueType of [undefined, "string"]) {
    const map = ConcurrentHashMap.create({ keyType: "string", valueType });
    const entries = range(8).map((n) => ["k".repeat(4 * n), range(9000 + n).join()]);
    for (const [key, value] of entries) map.set(key, value);
    expect(entries.filter(([key, value]) => map.get(key) !== value)).toEqual([]);
  }
});

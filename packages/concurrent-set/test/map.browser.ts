import { inBrowser } from "@heapworks/testing/browser";
import { expect, test } from "vitest";

test("a page and two Web Workers count non-ASCII keys in a map that grows", async () => {
  const outcome = await inBrowser("@heapworks/concurrent-set", async (tools) => {
    const map = tools.ConcurrentHashMap.create({ keyType: "string", valueType: "int32" });
    const count = ({ ConcurrentHashMap }, buffer) => {
      const map = ConcurrentHashMap.attach(buffer);
      for (let id = 0; id < 50_000; id++) map.increment(`日本語😀${id}`);
    };
    await Promise.all([tools.spawn(count, map.buffer), tools.spawn(count, map.buffer), count(tools, map.buffer)]);
    return [map.size, map.get("日本語😀7"), map.toArray().every(([key, n]) => n === 3 && key.startsWith("日本語😀"))];
  });
  expect(outcome).toEqual([50_000, 3, true]);
});

// Two installed versions share a buffer if their LAYOUT_VERSION is the same, so their bytes must be the same too.
import { expect, onTestFinished, test, vi } from "vitest";
import pinned from "./shared-layouts.json";
import { sharedLayouts } from "./shared-layouts.mjs";

test("the shared classes write the bytes that their layout version stands for", async () => {
  vi.spyOn(Date, "now").mockReturnValue(1e12);
  vi.spyOn(crypto, "getRandomValues").mockImplementation((words) => words.fill(12345));
  vi.stubGlobal(Symbol.for("heapworks.thread"), { id: 1 });
  onTestFinished(() => vi.restoreAllMocks().unstubAllGlobals());
  const { version, digests } = await sharedLayouts();
  const advice =
    "Raise LAYOUT_VERSION, and add its digests to shared-layouts.json. Never edit those of a released one.";
  expect(digests, advice).toEqual(pinned[version]);
});

import { inBrowser } from "@heapworks/testing/browser";
import { expect, test } from "vitest";
import golden from "./golden.json";
import { seededPicks } from "./seeded-picks.mjs";

test("seeds give the same picks in a browser", async () => {
  expect(await inBrowser("@heapworks/weighted-random", seededPicks, { isolated: false })).toEqual(golden);
});

import { inBrowser } from "@heapworks/testing/browser";
import { expect, test } from "vitest";
import golden from "./golden.json";
import goldenWithoutTable from "./golden-without-table.json";
import { seededPicks, seededPicksWithoutTable } from "./seeded-picks.mjs";

test("seeds give the same picks in a browser", async () => {
  expect(await inBrowser("@heapworks/weighted-random", seededPicks, { isolated: false })).toEqual(golden);
});

test("so do those of weightedPick and shuffle", async () => {
  const picks = await inBrowser("@heapworks/weighted-random", seededPicksWithoutTable, { isolated: false });
  expect(picks).toEqual(goldenWithoutTable);
});

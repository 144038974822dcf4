// A published range may not leave out a recorded row that its words describe.
import { expect, test } from "vitest";
import { RUNS } from "../.vitepress/theme/benchmark-runs";
import { DECIDING, HEADLINES, SUMMARY } from "../.vitepress/theme/summary";

const RATIOS = RUNS.flatMap(({ races }) =>
  races.flatMap(({ name, ratios }) => ratios.map((ratio) => ({ name, ...ratio }))),
);
const ratiosOf = (row) => RATIOS.filter((ratio) => row.covers(ratio.name, ratio));
const numberOf = (text) => Number(text.replaceAll(",", ""));

/** A class and the library that it races, in whichever form was faster. Sending in batches is another way to work. */
function pairOf({ name, ours, peer }) {
  const isBatched = peer.startsWith("postMessage") && `${name} ${peer}`.includes("in batches");
  return `${ours.split(",")[0]} against ${peer.split(/[ ,]/)[0]}${isBatched ? " in batches" : ""}`;
}

test.each([
  ["the summary", SUMMARY],
  ["the README", DECIDING],
])("%s has every recorded row of each pair that it shows", (_, rows) => {
  const shown = new Set(rows.flatMap(ratiosOf));
  const pairs = new Set([...shown].map(pairOf));
  const leftOut = RATIOS.filter((ratio) => pairs.has(pairOf(ratio)) && !shown.has(ratio));
  expect(leftOut.map((ratio) => `${pairOf(ratio)}, ${ratio.name}`)).toEqual([]);
});

test("a row that names a range of sizes covers just those", () => {
  const sized = SUMMARY.flatMap((row) => {
    const words = /([\d,]+) to ([\d,]+) (?:entries|jobs|items|timers)/.exec(row.work);
    return words ? { row, said: words.slice(1).map(numberOf) } : [];
  });
  expect(sized.length).toBeGreaterThan(9);
  for (const { row, said } of sized) {
    const sizes = ratiosOf(row).map(({ name }) => numberOf(/\d+(?:,\d{3})*/.exec(name)[0]));
    expect([Math.min(...sizes), Math.max(...sizes)], `${row.ours}, ${row.work}`).toEqual(said);
  }
});

test("the record supports FlatHeap first, and QuickHeap for a large heap that lasts", () => {
  const against = RUNS.flatMap(({ races }) =>
    races.flatMap(({ name, ratios }) => {
      const [flat, quick] = ["FlatHeap", "QuickHeap"].map((heap) => ratios.find(({ ours }) => ours === heap)?.median);
      return flat && quick ? { name, isQuickFaster: quick > flat } : [];
    }),
  );
  expect(against.length).toBeGreaterThan(30);
  expect(against.filter(({ name, isQuickFaster }) => isQuickFaster !== /,000 entries$/.test(name))).toEqual([]);
});

test.each(HEADLINES)("every recorded row is well past the claim that $subject", ({ atLeast, row }) => {
  expect(Math.min(...row.ranges.flat())).toBeGreaterThan(1.1 * atLeast);
});

import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import * as lib from "@heapworks/weighted-random";
import { expect, onTestFinished, test, vi } from "vitest";
import { Xoshiro128PlusPlus } from "xoshiro128";
import { logarithm } from "../src/logarithm";
import golden from "./golden.json";
import goldenWithoutTable from "./golden-without-table.json";
import { seededPicks, seededPicksWithoutTable } from "./seeded-picks.mjs";

const { createRandom, WeightedSet, WeightedTable } = lib;

test("seeds and saved states give what they always have, with no function that engines round differently", () => {
  onTestFinished(() => vi.restoreAllMocks());
  for (const name of ["log", "log2", "log1p", "exp", "pow", "random"]) vi.spyOn(Math, name).mockReturnValue(NaN);
  expect(seededPicks(lib)).toEqual(golden);
  expect(seededPicksWithoutTable(lib)).toEqual(goldenWithoutTable);
});

test.each([0, 42, "world"])("seed %s follows an independent xoshiro128++", (seed) => {
  const random = createRandom(seed);
  const words = random.getState().split(":")[1].match(/.{8}/g);
  const reference = new Xoshiro128PlusPlus(words.map((word) => Number.parseInt(word, 16) | 0));
  const expected = range(1000).map(() => ((reference.next() >>> 5) * 2 ** 26 + (reference.next() >>> 6)) / 2 ** 53);
  expect(range(1000).map(() => random())).toEqual(expected);
});

test("a saved game goes on with the same picks, and seed is short for createRandom", () => {
  const random = createRandom("save");
  const set = new WeightedSet(
    range(100).map((item) => [item, item]),
    { random },
  );
  for (const _ of range(90)) set.take();
  const saved = JSON.parse(JSON.stringify({ state: random.getState(), entries: [...set.entries()] }));
  const later = createRandom(0);
  later.setState(saved.state);
  expect(new WeightedSet(saved.entries, { random: later }).pickMany(50)).toEqual(set.pickMany(50));
  const [a, b] = [{ seed: 9 }, { random: createRandom(9) }].map((options) => new WeightedTable(saved.entries, options));
  expect(a.pickMany(50)).toEqual(b.pickMany(50));
});

test("a bad seed or state is refused, and the generator stays where it was", () => {
  for (const seed of [undefined, NaN, Infinity, 1n, {}, null])
    expect(() => createRandom(seed)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  const random = createRandom(-0);
  const state = createRandom(0).getState();
  for (const bad of [state.slice(0, -1), `${state}0`, `xoshiro128++:${"0".repeat(32)}`, [state], undefined]) {
    expect(() => random.setState(bad)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
  expect(random.getState()).toBe(state);
});

test("the logarithm is right over the whole range of numbers", () => {
  const values = [5e-324, Number.MAX_VALUE, 1 - 2 ** -53, ...range(6000).map((step) => 1.27 ** (step - 3050.5))];
  expect(Math.max(...values.map((value) => Math.abs(logarithm(value) / Math.log(value) - 1)))).toBeLessThan(1e-15);
  expect([logarithm(1), logarithm(0)]).toEqual([0, -Infinity]);
});

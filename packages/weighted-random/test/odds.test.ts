import { range } from "@heapworks/testing/random";
import {
  createRandom,
  NoRepeatPicker,
  randomInt,
  ShuffleBag,
  shuffle,
  WeightedSet,
  WeightedTable,
  weightedPick,
  weightedSample,
  weightedShuffle,
} from "@heapworks/weighted-random";
import { describe, expect, test } from "vitest";

/** Whether draws fit `odds`, a Map from outcome to chance, by a chi-square test that fair draws fail once in 30,000. */
function fits(draw, odds, draws = 30_000) {
  const counts = new Map();
  for (let i = 0; i < draws; i++) {
    const outcome = draw();
    if (!odds.get(outcome)) return false;
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  }
  const cells = [...odds].filter(([, chance]) => chance > 0);
  const statistic = cells.reduce(
    (sum, [key, chance]) => sum + ((counts.get(key) ?? 0) - chance * draws) ** 2 / (chance * draws),
    0,
  );
  // Wilson and Hilferty's approximation, at four standard deviations.
  const freedom = Math.max(cells.length - 1, 1);
  return statistic < freedom * (1 - 2 / (9 * freedom) + 4 * Math.sqrt(2 / (9 * freedom))) ** 3;
}

const sum = (weights) => weights.reduce((a, b) => a + b, 0);
const entriesOf = (weights) => [...weights.entries()];
const oddsOf = (weights) => new Map(weights.map((weight, item) => [item, weight / sum(weights)]));

/** The exact chance of each order of `count` draws without replacement. */
function orders(weights, count) {
  if (count === 0) return [[[], 1]];
  return weights.flatMap((weight, item) =>
    weight
      ? orders(weights.with(item, 0), count - 1).map(([rest, p]) => [[item, ...rest], p * (weight / sum(weights))])
      : [],
  );
}

const SHAPES = {
  equal: Array(7).fill(1),
  "with zeros": [0, 3, 0, 1, 2, 0],
  "a long tail": range(70).map((rank) => 1 / (rank + 1)),
  "one heavy": [1, 500, 2],
  tiny: [5e-324, 1e-323, 2e-323],
  huge: [1e307, 5e307, 1e308],
};

const PICKERS = {
  "WeightedTable.pick": (weights, random) => new WeightedTable(entriesOf(weights), { random }),
  "WeightedSet.pick": (weights, random) => new WeightedSet(entriesOf(weights), { random }),
  "pickExcept of a giant": (weights, random) => {
    const table = new WeightedTable([["giant", 1e307], ...entriesOf(weights)], { random });
    return { pick: () => table.pickExcept("giant") };
  },
  "take and put back": (weights, random) => {
    const set = new WeightedSet(entriesOf(weights), { random });
    return { pick: () => [set.take()].find((item) => set.set(item, weights[item])) };
  },
  weightedPick: (weights, random) => ({ pick: () => weightedPick(weights.keys(), (i) => weights[i], { random }) }),
  weightedSample: (weights, random) => ({
    pick: () => weightedSample(weights.keys(), 1, (i) => weights[i], { random })[0],
  }),
  weightedShuffle: (weights, random) => ({
    pick: () => weightedShuffle(weights.keys(), (i) => weights[i], { random })[0],
  }),
};

describe.each(Object.entries(SHAPES))("weights: %s", (shape, weights) => {
  test.each(Object.entries(PICKERS))("%s follows them", (name, make) => {
    const picker = make(weights, createRandom(shape + name));
    expect(fits(() => picker.pick(), oddsOf(weights))).toBe(true);
  });

  test("a picker that favours the first tenth of its draws by a quarter is caught", () => {
    const random = createRandom(shape);
    const table = new WeightedTable(entriesOf(weights), { random: () => random() * (random() < 0.025 ? 0.1 : 1) });
    expect(fits(() => table.pick(), oddsOf(weights), 1e6)).toBe(false);
  });

  test("NoRepeatPicker follows those of the others, after any item", () => {
    const picker = new NoRepeatPicker(entriesOf(weights), { seed: shape });
    const previous = weights.indexOf(Math.max(...weights));
    let last;
    const next = () => {
      while (last !== previous) last = picker.pick();
      last = picker.pick();
      return last;
    };
    expect(fits(next, oddsOf(weights.with(previous, 0)))).toBe(true);
  });
});

test.each(
  Object.entries({
    "WeightedTable.pickDistinct": (entries, random) => new WeightedTable(entries, { random }).pickDistinct(3),
    "WeightedSet.take": (entries, random) =>
      Array(3)
        .fill(new WeightedSet(entries, { random }))
        .map((set) => set.take()),
    weightedSample: (entries, random) => weightedSample(range(5), 3, (item) => entries[item][1], { random }),
    "weightedSample of repeats": (entries, random) =>
      weightedSample(
        entries.flatMap(([item, weight]) => Array(weight).fill(item)),
        3,
        () => 1,
        { random },
      ),
    weightedShuffle: (entries, random) => weightedShuffle(range(5), (item) => entries[item][1], { random }).slice(0, 3),
  }),
)("%s gives each order at its exact odds", (name, draw) => {
  const weights = [1, 0, 2, 3, 6];
  const random = createRandom(name);
  const odds = new Map(orders(weights, 3).map(([order, chance]) => [String(order), chance]));
  expect(fits(() => String(draw(entriesOf(weights), random)), odds)).toBe(true);
});

test("a ShuffleBag gives every order that does not repeat across the seam equally often", () => {
  const bag = new ShuffleBag(range(3), { seed: 1 });
  let last;
  const roundAfterTwo = () => {
    for (;;) {
      const [before, round] = [last, range(3).map(() => bag.pick())];
      last = round[2];
      if (before === 2) return round.join("");
    }
  };
  expect(fits(roundAfterTwo, new Map(["012", "021", "102", "120"].map((order) => [order, 1 / 4])))).toBe(true);
});

test("randomInt is even, around exceptions and over a range near 2^53", () => {
  const random = createRandom(1);
  expect(fits(() => randomInt(-2, 4, { random, except: [4, 0, 0, 99] }) + 2, oddsOf([1, 1, 0, 1, 1, 1, 0]))).toBe(true);
  const wide = () => randomInt(0, 3 * 2 ** 51 - 1, { random });
  expect(fits(() => Math.floor(wide() / 2 ** 51), oddsOf([1, 1, 1]))).toBe(true);
  expect(fits(() => wide() % 3, oddsOf([1, 1, 1]))).toBe(true);
});

describe("sweeping the draw evenly", () => {
  const swept = (make, steps) => {
    let step = 0;
    const counts = new Map();
    for (const item of make(() => (step++ + 0.5) / steps).pickMany(steps))
      counts.set(item, (counts.get(item) ?? 0) + 1);
    return (item) => (counts.get(item) ?? 0) / steps;
  };

  test.each([[[1e-5, 2e-4, 1e-5, 0, 2e-4]], [range(10_000).map((item) => item % 5)]])(
    "shows a table's odds, case %#",
    (weights) => {
      const shareOf = swept((random) => new WeightedTable(entriesOf(weights), { random }), 4e6);
      const errors = [...oddsOf(weights)].map(([item, chance]) => Math.abs(shareOf(item) - chance) / (chance || 1e-99));
      expect(Math.max(...errors)).toBeLessThan(weights.length > 5 ? 0.01 : 1e-4);
    },
  );

  test("shows each of twelve ores at its own odds, in either order", () => {
    const ores = [100, 15, 35, 50, 60, 60, 75, 35, 1000, 1000, 75, 15].map((one, ore) => [ore, 1 / one]);
    for (const entries of [ores, ores.toReversed()]) {
      const shareOf = swept((random) => WeightedTable.fromChances(entries, { fallback: null, random }), 1e6);
      for (const [ore, chance] of [...ores, [null, 0.71752381]]) expect(shareOf(ore)).toBeCloseTo(chance, 4);
      expect(WeightedTable.fromChances(entries, { fallback: null }).probabilityOf(null)).toBeCloseTo(0.71752381, 8);
    }
  });
});

test("shuffle gives each order of five as often as any other", () => {
  const random = createRandom("shuffle");
  const odds = new Map(orders(Array(5).fill(1), 5).map(([order, chance]) => [order.join(), chance]));
  expect(fits(() => shuffle(range(5), { random }).join(), odds, 60_000)).toBe(true);
});

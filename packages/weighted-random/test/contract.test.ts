import { inspect } from "node:util";
import { coded } from "@heapworks/testing/errors";
import { survivors } from "@heapworks/testing/garbage";
import { range, seededIntegers } from "@heapworks/testing/random";
import {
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

const ALMOST_ONE = 1 - 2 ** -53;
const BAD_WEIGHTS = [NaN, Infinity, -1, "3", undefined, null, 1n];

/** Each makes one pick from items 0, 1, 2… of the given weights. */
const WEIGHTED = {
  WeightedTable: (weights, options) => new WeightedTable(weights.entries(), options).pick(),
  WeightedSet: (weights, options) => new WeightedSet(weights.entries(), options).pick(),
  pickDistinct: (weights, options) => new WeightedTable(weights.entries(), options).pickDistinct(1)[0],
  NoRepeatPicker: (weights, options) => new NoRepeatPicker(weights.entries(), options).pick(),
  weightedPick: (weights, options) => weightedPick(weights.keys(), (item) => weights[item], options),
  weightedSample: (weights, options) => weightedSample(weights.keys(), 1, (item) => weights[item], options)[0],
  weightedShuffle: (weights, options) => weightedShuffle(weights.keys(), (item) => weights[item], options)[0],
};
const EVERY = {
  ...WEIGHTED,
  ShuffleBag: (weights, options) => new ShuffleBag(weights.keys(), options).pick(),
  shuffle: (weights, options) => shuffle(weights.keys(), options)[0],
  randomInt: (weights, options) => randomInt(0, weights.length - 1, options),
};

describe.each(Object.entries(WEIGHTED))("%s", (name, pick) => {
  test.each([0, ALMOST_ONE])("never gives weight 0 for a draw of %d", (draw) => {
    expect(pick([0, 3, 0], { random: () => draw })).toBe(1);
    const random = seededIntegers(1);
    for (const _ of range(300)) {
      const weights = [...range(random(40)).map(() => random(3) * 0.1 ** random(20)), 0.1, 0, 0];
      expect(weights[pick(weights, { random: () => draw })]).toBeGreaterThan(0);
    }
  });

  test("refuses bad weights", () => {
    for (const weight of BAD_WEIGHTS) expect(() => pick([1, weight])).toThrow(coded("ERR_INVALID_WEIGHT"));
    if (name === "weightedShuffle") return;
    for (const weights of [[], [0, -0]]) expect(() => pick(weights)).toThrow(coded("ERR_EMPTY"));
  });
});

describe.each(Object.entries(EVERY))("%s", (_, pick) => {
  test("gives a real item at both ends of the draw, and by default", () => {
    for (const options of [{ random: () => 0 }, { random: () => ALMOST_ONE }, undefined]) {
      expect(range(10)).toContain(pick(Array(10).fill(0.1), options));
    }
  });

  test("refuses bad options, and a draw outside [0, 1)", () => {
    const draws = [1, -0.1, NaN, "0.5", undefined].map((draw) => ({ random: () => draw }));
    for (const options of [
      ...draws,
      { random: 0.5 },
      { seed: NaN },
      { seed: 1, random: Math.random },
      { sead: 1 },
      7,
    ]) {
      expect(() => pick([1, 1], options)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
  });
});

describe.each([WeightedTable, WeightedSet].map((Weighted) => [Weighted.name, Weighted]))("%s", (name, Weighted) => {
  test("adds up a repeated item, and reads back without consuming", () => {
    const items = new Weighted([
      [undefined, 1],
      [NaN, 2],
      ["off", 0],
      [NaN, 1],
    ]);
    expect([items.size, items.totalWeight, [...items]]).toEqual([3, 4, [undefined, NaN, "off"]]);
    expect([...items.entries()]).toEqual([
      [undefined, 1],
      [NaN, 3],
      ["off", 0],
    ]);
    expect([NaN, "off", "absent"].map((item) => items.probabilityOf(item))).toEqual([0.75, 0, 0]);
    expect([NaN, "off", "absent"].map((item) => [items.has(item), items.weightOf(item)])).toEqual([
      [true, 0.75 * items.totalWeight],
      [true, 0],
      [false, undefined],
    ]);
    expect([items.pickExcept(NaN), items.pickMany(0), items.pickDistinct(2).sort()]).toEqual([
      undefined,
      [],
      [NaN, undefined],
    ]);
    expect(inspect(items)).toBe(`${name}(3) [ undefined, NaN, 'off' ]`);
  });

  test("a call that throws changes nothing", () => {
    const draws = [0.5, 2, 2];
    const entries = [
      ["a", 1e300],
      ["b", 1e-300],
      ["c", 0],
    ];
    const items = new Weighted(entries, { random: () => draws.shift() ?? 0.5 });
    expect(() => items.pickDistinct(2)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(() => items.pickExcept("a")).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(() => items.pickDistinct(3)).toThrow(coded("ERR_EMPTY"));
    for (const count of [-1, 0.5, "1"]) expect(() => items.pickMany(count)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect([items.pickDistinct(2), items.pickExcept("a"), [...items.entries()]]).toEqual([["a", "b"], "b", entries]);
    expect(() => new Weighted(entries.slice(1)).pickExcept("b")).toThrow(coded("ERR_EMPTY"));
  });

  test("refuses a total that overflows, and what is not entries", () => {
    for (const second of ["a", "b"])
      expect(
        () =>
          new Weighted([
            ["a", 1e308],
            [second, 1e308],
          ]),
      ).toThrow(coded("ERR_INVALID_WEIGHT"));
    for (const entries of [{ a: 1 }, ["a"], null])
      expect(() => new Weighted(entries)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  });
});

describe("WeightedSet", () => {
  test("matches a Map through growth and removals", () => {
    const random = seededIntegers(1);
    const set = new WeightedSet([], { seed: 1 });
    const model = new Map();
    for (const step of range(20_000)) {
      const [item, weight, roll] = [random(400), random(4), random(10)];
      if (roll < 6) model.set(item, set.set(item, weight) && weight);
      else if (roll < 9) expect(set.delete(item)).toBe(model.delete(item));
      else if (set.totalWeight > 0)
        expect([set.take()].map((taken) => model.get(taken) > 0 && model.delete(taken))).toEqual([true]);
      if (step === 9000) set.clear(model.clear());
      const total = [...model.values()].reduce((a, b) => a + b, 0);
      expect([set.size, set.totalWeight, set.has(item), set.weightOf(item)]).toEqual([
        model.size,
        total,
        model.has(item),
        model.get(item),
      ]);
    }
  });

  test("totals are exact after a giant goes, and after two million changes", () => {
    const set = new WeightedSet([
      ["giant", 1e16],
      ["dwarf", 1],
    ]);
    set.delete("giant");
    expect(set.totalWeight).toBe(1);
    for (let step = 0; step < 2e6; step++) set.set(step % 50, 0.1 * (step % 7) * 10 ** (step % 13));
    for (const item of range(50)) set.set(item, 0);
    expect([set.totalWeight, set.pick(), set.set("dwarf", 0).totalWeight]).toEqual([1, "dwarf", 0]);
    expect(() => set.take()).toThrow(coded("ERR_EMPTY"));
  });

  test("a bad weight or an overflow changes nothing", () => {
    const entries = [
      ["a", 1e308],
      ["b", 1],
    ];
    const set = new WeightedSet(entries);
    for (const weight of [...BAD_WEIGHTS, 1e308]) {
      for (const item of ["b", "new"]) expect(() => set.set(item, weight)).toThrow(coded("ERR_INVALID_WEIGHT"));
    }
    expect([[...set.entries()], set.totalWeight]).toEqual([entries, 1e308]);
  });

  test("an item that has left is not kept", async () => {
    const refs = range(3).map(() => new WeakRef({}));
    const set = new WeightedSet(refs.map((ref) => [ref.deref(), 1]));
    set.delete(refs[2].deref());
    set.take();
    expect([await survivors(refs), set.size]).toEqual([1, 1]);
  });
});

test("fromChances allows for rounding, and refuses a sum above 1 by name", () => {
  for (const count of [3, 7, 10, 49]) {
    const table = WeightedTable.fromChances(
      range(count).map((item) => [item, 1 / count]),
      { fallback: undefined },
    );
    expect(table.probabilityOf(undefined)).toBe(0);
  }
  expect(() =>
    WeightedTable.fromChances(
      [
        ["a", 0.75],
        ["b", 0.5],
      ],
      { fallback: 0 },
    ),
  ).toThrow(coded("ERR_INVALID_WEIGHT", /1\.25/));
  expect(() => WeightedTable.fromChances([["a", 0.5]], {})).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(
    WeightedTable.fromChances(
      [
        ["a", 0.5],
        ["b", 0.25],
      ],
      { fallback: "b" },
    ).probabilityOf("b"),
  ).toBe(0.5);
});

test("NoRepeatPicker alternates whatever the weights, and cannot go on with one item", () => {
  const picker = new NoRepeatPicker(
    [
      ["giant", 1e300],
      [undefined, 1e-300],
    ],
    { random: () => 0 },
  );
  expect(range(4).map(() => picker.pick())).toEqual(["giant", undefined, "giant", undefined]);
  const lonely = new NoRepeatPicker([
    ["a", 1],
    ["b", 0],
  ]);
  expect(lonely.pick()).toBe("a");
  expect(() => lonely.pick()).toThrow(coded("ERR_EMPTY"));
});

test("a ShuffleBag with a repeated item gives whole rounds, and no repeat across a seam", () => {
  const bag = new ShuffleBag("aabc", { seed: 1 });
  const rounds = range(500).map(() => range(4).map(() => bag.pick()));
  expect(new Set(rounds.map((round) => round.toSorted().join("")))).toEqual(new Set(["aabc"]));
  expect(rounds.filter((round, index) => round[0] === rounds[index - 1]?.[3])).toEqual([]);
  const one = new ShuffleBag([7]);
  expect([one.pick(), one.pick()]).toEqual([7, 7]);
  expect(() => new ShuffleBag([]).pick()).toThrow(coded("ERR_EMPTY"));
});

test("a shuffle keeps every item, with weight 0 last; a sample needs enough positive weights", () => {
  expect(weightedShuffle([0, 2, -0, 2], Math.abs)).toEqual([2, 2, 0, -0]);
  expect(weightedSample([1, 2], 0, Number)).toEqual([]);
  expect(() => weightedSample([0, 2, 2], 2, Number)).toThrow(coded("ERR_EMPTY"));
});

test("randomInt includes both ends, and refuses a bad range", () => {
  const top = Number.MAX_SAFE_INTEGER;
  expect([0, ALMOST_ONE].map((draw) => randomInt(0, top, { random: () => draw }))).toEqual([0, top]);
  expect([randomInt(5, 5), randomInt(1, 2, { except: 1 }), randomInt(1, 3, { except: new Set([3, 2]) })]).toEqual([
    5, 2, 1,
  ]);
  for (const args of [[2, 1], [0.5, 2], [0, Infinity], [0], [0, 1, { except: "1" }], [0, 1, { except: [0.5] }]]) {
    expect(() => randomInt(...args)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
  expect(() => randomInt(-1, top)).toThrow(coded("ERR_TOO_LARGE"));
  expect(() => randomInt(1, 1, { except: 1 })).toThrow(coded("ERR_EMPTY"));
});

test("weightedPick asks for each weight once, draws once, and may be used by its own weightOf", () => {
  const [asked, draws] = [[], []];
  const random = () => draws.push(0.5) && 0.5;
  const weightOf = (item) => asked.push(item) && weightedPick([9, 1], Number, { random: () => 0.95 });
  for (const count of [4, 1000]) {
    expect(weightedPick(range(count), weightOf, { random })).toBe(count / 2);
    expect([asked.splice(0), draws.splice(0)]).toEqual([range(count), [0.5]]);
  }
  expect(() => weightedPick([1e308, 1e308], Number, { random })).toThrow(coded("ERR_INVALID_WEIGHT"));
  for (const args of [[[1]], [null, Number]])
    expect(() => weightedPick(...args)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(draws).toEqual([]);
});

test("shuffle leaves its input alone", () => {
  expect([shuffle(Object.freeze(range(9))).sort(), shuffle([]), shuffle("a")]).toEqual([range(9), [], ["a"]]);
  expect(() => shuffle(7)).toThrow(coded("ERR_INVALID_ARGUMENT"));
});

test.each(range(20, 1))("a table of %i has exactly the total of its tree, and finds every item", (count) => {
  const below = seededIntegers(count);
  const entries = range(count).map((item) => [item || NaN, below(1e9) / 7 / 10 ** below(9)]);
  const table = new WeightedTable([...entries, [NaN, 0]]);
  expect(table.totalWeight).toBe(new WeightedSet(entries).totalWeight);
  expect([entries.map(([item]) => [item, table.weightOf(item)]), table.size]).toEqual([entries, count]);
});

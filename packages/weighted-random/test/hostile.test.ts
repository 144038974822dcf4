import { collectionContract } from "@heapworks/testing/collection-contract";
import { coded } from "@heapworks/testing/errors";
import { deepFreeze, deepProxy, endless, longestChain } from "@heapworks/testing/hostile";
import { range, seededIntegers } from "@heapworks/testing/random";
import {
  hasCode,
  randomInt,
  ShuffleBag,
  WeightedSet,
  WeightedTable,
  weightedSample,
  weightedShuffle,
} from "@heapworks/weighted-random";
import { describe, expect, test } from "vitest";

const entriesOf = (count) => range(count).map((id) => [id, id + 1]);

for (const Class of [WeightedTable, WeightedSet]) {
  collectionContract({
    name: Class.name,
    filled: (count) => new Class(entriesOf(count), { seed: 1 }),
    use: (picker) => [
      picker.pick(),
      picker.pickDistinct(3),
      picker.pickExcept(39),
      picker.take?.(),
      picker.probabilityOf(2),
    ],
  });
}

test("picks only what is there, and keeps every weight, though random changes the set", () => {
  const below = seededIntegers(1);
  const model = new Map();
  const random = () => {
    const [item, weight] = [below(4), below(3)];
    for (const each of [set, model]) weight === 2 ? each.set(item, 1 + item) : each.delete(item);
    return below(1000) / 1000;
  };
  const set = new WeightedSet([], { random });
  const calls = [
    () => [set.pick()],
    () => set.pickDistinct(2),
    () => [set.pickExcept(0), 0].slice(0, 1 + model.has(0)),
  ];
  let picked = 0;
  for (const step of range(3000)) {
    for (const each of [set, model]) each.set(step % 4, step + 1);
    try {
      const picks = calls[step % 3]();
      expect([new Set(picks).size, picks.every((item) => model.has(item))]).toEqual([picks.length, true]);
      picked++;
    } catch (error) {
      if (!hasCode(error, "ERR_EMPTY")) throw error;
    }
    expect(new Map(set.entries())).toEqual(model);
  }
  expect(picked).toBeGreaterThan(1000);
});

test("take removes an object behind a deep proxy", () => {
  const set = deepProxy(new WeightedSet(range(9).map((id) => [{ id }, 1])));
  expect([new Set(range(9).map(() => set.take().id)).size, set.size]).toEqual([9, 0]);
});

test("a bag refuses a random that picks from it", () => {
  let depth = 0;
  const bag = new ShuffleBag([1, 2], { random: () => (depth++ === 0 && bag.pick()) * 0 });
  expect(() => bag.pick()).toThrow(coded("ERR_INVALID_ARGUMENT"));
});

test.each(
  Object.entries({
    ShuffleBag: () => new ShuffleBag(endless()),
    weightedShuffle: () => weightedShuffle(endless(), () => 1),
    randomInt: () => randomInt(0, 9, { except: endless() }),
    fromChances: () => WeightedTable.fromChances(endless([0, 0]), { fallback: 1 }),
  }),
)("%s refuses an endless input", { tags: ["long"] }, (_, call) => expect(call).toThrow(coded("ERR_TOO_LARGE")));

test("an item that leaves and returns stays cheap", () => {
  const set = new WeightedSet(entriesOf(20_000));
  expect(longestChain(() => range(30_000).map(() => set.set("again", 1).delete("again")))).toBeLessThan(1000);
  // The last item is heavier at each return, so it keeps taking its own place.
  let returns = 0;
  const items = [...range(5000), ...Array(20_000).fill("again")];
  const sample = () =>
    weightedSample(items, 5000, (item) => (item === "again" ? 1.03 ** ++returns : 1), { random: () => 0.5 });
  expect(longestChain(sample)).toBeLessThan(1000);
});

describe.each([WeightedTable, WeightedSet])("a $name", (Class) => {
  test.each([5, 40])("of %i that is deeply frozen picks as any other", (count) => {
    const use = (picker) => [picker.pickExcept(1), picker.pickDistinct(3), picker.pickMany(3), picker.clone().pick()];
    const [frozen, plain] = range(2).map(() => new Class(entriesOf(count), { seed: 1 }));
    expect(use(deepFreeze(frozen))).toEqual(use(plain));
    for (const [change, item] of Class === WeightedSet
      ? [["set", 1], ["set", "new"], ["delete", 1], ["take"], ["clear"]]
      : [])
      expect(() => frozen[change](item, 7)).toThrow(TypeError);
    expect([frozen.toJSON(), frozen.has("new"), frozen.has(1)]).toEqual([entriesOf(count), false, true]);
  });

  test("is made from the entries of another, though its items are pairs", () => {
    expect(new Class(new WeightedTable([[[3, 4], 9]])).toJSON()).toEqual([[[3, 4], 9]]);
  });
});

test("fromChances makes an instance of a subclass, and works unbound", () => {
  class Loot extends WeightedTable {}
  const { fromChances } = Loot;
  const args = [[["gem", 0.5]], { fallback: null }];
  expect([Loot.fromChances(...args).constructor, fromChances(...args).constructor]).toEqual([Loot, WeightedTable]);
});

test.each([WeightedTable, WeightedSet])("a small $name knows its objects behind a deep proxy", (Class) => {
  const items = range(3).map((id) => ({ id }));
  const picker = deepProxy(new Class(items.map((item) => [item, item.id])));
  expect([items.map((item) => picker.weightOf(item)), picker.pickExcept(items[2]).id]).toEqual([[0, 1, 2], 1]);
});

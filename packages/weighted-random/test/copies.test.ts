// Pickers that are cloned, or saved and restored.
import assert from "node:assert/strict";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { createRandom, NoRepeatPicker, ShuffleBag, WeightedSet, WeightedTable } from "@heapworks/weighted-random";
import { describe, expect, test } from "vitest";

const entriesOf = (count) => range(count).map((item) => [item, (item * 7) % 5]);

describe.each([
  [WeightedTable, entriesOf],
  [WeightedSet, entriesOf],
  [NoRepeatPicker, entriesOf],
  [ShuffleBag, (count) => range(count).map((item) => item % 5)],
])("a $name", (Class, contentsOf) => {
  const picks = (picker) => range(30).map(() => picker.pick());

  test.each([7, 40])("of %i agrees for good with its clones and its restored copies", (count) => {
    const below = seededIntegers(count);
    const random = createRandom(1);
    const original = new Class(contentsOf(count), { random });
    const copies = [new Class(contentsOf(count), { seed: 1 })];
    for (const _ of range(1500)) {
      const [roll, item, weight] = [below(4), below(60), 1 + below(9) / 7];
      const outcomes = [original, ...copies].map((picker) => {
        if (roll === 0 && picker.set)
          return picker
            .set(item, weight)
            .set(item + 1, 1)
            .delete(item + 2);
        return roll === 1 && picker.pickExcept ? picker.pickExcept(item) : picker.pick();
      });
      assert.equal(new Set(outcomes).size, 1);
      if (below(60) > 0) continue;
      const { items, ...options } = JSON.parse(
        JSON.stringify({ items: original, remaining: original.remaining, previous: original.previous }),
      );
      const restored = createRandom(0);
      restored.setState(random.getState());
      copies.push(copies[0].clone(), new Class(items, { ...options, random: restored }));
    }
    expect(copies.length).toBeGreaterThan(20);
  });

  test("shares a random function with its clone, unless that is given a source", () => {
    let draws = 0;
    const picker = new Class(contentsOf(7), { random: () => ++draws && 0.5 });
    picker.clone({}).pick();
    expect(draws).toBe(1);
    const expected = picks(new Class(contentsOf(7), { seed: 9 }));
    for (const options of [{ seed: 9 }, { random: createRandom(9) }])
      expect(picks(picker.clone(options))).toEqual(expected);
    expect(draws).toBe(1);
    for (const options of [{ seed: NaN }, { sead: 1 }, null])
      expect(() => picker.clone(options)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  });

  test("is cloned as its subclass", () => {
    class Named extends Class {
      label = "loot";
    }
    const named = new Named(contentsOf(7), { seed: 1 });
    const clone = named.clone();
    expect([clone instanceof Named, clone.label, picks(clone)]).toEqual([true, "loot", picks(named)]);
  });
});

test("a clone of a large table copies none of its items", () => {
  const table = new WeightedTable(entriesOf(100_000));
  // So many copies would not fit in memory.
  expect(
    new Set(
      range(20_000)
        .map((seed) => table.clone({ seed }))
        .map((each) => each.pick()),
    ).size,
  ).toBeGreaterThan(15_000);
});

test("remaining counts down each round, and must fit the items", () => {
  const bag = new ShuffleBag("abc");
  expect(range(6).map(() => [bag.remaining, bag.pick()][0])).toEqual([3, 2, 1, 0, 2, 1]);
  for (const remaining of [-1, 4, 1.5, "1", null])
    expect(() => new ShuffleBag("abc", { remaining })).toThrow(coded("ERR_INVALID_ARGUMENT", /0 to 3/));
});

test("previous is the last pick, and must be one of the items", () => {
  const picker = new NoRepeatPicker(entriesOf(3));
  expect([picker.previous, picker.pick() === picker.previous]).toEqual([undefined, true]);
  expect(() => new NoRepeatPicker([[{}, 1]], { previous: {} })).toThrow(
    coded("ERR_INVALID_ARGUMENT", /one of the items/),
  );
});

import { topK } from "@heapworks/heap-core";
import { coded } from "@heapworks/testing/errors";
import fc from "fast-check";
import { expect, test } from "vitest";

test("gives the start of the sorted input, from any iterable", () => {
  const property = fc.property(fc.array(fc.integer({ min: 0, max: 30 }), { size: "large" }), fc.nat(40), (items, k) => {
    const sorted = items.toSorted((a, b) => a - b);
    expect(topK(items.values(), k)).toEqual(sorted.slice(0, k));
    expect(topK(items, k, { order: "max" })).toEqual(sorted.toReversed().slice(0, k));
    expect(topK(items, k, { order: "max", compare: (a, b) => b - a })).toEqual(sorted.slice(0, k));
  });
  fc.assert(property, { seed: 1 });
});

test("refuses bad arguments", () => {
  for (const args of [[[1], -1], [[1], 1.5], [[1]], [null, 1], [[1], 1, { order: "top" }]]) {
    expect(() => topK(...args)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
  expect(() => topK([1, NaN], 1)).toThrow(coded("ERR_INVALID_PRIORITY"));
});

test("arrays, typed arrays and iterators give the same items, ties included", () => {
  const property = fc.property(
    fc.array(fc.nat(30), { size: "large" }),
    fc.nat(9),
    fc.constantFrom("min", "max"),
    (numbers, k, order) => {
      const objects = numbers.map((n, id) => ({ n, id }));
      for (const [items, compare] of [
        [Int32Array.from(numbers)],
        [numbers.map(String)],
        [numbers.map(BigInt)],
        [objects, (a, b) => a.n - b.n],
      ])
        expect(topK(items, k, { order, compare })).toEqual(topK(items.values(), k, { order, compare }));
    },
  );
  fc.assert(property, { seed: 2 });
});

test("checks the items and results that lose too, and obeys an array's own iterator", () => {
  for (const items of [
    [1, 2, 3, 4, "5"],
    [1, 2, 3, 4, null],
    [1, 2, 3, 4, NaN],
    [..."abcd", 5],
  ])
    expect(() => topK(items, 1)).toThrow(coded("ERR_INVALID_PRIORITY"));
  expect(() => topK([1, 2, 3, 4, 5], 1, { compare: (a, b) => a < b })).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(topK(Object.assign([1, 2, 3, 4, 5], { [Symbol.iterator]: () => [7].values() }), 1)).toEqual([7]);
});

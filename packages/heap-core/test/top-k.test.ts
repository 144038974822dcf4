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

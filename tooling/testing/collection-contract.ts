// What every collection promises, whatever it orders. A subject is:
//   name, filled(count): one that holds `count` items, json: what filled(2) writes, and optionally
//   use(collection): calls to make through a deep proxy, which return something to compare.
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { deepProxy } from "./hostile.js";
import { effortOf } from "./meter.js";

export function collectionContract({ name, filled, json, use }) {
  describe(`${name} as a collection`, () => {
    test("writes its contents to JSON, and none of its internals", () => {
      const collection = filled(2);
      expect(JSON.stringify(collection)).toBe(JSON.stringify(json ?? [...(collection.entries?.() ?? collection)]));
      expect([JSON.parse(JSON.stringify(collection)).length, collection.size]).toEqual([2, 2]);
    });

    test("logs the first of many items, and does not list the others", () => {
      const collection = filled(3000);
      const first = inspect(collection.toArray().slice(0, 8), { breakLength: Infinity, compact: true });
      const log = () => inspect(collection, { breakLength: Infinity, compact: true });
      expect(log()).toBe(`${name}(3000) ${first.slice(0, -2)}, ... 2992 more items ]`);
      expect(effortOf(collection, log)).toBeLessThan(1500);
      expect(effortOf(collection, () => collection.toArray())).toBeGreaterThan(3000);
    });

    test.runIf(use)("works behind a proxy of every object that it reaches", () => {
      expect(use(deepProxy(filled(40)))).toEqual(use(filled(40)));
    });
  });
}

// What every collection with a `compare` option promises. A subject is:
//   name, make(options), add(c, value), values(c), and calls: the calls that compare, as (c, value) => void.
// One that can look items up also has reads(c, item).

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { coded } from "./errors.js";
import { foreignDate } from "./hostile.js";
import { range, seededIntegers } from "./random.js";

export function compareContract({ name, make, add, values, calls, reads }) {
  const everyCall = Object.entries({ add, list: (collection) => collection.toArray(), ...calls });

  /** Returns a collection of 90 numbers whose `compare` first runs `hook.before`. */
  function hooked() {
    const hook = {};
    const collection = make({ compare: (a, b) => hook.before?.() ?? a - b });
    const below = seededIntegers(3);
    for (const _ of range(90)) add(collection, below(40));
    return [collection, hook];
  }

  describe(`${name} with and without compare`, () => {
    test.each(everyCall)("is unchanged whichever comparison throws in %s", (_, call) => {
      for (const value of [-1, 20, 99]) {
        for (let failAt = 1; ; failAt++) {
          const [collection, hook] = hooked();
          const [layout, sorted] = [collection.unordered(), values(collection)];
          let count = 0;
          hook.before = () => {
            if (++count === failAt) throw new Error("mine");
          };
          let error;
          try {
            call(collection, value);
          } catch (thrown) {
            error = thrown;
          }
          if (count < failAt) {
            expect(failAt).toBeGreaterThan(1);
            break;
          }
          expect(error?.message).toBe("mine");
          expect(collection.unordered().every((item, index) => item === layout[index])).toBe(true);
          expect(values(collection)).toEqual(sorted);
          if (failAt > 20) failAt += 40;
        }
      }
    });

    test.each(everyCall)("refuses a compare that calls back during %s", (_, call) => {
      for (const [, inner] of [...everyCall, ["clear", (collection) => collection.clear()]]) {
        const [collection, hook] = hooked();
        const sorted = values(collection);
        hook.before = () => void inner(collection, 5);
        expect(() => call(collection, 20)).toThrow(coded("ERR_INVALID_ARGUMENT"));
        hook.before = undefined;
        expect(values(collection)).toEqual(sorted);
      }
    });

    test("refuses a compare that returns a boolean, or is no function", () => {
      const collection = make({ compare: (a, b) => a < b });
      add(collection, 1);
      expect(() => add(collection, 2)).toThrow(coded("ERR_INVALID_ARGUMENT", /a - b/));
      expect(collection.size).toBe(1);
      expect(() => make({ compare: "desc" })).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(() => make((a, b) => a - b)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    });

    test("refuses the forms of other libraries, and shows its own", () => {
      const Class = make({}).constructor;
      const compare = (a, b) => b - a;
      for (const args of [[compare], [[], compare], [undefined, compare]])
        expect(() => new Class(...args)).toThrow(coded("ERR_INVALID_ARGUMENT", /\{ compare \}/));
      const bigints = make({ compare });
      add(bigints, 1n);
      expect(() => add(bigints, 2n)).toThrow(coded("ERR_INVALID_ARGUMENT", /Number\(a - b\)/));
    });

    test.runIf(reads)("refuses a priority that is left out, but takes an undefined one that is given", () => {
      const collection = make({ compare: (a = 9, b = 9) => a - b });
      for (const value of [undefined, 1]) add(collection, value);
      const item = collection.dequeue();
      for (const call of ["enqueue", "enqueueIfAbsent", "set"].filter((each) => each in collection))
        expect(() => collection[call](item)).toThrow(coded("ERR_INVALID_PRIORITY", /\(item, priority\)/));
      expect(values(collection)).toEqual([undefined]);
    });

    test.runIf(make({}).clone)("clones with no comparison, and a compare may use the clone", () => {
      const [collection, hook] = hooked();
      hook.before = expect.unreachable;
      const clone = collection.clone();
      hook.before = () => {
        hook.before = undefined;
        add(clone, 7);
      };
      add(collection, 7);
      expect(values(clone)).toEqual(values(collection));
    });

    test.runIf(reads)("lets compare look items up during any call, also for the first time", () => {
      for (const [, call] of everyCall) {
        const [collection, hook] = hooked();
        const items = collection.unordered();
        hook.before = () => void reads(collection, items[2]);
        call(collection, 20);
        hook.before = undefined;
        const left = new Set(collection.unordered());
        expect(
          [...new Set([...items, ...left])].filter((item) => collection.tryRemove(item) !== left.has(item)),
        ).toEqual([]);
        expect(collection.size).toBe(0);
      }
    });

    const DATE_ORDERS = reads ? [{}, { compare: (a, b) => a - b }] : [{}];

    test.each(DATE_ORDERS)("orders Dates, edited and foreign ones too, by their time at the call (%#)", (options) => {
      const steps = fc.array(fc.tuple(fc.constantFrom("add", "add", "edit", "take"), fc.nat(2), fc.nat(20)), {
        size: "large",
      });
      const property = fc.property(steps, (each) => {
        const dates = [new Date(0), new Date(1), foreignDate(2)];
        const collection = make(options);
        const times = [];
        for (const [kind, which, time] of each) {
          if (kind === "edit") dates[which].setTime(time);
          else if (kind === "add") times.push(+dates[which]) && add(collection, dates[which]);
          else if (times.sort((a, b) => b - a).pop() !== undefined) collection.drain().next();
        }
        expect(values(collection).map(Number)).toEqual(times.sort((a, b) => a - b));
      });
      fc.assert(property, { seed: 1, numRuns: 40 });
    });

    test.each(DATE_ORDERS)("gives back the same Date until it is edited (%#)", (options) => {
      const [collection, date] = [make(options), new Date(5)];
      add(collection, date);
      expect(values(collection)[0]).toBe(date);
      date.setTime(NaN);
      expect(values(collection)).toEqual([new Date(5)]);
    });

    test("refuses what only looks like a Date", () => {
      for (const fake of [Object.create(Date.prototype), { getTime: () => 1, [Symbol.toStringTag]: "Date" }]) {
        expect(() => add(make({}), fake)).toThrow(coded("ERR_INVALID_PRIORITY"));
      }
    });

    const KINDS = [
      [-1, 2, 10],
      ["10", "2", "a"],
      [-1n, 2n ** 64n, 2n ** 64n + 1n],
      [new Date(-5), new Date(0), new Date(9e12)],
    ];

    test.each(["min", "max"])("orders each natural kind, one after another, order %s", (order) => {
      const collection = make({ order });
      for (const kind of [...KINDS, KINDS[0]]) {
        for (const index of [1, 2, 0]) add(collection, kind[index]);
        for (const other of KINDS.filter((each) => each !== kind)) {
          expect(() => add(collection, other[0])).toThrow(coded("ERR_INVALID_PRIORITY", /compare/));
        }
        expect(values(collection)).toEqual(order === "min" ? kind : kind.toReversed());
        collection.clear();
      }
    });

    test.each([{}, [1], null, undefined, true, Symbol("s"), new Date(NaN)].map((value) => [value]))(
      "asks for compare (%#)",
      (value) => {
        expect(() => add(make({}), value)).toThrow(coded("ERR_INVALID_PRIORITY", /compare/));
        expect(() => add(make({}), NaN)).toThrow(coded("ERR_INVALID_PRIORITY"));
      },
    );
  });
}

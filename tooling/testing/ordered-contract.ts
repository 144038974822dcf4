// What every heap and every priority queue promises. A subject is:
//   name, make(options), item(id), add(c, item, priority), take(c), peek(c), and optionally
//   stable, anyItem, peekPriority(c), and steps: more operations for the model, each given the pair and random arguments.

import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collectionContract } from "./collection-contract.js";
import { coded } from "./errors.js";
import { survivors } from "./garbage.js";
import { deepFreeze } from "./hostile.js";
import { effortOf } from "./meter.js";
import { QueueModel } from "./queue-model.js";
import { range, seededIntegers } from "./random.js";

/** Makes a collection with one item for each priority. */
export function filled(subject, priorities, options = {}) {
  const collection = subject.make(options);
  const items = priorities.map((_, id) => subject.item(id));
  for (const [id, priority] of priorities.entries()) subject.add(collection, items[id], priority);
  return [collection, items];
}

/** Drives a collection and its model side by side. */
function paired(subject, order) {
  const collection = subject.make({ order });
  const model = new QueueModel(order, subject.stable);
  let ids = 0;
  const add = (priority) => {
    const item = subject.item(ids++);
    subject.add(collection, item, priority);
    model.add(item, priority);
  };
  const take = () => {
    const peeked = subject.peek(collection);
    const entry = model.expectFirst(peeked);
    if (subject.peekPriority) assert.equal(subject.peekPriority(collection), entry?.priority);
    assert.equal(subject.take(collection), peeked);
    if (entry) model.remove(entry);
  };
  const finish = () => {
    const listed = collection.toArray();
    model.expectAll(listed);
    assert(
      [...collection.drain()].every((item, index) => item === listed[index]),
      "left in another order than listed",
    );
    assert.equal(collection.size, 0);
  };
  return { collection, model, add, take, finish, fresh: () => subject.item(ids++) };
}

const priorities = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: -2, max: 4 }) },
  { weight: 1, arbitrary: fc.constantFrom(Infinity, -Infinity, -0, Number.MAX_VALUE, Number.MIN_VALUE) },
  { weight: 2, arbitrary: fc.double({ noNaN: true }) },
);

const LONG_INPUTS = {
  random: (below) => below(1e9) / 7,
  "few levels": (below) => below(3),
  "many levels": (below) => below(300),
  "all equal": () => 1,
  rising: (_, step) => step,
  falling: (_, step) => -step,
  "infinities and a spread": (below) => [Infinity, -Infinity, below(1e6), below(1e6)][below(4)],
  "bunched over many magnitudes": (below) => 2 ** (below(600) - 300) * (1 + below(1000) / 1000),
  "one level under attack": (below, step) => (step < 6000 || below(3) === 0 ? 0 : below(2) ? step : -step),
};

function cloneContract(subject) {
  const { name, make, item, add, take, peek } = subject;

  describe(`a clone of a ${name}`, () => {
    test.each(range(6))("agrees with the original for good, and shares nothing with it (seed %i)", (seed) => {
      const below = seededIntegers(seed);
      const order = seed % 2 ? "min" : "max";
      const [original, model] = [
        make({ order, ...(seed > 1 && subject.largeCapacity) }),
        new QueueModel(order, subject.stable),
      ];
      const clones = [];
      // It grows past every threshold and shrinks again, twice, and many priorities tie.
      for (const step of range(12_000)) {
        if (below(100) < (step % 6000 < 3000 ? 80 : 20)) {
          const [each, priority] = [item(step), below([4, 60, 3000][seed % 3]) + (below(9) ? 0 : step >> 6)];
          for (const collection of [original, ...clones]) add(collection, each, priority);
          model.add(each, priority);
        } else {
          const taken = take(original);
          for (const clone of clones) assert.equal(take(clone), taken);
          if (taken !== undefined) model.remove(model.expectFirst(taken));
        }
        if (below(600) > 0) continue;
        clones[below(Math.min(clones.length + 1, 4))] = (clones[below(8)] ?? original).clone();
        const spoilt = original.clone();
        add(spoilt, item(step + 20_000), 0);
        take(spoilt);
        spoilt.clear();
      }
      expect(clones.length).toBeGreaterThan(1);
      const rest = [...original.drain()];
      for (const clone of clones) assert.deepEqual([...clone.drain()], rest);
    });

    test("is of the same subclass, with its fields, whatever its constructor needs", () => {
      class Named extends make({}).constructor {
        constructor(label) {
          super({ order: "max" });
          this.label = label.toUpperCase();
        }
      }
      const named = new Named("a");
      for (const n of [1, 5, 3]) (named.enqueue ?? named.push).call(named, n, n);
      const clone = named.clone();
      take(named);
      expect([clone instanceof Named, clone.label, peek(clone), clone.size]).toEqual([true, "A", 5, 3]);
    });
  });
}

export function orderedContract(subject) {
  const { name, make, item, add, take, peek } = subject;

  collectionContract({
    name,
    filled: (count) =>
      filled(
        subject,
        range(count).map((id) => (id * 7919) % 3001),
      )[0],
    use: (collection) => {
      for (const id of range(300, 40)) add(collection, item(id), id % 2 ? -id : id + 0.5);
      const first = peek(collection);
      const found = collection.has?.(first) && collection.getPriority(first);
      return JSON.stringify([found, take(collection), collection, [...collection.drain()]]);
    },
  });

  const Class = make({}).constructor;
  if (Class.prototype.clone) cloneContract(subject);

  describe.runIf(Class.from)(`${name}.from`, () => {
    const source = subject.peekPriority ? [1, 5, 3].map((n) => [n, n]) : [1, 5, 3];

    test("makes an instance of a subclass, and works unbound", () => {
      class Max extends Class {
        constructor(options) {
          super({ ...options, order: "max" });
        }
      }
      const { from } = Max;
      expect([Max.from(source), from(source)].map((made) => [made.constructor, peek(made)])).toEqual([
        [Max, 5],
        [Class, 1],
      ]);
    });

    test.runIf(subject.peekPriority)("takes a collection's entries, though its items are pairs", () => {
      const entries = [
        [[3, 4], 1],
        [[7, 2], 9],
      ];
      expect([...Class.from(Class.from(entries)).entries()]).toEqual(entries);
    });
  });

  describe(`${name} as an ordered collection`, () => {
    test.each(["min", "max"])("follows a sorted array through any mix of calls, order %s", (order) => {
      const kinds = ["add", "add", "add", "add", "take", "take", "list", "clear", ...Object.keys(subject.steps ?? {})];
      const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(), priorities), {
        maxLength: 300,
        size: "max",
      });
      const property = fc.property(steps, (calls) => {
        const pair = paired(subject, order);
        const { collection, model } = pair;
        for (const [kind, choice, priority] of calls) {
          if (kind === "add") pair.add(priority);
          else if (kind === "take") pair.take();
          else if (kind === "list") {
            model.expectAll([...collection]);
            assert.deepEqual(new Set(collection.unordered()), new Set(model.entries.map((entry) => entry.item)));
          } else if (kind === "clear") {
            if (choice % 10 !== 7) continue;
            collection.clear();
            model.entries = [];
          } else {
            const entry = model.entries[choice % model.entries.length];
            subject.steps[kind]({ ...pair, entry, choice, priority });
          }
          assert.equal(collection.size, model.entries.length);
        }
        pair.finish();
      });
      fc.assert(property, { seed: 1, numRuns: 150 });
    });

    test.each(Object.keys(LONG_INPUTS))("stays in order as it grows and shrinks past every threshold: %s", (input) => {
      const below = seededIntegers(1);
      const pair = paired(subject, input.length % 2 ? "min" : "max");
      let step = 0;
      // Each phase is so many calls, of which so many in a hundred add.
      for (const [calls, adds] of [
        [6000, 100],
        [8000, 60],
        [8000, 10],
        [5000, 99],
      ]) {
        for (let call = 0; call < calls; call++) {
          if (below(100) < adds) pair.add(LONG_INPUTS[input](below, step++));
          else pair.take();
        }
      }
      pair.finish();
    });

    test.runIf(name !== "Heap" && name !== "BucketQueue").each([0, 9, 1031, 1033, 3001])(
      "grows past a capacity of %i",
      (capacity) => {
        const [collection, items] = filled(subject, range(4200).reverse(), { capacity });
        assert.deepEqual([...collection.drain()], items.reverse());
      },
    );

    test.each([3, 1e9])("peekMany lists the first items as they would leave, among %i priorities", (levels) => {
      const below = seededIntegers(levels % 97);
      const [collection] = filled(
        subject,
        range(5000).map(() => below(levels)),
        { order: "max" },
      );
      for (const _ of range(9)) take(collection);
      const all = collection.toArray();
      for (const count of [0, 1, 10, 49, 50, 4991, 5000, Infinity])
        assert.deepEqual(collection.peekMany(count), all.slice(0, count));
      expect(effortOf(collection, () => collection.peekMany(5))).toBeLessThan(1000);
      for (const count of [-1, 1.5, "2", undefined])
        expect(() => collection.peekMany(count)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect([collection.size, make({}).peekMany(3)]).toEqual([4991, []]);
    });

    describe.each([Object.freeze, deepFreeze])("under $name", (freeze) => {
      const frozen = (size) => {
        const [collection, items] = filled(
          subject,
          range(size).map((id) => (id * 7919) % 3001),
        );
        take(collection);
        return [collection.toArray(), freeze(collection), items];
      };

      test.each([4, 1500])("%i items can be read", (size) => {
        const [all, collection] = frozen(size);
        assert.deepEqual(
          [collection.toArray(), collection.peekMany(2), peek(collection)],
          [all, all.slice(0, 2), all[0]],
        );
        expect([collection.has?.(all[1]) ?? true, inspect(collection)]).toEqual([true, expect.stringContaining(name)]);
        if (collection.clone) assert.deepEqual([...collection.clone().drain()], all);
      });

      // Freezing one object does not reach its parts, so a change that needs only those may succeed.
      test.each([
        ["take", (collection) => take(collection), (all) => all.slice(1)],
        ["add", (collection, late) => add(collection, late, -1), (all, late) => [late, ...all]],
        ["clear", (collection) => collection.clear(), () => []],
      ])("%s changes nothing if it throws", (_, change, changed) => {
        for (const size of [4, 9, 17, 1500]) {
          const [[all, collection], late] = [frozen(size), item(size)];
          let expected = all;
          try {
            change(collection, late);
            expected = changed(all, late);
          } catch (error) {
            expect(error).toBeInstanceOf(TypeError);
          }
          assert.deepEqual([collection.toArray(), collection.size], [expected, expected.length]);
          if (freeze === deepFreeze || /Heap/.test(name)) expect(expected).toBe(all);
        }
      });
    });

    test("is the same after it is spread twice and logged", () => {
      const [collection, items] = filled(subject, [3, 1, 2]);
      const expected = [items[1], items[2], items[0]];
      expect([...collection]).toEqual(expected);
      expect([...collection]).toEqual(expected);
      expect(inspect(collection)).toContain(`${name}(3) [`);
      expect([...collection.drain()]).toEqual(expected);
    });

    test("logs only a few of many items", () => {
      expect(inspect(filled(subject, range(1000))[0])).toContain("992 more items");
    });

    test("iterates over a snapshot while the loop changes it", () => {
      const [collection, items] = filled(subject, [1, 2, 3]);
      const seen = [];
      for (const each of collection) {
        seen.push(each);
        collection.clear();
        add(collection, item(9), 0);
      }
      expect(seen).toEqual(items);
    });

    test("drains lazily, and sees what is added meanwhile", () => {
      const [collection, items] = filled(subject, [1, 3, 4]);
      const draining = collection.drain();
      expect(draining.next().value).toBe(items[0]);
      const late = item(9);
      add(collection, late, 2);
      expect(draining.next().value).toBe(late);
      draining.return();
      expect(collection.size).toBe(2);
    });

    test.each([take, (collection) => collection.clear()])("shows nothing once its item has left (%#)", (empty) => {
      const [collection] = filled(subject, [1]);
      empty(collection);
      expect([peek(collection), take(collection), collection.size]).toEqual([undefined, undefined, 0]);
    });

    test.runIf(typeof item(0) === "object").each([5, 9000])("lets go of items that left, from %i", async (count) => {
      const collection = make({});
      const below = seededIntegers(2);
      const fill = () =>
        range(count).map((id) => {
          const each = item(id);
          add(collection, each, below(1000));
          return new WeakRef(each);
        });
      const refs = fill();
      for (let i = 2; i < count; i++) take(collection);
      expect(await survivors(refs)).toBe(2);
      refs.push(...fill());
      take(collection);
      collection.clear();
      expect(await survivors(refs)).toBe(0);
    });

    test.runIf(subject.anyItem)("gives back falsy items as given", () => {
      const collection = make({});
      const items = [0, "", false, null, undefined, NaN];
      for (const [priority, each] of items.entries()) add(collection, each, priority);
      expect(collection.unordered()).toHaveLength(6);
      expect(collection.toArray()).toEqual(items);
      expect([...collection.drain()]).toEqual(items);
    });

    test.runIf(subject.peekPriority).each(["min", "max"])("gives back priorities as given, order %s", (order) => {
      const given = [0, -2, 0.5, -0, Infinity, -Infinity, Number.MIN_VALUE];
      const [collection, items] = filled(subject, given, { order });
      const entries = new Map(collection.entries());
      expect(items.map((each) => entries.get(each))).toEqual(given);
    });

    test.runIf(subject.peekPriority).each([NaN, "1", null, undefined, 1n, {}])("refuses the priority %s", (bad) => {
      const [collection, items] = filled(subject, [1, 2]);
      expect(() => add(collection, item(9), bad)).toThrow(coded("ERR_INVALID_PRIORITY"));
      expect([...collection.drain()]).toEqual(items);
    });

    test.each([{ order: "asc" }, { ordr: "max" }, { capacity: -1 }, { capacity: 1.5 }, { capacity: "8" }])(
      "refuses the options %o",
      (options) => expect(() => make(options)).toThrow(coded("ERR_INVALID_ARGUMENT")),
    );

    test("refuses items in place of options", () => {
      expect(() => new Class(new Map([["a", 1]]))).toThrow(coded("ERR_INVALID_ARGUMENT", /items/));
    });

    test.runIf(subject.stable)("serves equals in order of arrival while others join them", () => {
      const [collection, items] = filled(subject, [7, 7, 7]);
      const served = range(3, 3).map((id) => {
        const first = take(collection);
        add(collection, item(id), 7);
        return items.indexOf(first);
      });
      expect(served).toEqual([0, 1, 2]);
    });
  });
}

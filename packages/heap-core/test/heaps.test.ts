import assert from "node:assert/strict";
import { FlatHeap, Heap, IndexedHeap, QuickHeap } from "@heapworks/heap-core";
import { compareContract } from "@heapworks/testing/compare-contract";
import { coded } from "@heapworks/testing/errors";
import { orderedContract } from "@heapworks/testing/ordered-contract";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";

const heap = { take: (h) => h.pop(), peek: (h) => h.peek(), item: (id) => ({ id }) };
const numeric = { ...heap, add: (h, item, priority) => h.push(item, priority), peekPriority: (h) => h.peekPriority() };
const trim = ({ collection }) => collection.trim();

/** `call` hands an item and its priority to the named method. */
const swaps = (call) => ({
  trim,
  pushPop({ collection, model, fresh, priority }) {
    const item = fresh();
    const tied = model.entries.at(-1)?.priority === priority;
    model.add(item, priority);
    const popped = call(collection, "pushPop", item, priority);
    if (tied) assert.equal(popped, item);
    model.remove(model.expectFirst(popped));
  },
  replace({ collection, model, fresh, priority }) {
    const item = fresh();
    const entry = model.expectFirst(call(collection, "replace", item, priority));
    if (entry) model.remove(entry);
    model.add(item, priority);
  },
});

describe.each([FlatHeap, QuickHeap].map((Class) => [Class.prototype[Symbol.toStringTag], Class]))(
  "%s",
  (name, Class) => {
    const steps = swaps((h, method, item, priority) => h[method](item, priority));
    orderedContract({
      ...numeric,
      name,
      make: (options) => new Class(options),
      anyItem: true,
      steps,
      largeCapacity: { capacity: 1000 },
    });

    test.each([0, 1, 2, 5, 6, 22, 5000])("builds from %i entries", (count) => {
      const below = seededIntegers(count);
      const entries = range(count).map((id) => [id, below(50)]);
      const built = [...Class.from(entries.values(), { order: "max" }).entries()];
      expect(built.map(([, priority]) => priority)).toEqual(
        entries.map(([, priority]) => priority).sort((a, b) => b - a),
      );
      expect(built.sort(([a], [b]) => a - b)).toEqual(entries);
    });

    test("refuses bad entries and sizes", () => {
      expect(() => Class.from([["a", NaN]])).toThrow(coded("ERR_INVALID_PRIORITY"));
      expect(() => Class.from(["ab"])).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(() => Class.from(5)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(() => new Class({ capacity: 2 ** 24 + 1 })).toThrow(coded("ERR_TOO_LARGE"));
    });

    test.each(["pushPop", "replace"])("%s refuses NaN and pops nothing", (method) => {
      const one = Class.from([["a", 1]]);
      expect(() => one[method]("b", NaN)).toThrow(coded("ERR_INVALID_PRIORITY"));
      expect(() => Object.freeze(one)[method]("b", 2)).toThrow(TypeError);
      expect(one.toArray()).toEqual(["a"]);
    });

    test("holds 2^24 entries and refuses one more", { tags: ["long"] }, () => {
      const full = new Class({ capacity: 2 ** 24 });
      for (let i = 0; i < 2 ** 24; i++) full.push(i, i);
      expect(() => full.push(-1, -1)).toThrow(coded("ERR_TOO_LARGE"));
      expect(full.size).toBe(2 ** 24);
    });
  },
);

test.each([1, 40, 100_000])("QuickHeap stays in order when waves of lower keys pile up buckets, %i a key", (repeat) => {
  const quick = new QuickHeap();
  const below = seededIntegers(4);
  const keys = [];
  const popped = new Set();
  for (let wave = 0; wave < 24; wave++) {
    for (const _ of range(9000)) quick.push(keys.push(Math.floor(below(9000) / repeat) - wave * 9000) - 1, keys.at(-1));
    popped.add(quick.pop());
    if (wave === 12) quick.trim();
  }
  const expected = keys.filter((_, id) => !popped.has(id)).sort((a, b) => a - b);
  const listed = quick.toArray();
  const left = [...quick.drain()];
  assert.deepEqual(
    left.map((id) => keys[id]),
    expected,
  );
  assert.deepEqual(left, listed);
  expect(new Set(left).size).toBe(expected.length);
});

describe("IndexedHeap", () => {
  const steps = {
    trim,
    set({ collection, model, entry, priority }) {
      if (!entry) return;
      assert.equal(collection.getPriority(entry.item), entry.priority);
      collection.set(entry.item, priority);
      model.move(entry, priority);
    },
    setNew({ collection, model, fresh, priority }) {
      const id = fresh();
      collection.set(id, priority);
      model.add(id, priority);
    },
    remove({ collection, model, entry }) {
      if (!entry) return;
      assert.deepEqual(
        [collection.remove(entry.item), collection.has(entry.item), collection.remove(entry.item)],
        [true, false, false],
      );
      model.remove(entry);
    },
  };
  orderedContract({
    ...numeric,
    name: "IndexedHeap",
    make: (options) => new IndexedHeap(options),
    item: (id) => id,
    steps,
  });

  test.each([-1, 0.5, NaN, "0", "length", null, undefined, 0n])("knows no id %s, and refuses to add it", (id) => {
    const ids = new IndexedHeap({ capacity: 4 });
    ids.push(0, 1);
    expect([ids.has(id), ids.getPriority(id), ids.remove(id)]).toEqual([false, undefined, false]);
    for (const method of ["push", "set"]) expect(() => ids[method](id, 2)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect([...ids.entries()]).toEqual([[0, 1]]);
  });

  test("refuses an id twice, and one past the limit", () => {
    const ids = new IndexedHeap();
    ids.push(2 ** 24, 1);
    expect(() => ids.push(2 ** 24, 0)).toThrow(coded("ERR_ALREADY_QUEUED"));
    expect(() => ids.set(2 ** 28, 0)).toThrow(coded("ERR_TOO_LARGE"));
    expect([...ids.entries()]).toEqual([[2 ** 24, 1]]);
  });

  test("keeps many small heaps apart, which grow side by side", () => {
    const heaps = range(300).map(() => new IndexedHeap());
    for (const id of range(80)) for (const [index, each] of heaps.entries()) each.push(id + index, -id);
    for (const each of heaps.slice(0, 100)) each.trim();
    for (const [index, each] of heaps.entries())
      assert.deepEqual(
        [...each.drain()],
        range(80).map((id) => 79 - id + index),
      );
  });

  test("takes an id again after it left in any way", () => {
    const ids = new IndexedHeap();
    for (const leave of [() => ids.pop(), () => ids.remove(3), () => ids.clear()]) {
      ids.push(3, 1);
      leave();
      expect(ids.has(3)).toBe(false);
    }
  });
});

describe("Heap", () => {
  const call = (h, method, item, priority) => h[method](Object.assign(item, { priority }));
  orderedContract({
    ...heap,
    name: "Heap",
    make: (options) => new Heap({ compare: (a, b) => a.priority - b.priority, ...options }),
    add: (h, item, priority) => call(h, "push", item, priority),
    steps: swaps(call),
  });
  compareContract({
    name: "Heap",
    make: (options) => new Heap(options),
    add: (h, value) => h.push(value),
    values: (h) => h.toArray(),
    calls: { pop: (h) => h.pop(), pushPop: (h, value) => h.pushPop(value), replace: (h, value) => h.replace(value) },
  });

  test.each([0, 1, 2, 5, 6, 22, 999])("builds from %i items in linear time, and leaves them alone", (count) => {
    const items = Object.freeze(range(count).reverse());
    let comparisons = 0;
    const built = Heap.from(items, { compare: (a, b) => ++comparisons && a - b });
    expect(comparisons).toBeLessThanOrEqual(2 * count);
    expect([...built.drain()]).toEqual(range(count));
  });

  test("holds any value when it has a compare", () => {
    const items = [0, "", false, null, undefined];
    expect([
      ...Heap.from(items.toReversed(), { compare: (a, b) => items.indexOf(a) - items.indexOf(b) }).drain(),
    ]).toEqual(items);
  });
});

test.each([20, 5000])("a Heap of %i refuses a non-number from any comparison of a sift, and stays whole", (size) => {
  let untilBad = 0;
  const heap = Heap.from(range(size), { compare: (a, b) => (--untilBad === 0 ? a < b : a - b) });
  for (const comparison of range(Math.floor(Math.log2(size)) + 1, 1)) {
    untilBad = comparison;
    expect(() => heap.pushPop(size)).toThrow(coded("ERR_INVALID_ARGUMENT", /must be a number/));
  }
  untilBad = 1;
  expect(() => heap.replace(size)).toThrow(coded("ERR_INVALID_ARGUMENT", /must be a number/));
  expect([...heap.drain()]).toEqual(range(size));
});

import assert from "node:assert/strict";
import { inspect } from "node:util";
import { FlatHeap, QuickHeap } from "@heapworks/heap-core";
import { coded } from "@heapworks/testing/errors";
import { deepFreeze, deepProxy } from "@heapworks/testing/hostile";
import { QueueModel } from "@heapworks/testing/queue-model";
import { range, seededIntegers } from "@heapworks/testing/random";
import { expect, test, vi } from "vitest";
import { countWork, layoutOf } from "./internals";

const N = 60_000;

/** Returns a heap, and a count of the times that it has put an entry into a bucket or into its front. */
function counting() {
  // With a large capacity, the ladder is built at once.
  const heap = new QuickHeap({ capacity: 2000 });
  return [heap, countWork(heap)];
}

/** McIlroy's adversary: each place that a split will sample gets the lowest key not yet given, round after round. */
function againstTheSamples() {
  const keys = Array(N).fill(Infinity);
  let open = range(N);
  for (let given = 0; given < 20_000; open = open.filter((id) => keys[id] === Infinity)) {
    for (let i = 1; i <= 63; i++)
      keys[open[Math.floor(((Math.imul(i, 0x9e3779b9) >>> 0) / 2 ** 32) * open.length)]] = given++;
  }
  return keys.map((key, id) => (key === Infinity ? 1e9 + id : key));
}

const below = seededIntegers(5);
const each = (key) => () => range(N).map(key);
const FILLINGS = {
  "keys chosen against the samples": againstTheSamples,
  "every magnitude": each(() => (below(2) ? 1 : -1) * 2 ** (below(2090) - 1070)),
  "mostly Infinity": each(() => (below(100) ? Infinity : below(100))),
  "both infinities": each(() => [Infinity, -Infinity, Number.MAX_VALUE, -Number.MAX_VALUE, 0][below(5)]),
  "the smallest numbers": each(() => below(50) * Number.MIN_VALUE),
  "sums that differ by rounding": each(() => below(40) * Math.SQRT2 * (1 + below(4) * Number.EPSILON)),
  "clusters within clusters": each(() => range(6).reduce((key, level) => key + below(3) * 300 ** -level, 0)),
};
const STEPS = {
  "small steps": () => below(1000) / 1000,
  "steps back": () => -below(1000),
  "steps of any size": () => 2 ** (below(60) - 30),
};

test.each(Object.keys(FILLINGS).flatMap((filling) => Object.keys(STEPS).map((steps) => [filling, steps])))(
  "moves an entry O(log n) times, and keeps the order: %s, %s",
  (filling, steps) => {
    const [heap, work] = counting();
    const keys = FILLINGS[filling]();
    for (const [id, key] of keys.entries()) heap.push(id, key);
    for (let round = 0; round < N / 200; round++) {
      const ids = range(200).map(() => {
        const priority = heap.peekPriority();
        const id = heap.pop();
        assert(priority === keys[id]);
        return id;
      });
      assert(ids.every((id) => keys[id] <= heap.peekPriority()));
      for (const id of ids) {
        keys[id] = Math.min(keys[id], round) + STEPS[steps]();
        heap.push(id, keys[id]);
      }
    }
    const listed = heap.toArray();
    const left = [...heap.drain()];
    assert.deepEqual(left, listed);
    assert(left.every((id, index) => index === 0 || keys[left[index - 1]] <= keys[id]));
    expect(new Set(left).size).toBe(N);
    expect(work.moves / (2 * N)).toBeLessThan(Math.log2(N));
    expect(work.moves).toBeGreaterThan(2 * N);
  },
);

test("gives back every kind of number as an item", () => {
  const items = [1, -0, 0, -1, 2 ** 30 - 1, 2 ** 30, 2 ** 31, 2 ** 32 + 1, 1.5, Infinity];
  expect([...QuickHeap.from(items.map((item, priority) => [item, priority])).drain()]).toEqual(items);
});

test.each([0, 50])("goes on appending when it is filled again and again, with %i left each time", (left) => {
  const [heap, work] = counting();
  for (const round of range(60)) {
    for (const id of range(2000)) heap.push(id, below(1e9) / 1e9 - round);
    while (heap.size > left * (round + 1)) heap.pop();
  }
  expect(work.heapPops / 120_000).toBeLessThan(0.05);
  expect(work.moves / 120_000).toBeLessThan(8);
});

test("builds no ladder for a heap of thousands that is filled and emptied once", () => {
  const heap = QuickHeap.from(range(10_000).map((id) => [id, below(1e6)]));
  expect([...heap.drain()]).toHaveLength(10_000);
  expect(layoutOf(heap).ladder).toBe(layoutOf(new QuickHeap()).ladder);
});

test("builds a ladder within 17,000 pops of a heap of a thousand that stays in use", () => {
  const heap = QuickHeap.from(range(1000).map((id) => [id, below(1e6)]));
  for (const _ of range(17_000)) heap.replace(0, heap.peekPriority() + below(1e6));
  expect(layoutOf(heap).onLadder).toBe(1000);
});

test("builds no ladder for a small heap, nor for a large one that is seldom popped", () => {
  const [small, large] = [new QuickHeap(), new QuickHeap()];
  for (const id of range(20_000)) {
    small.push(id, below(1000));
    if (small.size > 400) small.pop();
    large.push(id, below(1000));
    if (id % 100 === 0) large.pop();
  }
  const { ladder, ladderRoom } = layoutOf(new QuickHeap());
  expect([layoutOf(small).ladder === ladder, layoutOf(large).ladder === ladder, ladderRoom]).toEqual([true, true, 0]);
});

const MIXES = {
  spread: () => below(1e6),
  "one key": () => 7,
  "three keys": () => below(3),
  zeros: () => (below(2) ? 0 : -0),
};

test.each([{}, { order: "max" }, { capacity: 600 }])(
  "keeps every entry as they move to the ladder and back: %o",
  { tags: ["long"] },
  (options) => {
    const heap = new QuickHeap(options);
    const model = new QueueModel(options.order ?? "min", false);
    const random = seededIntegers(9);
    let [id, moves, wasOnLadder] = [0, 0, false];
    const take = (item) => model.remove(model.expectFirst(item));
    for (const phase of range(60)) {
      const size = [3000, 20, 1500, 0, 700, 200][random(6)];
      const priorityOf = Object.values(MIXES)[phase % 3 ? 0 : random(4)];
      // A heap that has no ladder, as after a trim, takes a long phase to earn one.
      for (const _ of range(size > 512 && !layoutOf(heap).hasLadder ? 40_000 : 3500)) {
        const [item, priority] = [random(2) ? id++ : { id: id++ }, priorityOf()];
        if (heap.size > size) take(heap.pop());
        else {
          if (heap.size === size && size > 0) take(heap.replace(item, priority));
          else heap.push(item, priority);
          model.add(item, priority);
        }
        moves += wasOnLadder !== layoutOf(heap).onLadder > 0;
        wasOnLadder = layoutOf(heap).onLadder > 0;
      }
      const priorities = new Map(model.entries.map(({ item, priority }) => [item, priority]));
      const listed = [...heap.entries()];
      assert(
        listed.length === priorities.size &&
          listed.every(([item, priority]) => Object.is(priorities.get(item), priority)),
      );
      if (phase % 11 === 5) assert(listed.every(([item]) => heap.pop() === item));
      if (phase % 7 === 3) heap.trim();
      if (phase % 11 === 5 || phase % 13 === 6) {
        heap.clear();
        model.entries = [];
      }
    }
    expect(moves).toBeGreaterThan(15);
  },
);

test("leaves the ladder when every push ties", () => {
  const heap = new QuickHeap({ capacity: 5000 });
  for (const id of range(5000)) heap.push(id, below(1e6));
  expect(layoutOf(heap).onLadder).toBe(5000);
  for (const _ of range(30_000)) heap.push(heap.pop(), 2e6);
  expect([layoutOf(heap).onLadder, new Set(heap.drain()).size]).toEqual([0, 5000]);
});

test("builds a ladder of its own behind a deep proxy", () => {
  const heap = deepProxy(new QuickHeap());
  for (const id of range(40_000)) heap.push(id, (id * 7919) % 40_000);
  for (const _ of range(20_000)) heap.pop();
  expect([layoutOf(heap).onLadder, heap.peekPriority(), new QuickHeap().pop()]).toEqual([20_000, 20_000, undefined]);
});

test("stays flat, and loses nothing, if the memory for the ladder is refused", () => {
  const heap = QuickHeap.from(range(30_000).map((id) => [id, id]));
  const refuse = vi.fn(
    class {
      constructor() {
        throw new RangeError("refused");
      }
    },
  );
  vi.stubGlobal("Float64Array", refuse);
  const left = range(30_000).map(() => heap.pop());
  vi.unstubAllGlobals();
  expect(refuse).toHaveBeenCalled();
  expect(left).toEqual(range(30_000));
});

test.each([
  ["cleared", (heap) => heap.clear()],
  ["emptied", (heap) => [...heap.drain()]],
])("uses the room of its capacity after it was %s with few entries", (_, empty) => {
  const heap = new QuickHeap({ capacity: 50_000 });
  const room = layoutOf(heap).flatRoom;
  for (const id of range(100)) heap.push(id, below(1e6));
  empty(heap);
  for (const id of range(50_000)) heap.push(id, below(1e6));
  expect([layoutOf(heap).onLadder, layoutOf(heap).flatRoom]).toEqual([50_000, room]);
});

test("builds from falling priorities without a sift for each", () => {
  const push = vi.spyOn(FlatHeap.prototype, "push");
  const heap = QuickHeap.from(range(5000).map((id) => [id, -id]));
  expect([push.mock.calls.length, heap.pop()]).toEqual([0, 4999]);
  push.mockRestore();
});

test.each(["min", "max"])("peeks, logs, lists and does pushPop on the ladder as a flat heap does: %s", (order) => {
  const [quick, flat] = [new QuickHeap({ order, capacity: 3000 }), new FlatHeap({ order })];
  const ascending = (items) => items.toSorted((a, b) => a - b);
  // Each item is its own priority, and no two tie.
  const priorityOf = (id) => ((id * 7919) % 10_007) + 0.5;
  for (const id of range(3000)) for (const heap of [quick, flat]) heap.push(priorityOf(id), priorityOf(id));
  for (const item of range(2000, 3000).map(priorityOf)) {
    assert.equal(quick.pushPop(item, item), flat.pushPop(item, item));
    assert.equal(quick.peek(), flat.peek());
    if (item < 200) assert.equal(inspect(quick).replace("Quick", "Flat"), inspect(flat));
  }
  expect(() => quick.pushPop(1, NaN)).toThrow(coded("ERR_INVALID_PRIORITY"));
  expect([layoutOf(quick).onLadder, ascending(quick.unordered())]).toEqual([3000, ascending(flat.unordered())]);
});

test("from puts many entries straight on the ladder that a capacity made", () => {
  const entries = range(2000).map((id) => [id, -id]);
  const heap = QuickHeap.from(entries, { capacity: 2000 });
  expect([layoutOf(heap).onLadder, heap.pop()]).toEqual([2000, 1999]);
});

test("lists ties as they leave, also if it will move to its ladder on the way", () => {
  const heap = new QuickHeap({ capacity: 1000 });
  for (const id of range(9100)) heap.push(id, id < 1100 ? 0 : 1 + (((id - 1100) * 7919) % 2000));
  const listed = heap.toArray();
  assert.deepEqual([...heap.drain()], listed);
});

test("on its ladder, it can be read a few at a time, and frozen", () => {
  const heap = new QuickHeap({ capacity: 1000 });
  for (const id of range(60_000)) heap.push(id, (id * 7919) % 60_013);
  const all = heap.toArray();
  for (const each of [deepFreeze(heap.clone()), Object.freeze(heap.clone()), heap]) {
    expect([each.peek(), each.peekPriority(), layoutOf(each).onLadder]).toEqual([0, 0, 60_000]);
    for (const count of [0, 1, 300, 550]) assert.deepEqual(each.peekMany(count), all.slice(0, count));
    if (each === heap) continue;
    for (const change of ["push", "pop", "replace", "clear"]) expect(() => each[change](1, 1)).toThrow(TypeError);
    assert.deepEqual(each.toArray(), all);
  }
});

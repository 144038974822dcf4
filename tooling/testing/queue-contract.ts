// What the priority queues promise beyond the ordered contract.

import assert from "node:assert/strict";
import { describe, expect, test } from "vitest";
import { coded } from "./errors.js";
import { survivors } from "./garbage.js";
import { deepProxy, longestChain } from "./hostile.js";
import { arrivalCounterOf } from "./internals";
import { filled, orderedContract } from "./ordered-contract.js";
import { range, seededIntegers } from "./random.js";

const ADDRESSING_STEPS = {
  update({ collection, model, entry, priority }) {
    if (!entry) return;
    assert.equal(collection.getPriority(entry.item), entry.priority);
    collection.updatePriority(entry.item, priority);
    model.move(entry, priority);
    assert(collection.isValid());
  },
  remove({ collection, model, entry }) {
    if (!entry) return;
    collection.remove(entry.item);
    model.remove(entry);
    assert(!collection.has(entry.item) && collection.isValid());
  },
  requeue({ collection, model, entry, priority }) {
    if (!entry) return;
    assert(collection.tryRemove(entry.item));
    collection.enqueue(entry.item, priority);
    model.remove(entry);
    model.add(entry.item, priority);
  },
  meddle({ collection, model, entry, fresh, priority }) {
    // The predicate reads the queue, removes one item and adds another.
    const late = fresh();
    let asked = false;
    const removed = collection.removeWhere((item) => {
      if (!asked) {
        assert(collection.has(item) && collection.toArray().length === model.entries.length);
        collection.remove(entry.item);
        collection.enqueue(late, priority);
      }
      asked = true;
      return item === entry.item;
    });
    assert.equal(removed, 0);
    if (!asked) return;
    model.remove(entry);
    model.add(late, priority);
  },
  removeWhere({ collection, model, priority }) {
    const before = model.entries.length;
    model.entries = model.entries.filter((entry) => entry.priority !== priority);
    assert.equal(
      collection.removeWhere((_, each) => each === priority),
      before - model.entries.length,
    );
  },
};

export function queueContract({ addressable = true, steps, ...rest }) {
  const subject = {
    add: (queue, item, priority) => queue.enqueue(item, priority),
    take: (queue) => queue.tryDequeue(),
    peek: (queue) => queue.tryPeek(),
    peekPriority: (queue) => queue.tryPeekEntry()?.[1],
    steps: { ...(addressable && ADDRESSING_STEPS), ...steps },
    ...rest,
  };
  orderedContract(subject);
  const { name, make, item } = subject;

  describe(`${name} as a queue`, () => {
    test.each([1, 7])("stays O(log n) when the same %i items leave and return", (count) => {
      const [queue] = filled(subject, range(20_000));
      const returning = range(count, 20_000).map(item);
      queue.has?.(returning[0]);
      const churn = () => {
        for (const step of range(30_000)) {
          const each = returning[step % count];
          queue.enqueue(each, -1.5 - (step % count));
          assert(queue.has?.(each) !== false && queue.dequeue() === each && !queue.has?.(each));
        }
      };
      expect(longestChain(churn)).toBeLessThan(1000);
    });

    test.each(["Peek", "PeekEntry", "Dequeue", "DequeueEntry"])("throws when empty where try%s does not", (call) => {
      const plain = call[0].toLowerCase() + call.slice(1);
      expect(make({})[`try${call}`]()).toBeUndefined();
      expect(() => make({})[plain]()).toThrow(coded("ERR_EMPTY", new RegExp(`^${plain}: `)));
      for (const method of [plain, `try${call}`]) {
        const [queue, items] = filled(subject, [2, 1]);
        expect(queue[method]()).toEqual(call.endsWith("Entry") ? [items[1], 1] : items[1]);
        expect(queue.size).toBe(call.startsWith("Peek") ? 2 : 1);
      }
    });
  });

  describe.runIf(addressable)(`${name} as an addressable queue`, () => {
    test("knows its items behind a deep proxy", () => {
      const [queue, items] = [deepProxy(make({})), range(40).map(item)];
      for (const [id, each] of items.entries()) queue.enqueue(each, id) ?? assert(queue.has(each));
      expect([queue.dequeue().id === 0, queue.tryRemove(items[0]), queue.tryRemove(queue.peek())]).toEqual([
        true,
        false,
        true,
      ]);
      queue.trim?.();
      queue.resize?.(50);
      expect([queue.toArray().every((each) => queue.tryRemove(each)), queue.size]).toEqual([true, 0]);
    });

    test("moves the entry that fills a hole up if it must", () => {
      // The second list does to a 4-ary heap what the first does to a binary one.
      for (const given of [
        [1, 50, 2, 80, 90, 60, 61, 62, 63, 3],
        [1, 50, 2, 80, 90, 60, 61, 62, 63, 4, 3],
      ]) {
        const [queue, items] = filled(subject, given);
        queue.remove(items[5]);
        expect(queue.isValid()).toBe(true);
        const left = [...queue.drain()].map((each) => given[items.indexOf(each)]);
        expect(left).toEqual(given.filter((priority) => priority !== 60).sort((a, b) => a - b));
      }
    });

    test("runs textbook Dijkstra, which starts every vertex at Infinity", () => {
      const [queue, items] = filled(subject, Array(40).fill(Infinity));
      for (const id of [30, 7, 39]) queue.updatePriority(items[id], id);
      const left = [...queue.drain()];
      expect(left.slice(0, 3).map((each) => items.indexOf(each))).toEqual([7, 30, 39]);
      expect(new Set(left)).toEqual(new Set(items));
    });

    test.each([item(9), undefined, null, 7, {}])("answers for an item that is not there (%#)", (other) => {
      for (const [queue] of [filled(subject, [1, 2], { capacity: 4 }), filled(subject, [], { capacity: 4 })]) {
        const before = queue.toArray();
        expect([queue.has(other), queue.tryRemove(other), queue.tryUpdatePriority(other, 1)]).toEqual([
          false,
          false,
          false,
        ]);
        expect(queue.tryGetPriority(other)).toBeUndefined();
        for (const call of ["getPriority", "remove", "updatePriority"]) {
          expect(() => queue[call](other, 1)).toThrow(coded("ERR_NOT_FOUND"));
        }
        expect(queue.toArray()).toEqual(before);
      }
    });

    test.each(["updatePriority", "tryUpdatePriority"])("%s refuses NaN and changes nothing", (call) => {
      const [queue, items] = filled(subject, [1, 2]);
      expect(() => queue[call](items[0], NaN)).toThrow(coded("ERR_INVALID_PRIORITY"));
      expect(queue.tryGetPriority(items[0])).toBe(1);
    });

    test("removes nothing when the predicate throws", () => {
      const [queue, items] = filled(subject, range(9));
      let calls = 0;
      expect(() => queue.removeWhere(() => ++calls < 5 || assert.fail("mine"))).toThrow("mine");
      expect(() => queue.removeWhere(async () => false)).toThrow(coded("ERR_INVALID_ARGUMENT", /a promise/));
      expect(() => queue.removeWhere("all")).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect([...queue.drain()]).toEqual(items);
    });

    test("removes exactly what the predicate accepted, though it changes the queue", () => {
      const [queue, items] = filled(subject, range(20));
      const late = range(30, 20).map(item);
      let first = true;
      const removed = queue.removeWhere((_, priority) => {
        if (first) {
          queue.dequeue();
          queue.updatePriority(items[19], -1);
          queue.trim?.();
          queue.resize?.(19);
          for (const [index, each] of late.entries()) queue.enqueue(each, 100 + index);
        }
        first = false;
        return priority % 2 === 0;
      });
      expect(removed).toBe(9);
      expect([...queue.drain()]).toEqual([items[19], ...items.filter((_, id) => id % 2 && id < 19), ...late]);
    });

    test("lets go of removed items", async () => {
      const queue = make({});
      const refs = range(6).map((id) => {
        const each = item(id);
        queue.enqueue(each, id);
        return new WeakRef(each);
      });
      queue.remove(refs[2].deref());
      queue.removeWhere((_, priority) => priority > 3);
      expect(await survivors(refs)).toBe(3);
    });

    test("refuses a capacity past the limit at once", () => {
      expect(() => make({ capacity: 2 ** 24 + 1 })).toThrow(coded("ERR_TOO_LARGE"));
    });

    test.runIf(subject.stable).each([1, 2, 3])(
      "a queue filled from entriesByArrival agrees for good (seed %i)",
      (seed) => {
        const below = seededIntegers(seed);
        const start = (entries) => {
          const [queue, items] = [make({}), []];
          for (const [{ id }, priority] of entries) {
            items[id] = item(id);
            queue.enqueue(items[id], priority);
          }
          return { queue, items };
        };
        const worlds = [start([])];
        for (const id of range(3000)) {
          const [roll, priority, other] = [below(10), below(4), id - 1 - below(40)];
          const outcomes = worlds.map(({ queue, items }) => {
            if (roll < 3) return queue.tryDequeue()?.id;
            // At first nothing is looked up, since a simple queue then has another store.
            if (roll < 6 && id > 500) return queue.tryUpdatePriority(items[other], priority);
            items[id] = item(id);
            return queue.enqueue(items[id], priority);
          });
          assert.equal(new Set(outcomes).size, 1);
          if (below(200) === 0) worlds.push(start(JSON.parse(JSON.stringify([...worlds[0].queue.entriesByArrival()]))));
        }
        expect(worlds.length).toBeGreaterThan(5);
        expect(
          new Set(
            worlds.map(({ queue }) =>
              queue
                .toArray()
                .map(({ id }) => id)
                .join(),
            ),
          ).size,
        ).toBe(1);
      },
    );

    test.runIf(subject.stable)("keeps the order of arrival past the last exact arrival number", () => {
      const [queue, items] = filled(subject, [5, 5]);
      const counter = arrivalCounterOf(queue);
      expect(counter.nextArrival).toBe(2);
      counter.nextArrival = 2 ** 53 - 3;
      for (const id of range(30, 2)) {
        items.push(item(id));
        queue.enqueue(items[id], 5);
      }
      expect([...queue.drain()]).toEqual(items);
    });
  });
}

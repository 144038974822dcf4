import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { BY_PRIORITY } from "./subjects";

const PRIORITIES = [-Infinity, -2, -0, 0, 0.5, 1, 2, 3, Infinity];

describe.each(BY_PRIORITY)("$name", ({ create }) => {
  const filled = (entries, maxSize = 8) => {
    const queue = create({ maxSize });
    for (const entry of entries) queue.tryEnqueue(...entry);
    return queue;
  };

  test.each(["min", "max"].flatMap((order) => [1, 5, 100].map((maxSize) => [order, maxSize])))(
    "matches a sorted list under %s at maxSize %i",
    (order, maxSize) => {
      const random = seededIntegers(maxSize);
      const queue = create({ order, maxSize });
      /** In order of arrival. */
      let model = [];
      const sorted = () => model.toSorted((a, b) => (order === "min" ? a[1] - b[1] : b[1] - a[1]) || 0);
      const drop = (entry) => {
        model = model.filter((other) => other !== entry);
        return entry;
      };
      for (const step of range(6000)) {
        const [item, priority] = [random(30), random(4) ? PRIORITIES[random(9)] : random(200)];
        const oldest = model.find((entry) => entry[0] === item);
        const add = (unique, taken) => () => {
          const added = !taken && model.length < maxSize && model.push([item, priority]) > 0;
          expect(queue.tryEnqueue(item, priority, { unique })).toBe(added);
        };
        const steps = [
          ...Array(step % 1000 < 500 ? 6 : 2).fill(add(undefined, false)),
          () => expect(queue.tryDequeue()).toBe(drop(sorted()[0])?.[0]),
          () => expect(queue.tryDequeueEntry()).toEqual(drop(sorted()[0])),
          () => expect([queue.tryPeek(), queue.tryPeekEntry()]).toEqual([sorted()[0]?.[0], sorted()[0]]),
          // The indexes are built by the first of these, so they wait until the queue has items.
          add("item", oldest),
          add(
            "priority",
            model.some((entry) => entry[1] === priority),
          ),
          () => expect([queue.has(item), queue.tryGetPriority(item)]).toEqual([!!oldest, oldest?.[1]]),
          () => expect(queue.tryUpdatePriority(item, priority)).toBe(!!oldest?.splice(1, 1, priority)),
          () => expect(queue.tryRemove(item)).toBe(!!drop(oldest)),
        ];
        steps[random(steps.length - (step < 200 ? 5 : 0))]();
        if (step % 97 === 0) {
          const doomed = (a, b) => a === item || b === priority;
          expect(queue.removeWhere(doomed)).toBe(model.filter((entry) => doomed(...entry)).map(drop).length);
          expect([...queue.entries()]).toEqual(sorted());
        }
        if (step % 1499 === 0) queue.clear(model.splice(0));
        expect(queue.size).toBe(model.length);
      }
    },
  );

  test("a waiting consumer gets the entry, and a waiting producer the room that a removal makes", async () => {
    const queue = filled([], 1);
    const consumer = queue.dequeueEntry();
    expect(await queue.enqueue(1, -0)).toBe(true);
    expect(await consumer).toEqual([1, -0]);
    queue.tryEnqueue(2, 0);
    const producers = [queue.enqueue(3, 0), queue.enqueue(4, 0)];
    queue.tryRemove(2);
    await producers[0];
    queue.removeWhere(() => true);
    await producers[1];
    expect(queue.toArray()).toEqual([4]);
  });

  test("unique is tested when the item lands, and needs no room to say no", async () => {
    const queue = filled(
      [
        [1, 1],
        [2, 2],
      ],
      2,
    );
    expect(await queue.enqueue(1, 9, { unique: "item" })).toBe(false);
    const twins = range(2).map(() => queue.enqueue(3, 3, { unique: "item" }));
    queue.clear();
    expect([await Promise.all(twins), queue.toArray()]).toEqual([[true, false], [3]]);
  });

  test("bad input changes nothing", async () => {
    const queue = filled([
      [1, 1],
      [2, 2],
    ]);
    for (const priority of [NaN, "1", undefined, {}]) {
      expect(() => queue.tryEnqueue(3, priority)).toThrow(coded("ERR_INVALID_PRIORITY"));
      expect(() => queue.tryUpdatePriority(1, priority)).toThrow(coded("ERR_INVALID_PRIORITY"));
      await expect(queue.enqueue(3, priority)).rejects.toThrow(coded("ERR_INVALID_PRIORITY"));
    }
    expect(() => queue.tryEnqueue(3, 3, { unique: true })).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(() => queue.removeWhere()).toThrow(coded("ERR_INVALID_ARGUMENT"));
    let calls = 0;
    expect(() => queue.removeWhere(() => calls++ === 0 || JSON.parse("{"))).toThrow(SyntaxError);
    expect([...queue.entries()]).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  test("a predicate may read the queue and add to it", () => {
    const queue = filled([
      [1, 1],
      [2, 2],
    ]);
    expect(queue.removeWhere((item) => queue.has(item) && item === 1 && queue.tryEnqueue(3, 0))).toBe(1);
    expect(queue.toArray()).toEqual([3, 2]);
  });
});

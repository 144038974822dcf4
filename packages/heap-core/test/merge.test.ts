import { mergeSorted, mergeSortedAsync } from "@heapworks/heap-core";
import { coded } from "@heapworks/testing/errors";
import { turn } from "@heapworks/testing/gates";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

async function listOf(merged) {
  const items = [];
  for await (const item of merged) items.push(item);
  return items;
}

describe.each([
  ["mergeSorted", mergeSorted, Symbol.iterator],
  ["mergeSortedAsync", mergeSortedAsync, Symbol.asyncIterator],
])("%s", (_, merge, key) => {
  /** A source that notes what is asked of it in `log`. An item that is an error is thrown. */
  function source(name, items, log, onReturn = () => {}) {
    const step = (work) => (key === Symbol.iterator ? work : async () => work());
    const iterator = {
      next: step(() => {
        log.push(name);
        if (items[0] instanceof Error) throw items[0];
        return { done: items.length === 0, value: items.shift() };
      }),
      return: step(() => {
        log.push(`close ${name}`);
        onReturn();
        return { done: true };
      }),
    };
    return { [key]: () => iterator };
  }
  const closedIn = (log) => log.filter((each) => each.startsWith("close")).sort();

  test("gives what a stable sort of the sources gives", async () => {
    const lists = fc.array(fc.array(fc.nat(9)), { maxLength: 20, size: "max" });
    const property = fc.asyncProperty(lists, fc.constantFrom("min", "max"), async (numbers, order) => {
      const compare = (a, b) => a.n - b.n;
      const inOrder = (items) => items.toSorted((a, b) => (order === "min" ? compare(a, b) : compare(b, a)));
      const sorted = numbers.map((list, from) => inOrder(list.map((n, at) => ({ n, from, at }))));
      const sources = sorted.map((list, index) => (index % 2 ? list : source("", [...list], [])));
      expect(await listOf(merge(sources.values(), { compare, order }))).toEqual(inOrder(sorted.flat()));
    });
    await fc.assert(property, { seed: 1 });
  });

  test("orders each natural kind, and refuses a mix", async () => {
    for (const of of [Number, String, BigInt, (n) => new Date(n)])
      expect(await listOf(merge([[1, 4].map(of), [2, 3].map(of)]))).toEqual([1, 2, 3, 4].map(of));
    for (const sources of [[[1], ["2"]], [[1, NaN]], [[{}]]])
      await expect(listOf(merge(sources))).rejects.toThrow(coded("ERR_INVALID_PRIORITY"));
  });

  test("reads nothing ahead, and a break closes the sources that have not ended", async () => {
    const log = [];
    const merged = merge([source("a", [1, 5], log), source("b", [], log), source("c", [2, 3], log)]);
    expect(log).toEqual([]);
    for await (const item of merged) if (item === 2) break;
    expect(log).toEqual(["a", "b", "c", "a", "close a", "close c"]);
  });

  test.each([[[]], [[1]]])(
    "a source's error closes the others, and outranks an error in closing (%#)",
    async (before) => {
      const [log, error] = [[], new Error("mine")];
      const sources = [
        source("a", [7], log, () => JSON.parse("{")),
        source("b", [...before, error], log),
        source("c", [8], log),
      ];
      await expect(listOf(merge(sources))).rejects.toBe(error);
      expect(closedIn(log)).toEqual(["close a", "close c"]);
    },
  );

  test("an error in closing is thrown after a break, once all are closed", async () => {
    const log = [];
    const merged = merge([source("a", [1], log, () => JSON.parse("{")), source("b", [2], log)]);
    await merged.next();
    await expect(async () => merged.return()).rejects.toThrow(SyntaxError);
    expect(closedIn(log)).toEqual(["close a", "close b"]);
  });

  test("a source that is out of order is refused by its index, and all are closed", async () => {
    const log = [];
    await expect(listOf(merge([source("a", [9], log), source("b", [2, 1], log)]))).rejects.toThrow(
      coded("ERR_INVALID_ARGUMENT", /source 1 is out of order/),
    );
    expect(closedIn(log)).toEqual(["close a", "close b"]);
  });

  test("refuses bad arguments at once, and a compare that returns a boolean", async () => {
    for (const args of [[null], [[[1], 2]], [[[1]], (a, b) => a - b], [[[1]], { order: "up" }]])
      expect(() => merge(...args)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    await expect(listOf(merge([[1, 2]], { compare: (a, b) => a < b }))).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
  });
});

test("the first items are awaited together, and a failure does not wait for a source that is silent", async () => {
  const events = [];
  async function* waiting(name, promise) {
    events.push(name);
    try {
      yield await promise;
    } finally {
      events.push(`close ${name}`);
    }
  }
  let speak;
  const silent = waiting(
    "a",
    new Promise((resolve) => {
      speak = resolve;
    }),
  );
  await expect(mergeSortedAsync([silent, waiting("b", Promise.reject("why"))]).next()).rejects.toBe("why");
  speak(1);
  await turn();
  expect(events).toEqual(["a", "b", "close b", "close a"]);
});

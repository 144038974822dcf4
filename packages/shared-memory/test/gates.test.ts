import { Cooldown, CyclicCounter, Mutex, Once, RwLock } from "@heapworks/shared-memory";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { describeSharedContract } from "@heapworks/testing/shared-contract";
import { threadsOf, together } from "@heapworks/testing/threads";
import { afterEach, expect, test, vi } from "vitest";

const spawn = threadsOf("@heapworks/shared-memory");

afterEach(() => {
  vi.useRealTimers();
});

test.each([
  ["Once", () => Once.create()],
  ["Cooldown", () => Cooldown.create({ ms: 1e9 })],
])("exactly one thread gets through each %s", async (name, create) => {
  const task = (tools, { name, buffers }) => {
    tools.aroundAtomics(() => tools.pause(0.01));
    return buffers.flatMap((buffer, index) => (tools[name].attach(buffer).tryClaim() ? [index] : []));
  };
  const won = await together(spawn, 4, task, { name, buffers: range(300).map(() => create().buffer) });
  expect(won.flat().sort((a, b) => a - b)).toEqual(range(300));
});

test("reset lets one more caller through a Once", () => {
  const once = Once.create();
  once.tryClaim();
  Once.attach(once.buffer).reset();
  expect([once.tryClaim(), once.tryClaim()]).toEqual([true, false]);
});

test("a Cooldown opens once a period, and starts a new one when the clock is set back", () => {
  const gate = Cooldown.create({ ms: 100 });
  const claims = [5000, 5099, 5100, 5100, 1000, 1099, 1100].map((now) => vi.setSystemTime(now) && gate.tryClaim());
  expect(claims).toEqual([true, false, true, false, false, false, true]);
});

test("a CyclicCounter gives every value equally often among threads", async () => {
  const { buffer } = CyclicCounter.create({ min: -2, max: 4 });
  const task = ({ CyclicCounter }, { buffer }) => {
    const counter = CyclicCounter.attach(buffer);
    return Array.from({ length: 7000 }, () => counter.next());
  };
  const values = (await together(spawn, 4, task, { buffer })).flat();
  expect(range(7, -2).map((value) => values.filter((other) => other === value).length)).toEqual(Array(7).fill(4000));
});

test("a CyclicCounter counts at the ends of the safe integers", () => {
  const max = Number.MAX_SAFE_INTEGER;
  const next = (counter) => range(3).map(() => counter.next());
  expect(next(CyclicCounter.create({ min: max - 1, max }))).toEqual([max - 1, max, max - 1]);
  expect(next(CyclicCounter.create({ min: -max, max }))).toEqual(range(3, -max));
  expect(next(CyclicCounter.create({ min: 3, max: 3 }))).toEqual([3, 3, 3]);
});

test("bad options are refused", () => {
  for (const options of [undefined, {}, { ms: -1 }, { ms: NaN }, { ms: "1" }]) {
    expect(() => Cooldown.create(options)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
  for (const options of [undefined, { min: 1 }, { min: 2, max: 1 }, { min: 0.5, max: 1 }]) {
    expect(() => CyclicCounter.create(options)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  }
});

describeSharedContract(Mutex);
describeSharedContract(RwLock);
describeSharedContract(Once);
describeSharedContract(Cooldown, { ms: 1 });
describeSharedContract(CyclicCounter, { min: 0, max: 1 });

// Runs on real threads that both the tests and the soak make.
import { isDeepStrictEqual as equal } from "node:util";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { unexplainedHistories } from "@heapworks/testing/linearizability";
import { range } from "@heapworks/testing/random";
import { terminateWorkers, unlessStuck } from "@heapworks/testing/termination";
import { sharedWords, threadsOf, together } from "@heapworks/testing/threads";
import { expect } from "vitest";
import { rebuildsOf } from "./internals";

export const spawn = threadsOf("@heapworks/concurrent-set");

/** Four threads add the same keys while the table grows, and then delete them. Each key has one winner of each. */
export async function raceForKeys(type, count) {
  const set = ConcurrentHashSet.create({ type });
  const task = ({ ConcurrentHashSet }, { buffer, type, count, method, thread }) => {
    const set = ConcurrentHashSet.attach(buffer);
    const won = [];
    for (let step = 0; step < count; step++) {
      const id = step ^ thread;
      const key =
        type === "string"
          ? String(id)
              .repeat(1 + (id % 9))
              .concat("/", id)
          : id;
      if (set[method](key)) won.push(id);
      if (set.has(key) !== (method === "add")) throw new Error(`${method} of ${id} did not hold`);
    }
    return won;
  };
  for (const method of ["add", "delete"]) {
    const won = await together(spawn, 4, task, { buffer: set.buffer, type, count, method });
    expect(won.flat().sort((a, b) => a - b)).toEqual(range(count));
    expect(set.size).toBe(method === "add" ? count : 0);
  }
}

/** Two threads rewrite values and force rebuilds, while two read: a value is always whole, and a key never missing. */
export async function readWhileWriting(seed) {
  const map = ConcurrentHashMap.create({ keyType: "string", valueType: "string", maxBytes: 60_000 });
  for (const id of range(40)) map.set(`k${id}`, "1,");
  const task = ({ ConcurrentHashMap, seededIntegers }, { buffer, thread, seed }) => {
    const map = ConcurrentHashMap.attach(buffer);
    const random = seededIntegers(seed + thread);
    const textOf = (n) => `${n},`.repeat(n);
    for (let step = 0; step < 100_000; step++) {
      const key = `k${random(40)}`;
      if (thread < 2) {
        map.set(key, textOf(1 + random(60))).set(`other${random(60)}`, "");
        map.delete(`other${random(60)}`);
        continue;
      }
      const text = map.get(key);
      if (text !== textOf(Number.parseInt(text, 10)) || !text) return `${key} was ${text}`;
    }
    return "whole";
  };
  expect(await together(spawn, 4, task, { buffer: map.buffer, seed })).toEqual(Array(4).fill("whole"));
}

const withValue = (state, key, value) => ({ ...state, [key]: value });
const entriesOf = (state) => Object.entries(state).filter(([, value]) => value !== undefined);

const model = {
  get: (state, result, key) => result === state[key] && state,
  has: (state, result, key) => result === (state[key] !== undefined) && state,
  put: (state, _, key, value) => withValue(state, key, value),
  getOrInsert: (state, result, key, value) => result === (state[key] ?? value) && withValue(state, key, result),
  append: (state, result, key, text) => result === (state[key] ?? "") + text && withValue(state, key, result),
  delete: (state, result, key) => result === (state[key] !== undefined) && withValue(state, key, undefined),
  setIfAbsent: (state, result, key, value) =>
    result === (state[key] === undefined) && withValue(state, key, state[key] ?? value),
  take: (state, result, key) => result === state[key] && withValue(state, key, undefined),
  toggle: (state, result, key, text) => result === (state[key] ? undefined : text) && withValue(state, key, result),
  clear: () => ({}),
  size: (state, result) => result === entriesOf(state).length && state,
  toArray: (state, result) => equal(result.toSorted(), entriesOf(state).sort()) && state,
};

function attach({ ConcurrentHashMap }, buffer) {
  const map = ConcurrentHashMap.attach(buffer);
  return Object.assign(map, {
    put: (key, value) => void map.set(key, value),
    append: (key, text) => map.update(key, (old = "") => old + text),
    toggle: (key, text) => map.compute(key, (old) => (old ? undefined : text)),
  });
}

/** The values are long enough that some calls rebuild the table. */
export function histories(seed) {
  const names = [...Object.keys(model), "get", "put", "append"];
  return unexplainedHistories(spawn, {
    seed,
    model,
    attach,
    initial: {},
    create: () => ConcurrentHashMap.create({ keyType: "string", valueType: "string", maxBytes: 60_000 }),
    pick: (random, id) => [names[random(names.length)], "abc"[random(3)], `${id},`.repeat(1 + random(20))],
  });
}

/** After a worker is terminated, each key is whole and as the worker left it, or the call fails clearly. */
export function terminations(count, seed = 1) {
  const textOf = (n) => `${n},`.repeat(1 + (n % 40));
  return terminateWorkers(spawn, {
    count,
    seed,
    create: () =>
      ConcurrentHashMap.create({ keyType: "int32", valueType: "string", maxBytes: 2 ** 17, lockTimeout: 5 }),
    work: `({ ConcurrentHashMap }, buffer) => {
      const map = ConcurrentHashMap.attach(buffer);
      return (n) => map.set(n % 16, (${textOf})(n));
    }`,
    check: (map, finished) => {
      for (const n of range(Math.min(finished, 16), Math.max(finished - 16, 0))) {
        const allowed = [textOf(n), "stuck", ...(n + 16 === finished ? [textOf(finished)] : [])];
        expect(allowed).toContain((unlessStuck(() => [map.get(n % 16)]) ?? ["stuck"])[0]);
      }
      expect([0, undefined]).toContain(unlessStuck(() => map.clear() ?? map.size));
    },
  });
}

/** Two threads count, while two drain the counters with take and compute. No increment is lost or drained twice. */
export async function drainCounters(seed, steps) {
  const map = ConcurrentHashMap.create({ keyType: "string", valueType: "int32" });
  const task = ({ ConcurrentHashMap, seededIntegers }, { buffer, thread, seed, steps }) => {
    const [map, random] = [ConcurrentHashMap.attach(buffer), seededIntegers(seed + thread)];
    let drained = 0;
    for (let step = 0; step < steps; step++) {
      const key = `k${random(5)}`;
      let seen;
      if (thread < 2) map.increment(key);
      else if (thread === 2) seen = map.take(key);
      else
        map.compute(key, (old) => {
          seen = old;
        });
      drained += seen ?? 0;
    }
    return drained;
  };
  const drained = await together(spawn, 4, task, { buffer: map.buffer, seed, steps });
  expect([...drained, ...map.values()].reduce((sum, count) => sum + count)).toBe(2 * steps);
}

/**
 * One thread scans again and again, while two grow, churn and compact the table, and at last clear it. Keys below `KEPT`
 * stay until then.
 */
export async function scanWhileChanging(seed) {
  const KEPT = 500;
  const keyType = ["int32", "string"][seed % 2];
  const map = ConcurrentHashMap.create({ keyType, valueType: "string", maxBytes: [2 ** 28, 400_000][(seed >> 1) % 2] });
  for (const id of range(KEPT)) map.set(keyType === "string" ? `${id}` : id, `${id},`);
  const task = ({ ConcurrentHashMap, seededIntegers }, { buffer, keyType, KEPT, flags, thread, seed }) => {
    const [CLEARING, DONE] = [0, 1];
    const [map, random] = [ConcurrentHashMap.attach(buffer), seededIntegers(seed + thread)];
    if (thread === 0) {
      let scans = 0;
      for (; Atomics.load(flags, DONE) < 2; scans++) {
        const seen = new Set();
        for (const [key, value] of map.scan()) {
          if (seen.has(+key)) throw new Error(`${key} came twice`);
          if (!value || value.replaceAll(`${key},`, "")) throw new Error(`${key} had ${value}`);
          seen.add(+key);
        }
        for (let id = 0; id < KEPT && !Atomics.load(flags, CLEARING); id++)
          if (!seen.has(id)) throw new Error(`${id} did not come`);
      }
      return scans;
    }
    for (let step = 0; step < 80_000; step++) {
      const id = random(KEPT + ((step >> 2) % 12_000));
      const key = keyType === "string" ? `${id}` : id;
      try {
        if (id >= KEPT && random(4) < ((step >> 14) % 2) * 2 + 1) map.delete(key);
        else map.set(key, `${id},`.repeat(1 + random(9)));
      } catch (error) {
        if (error.code !== "ERR_FULL") throw error;
      }
      if (step > 70_000 && random(500) === 0) map.clear(Atomics.store(flags, CLEARING, 1));
    }
    return Atomics.add(flags, DONE, 1);
  };
  const [scans] = await together(spawn, 3, task, { buffer: map.buffer, keyType, KEPT, flags: sharedWords(2), seed });
  expect([scans > 0, rebuildsOf(map) > 8]).toEqual([true, true]);
}

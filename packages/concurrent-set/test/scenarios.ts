// Runs on real threads that both the tests and the soak make.
import { isDeepStrictEqual as equal } from "node:util";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { unexplainedHistories } from "@heapworks/testing/linearizability";
import { range } from "@heapworks/testing/random";
import { terminateWorkers, unlessStuck } from "@heapworks/testing/termination";
import { threadsOf, together } from "@heapworks/testing/threads";
import { expect } from "vitest";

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
  clear: () => ({}),
  size: (state, result) => result === entriesOf(state).length && state,
  toArray: (state, result) => equal(result.toSorted(), entriesOf(state).sort()) && state,
};

function attach({ ConcurrentHashMap }, buffer) {
  const map = ConcurrentHashMap.attach(buffer);
  return Object.assign(map, {
    put: (key, value) => void map.set(key, value),
    append: (key, text) => map.update(key, (old = "") => old + text),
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

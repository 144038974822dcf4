import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { supervise } from "@heapworks/shared-memory";
import { killUnderSupervision } from "@heapworks/testing/supervised-kills";
import { threadsOf } from "@heapworks/testing/threads";
import { expect } from "vitest";

const spawn = threadsOf("@heapworks/concurrent-set");

/** Step n of worker `who`, on keys of its own. It adds more than it deletes, so the table keeps growing. */
const STEPS = {
  ConcurrentHashSet: (set, who, n) => (n % 3 === 2 ? set.delete(who * 1e7 + n - 2) : set.add(who * 1e7 + n)),
  ConcurrentHashMap: (map, who, n) => {
    const key = `${who}:${n % 2 ? n % 41 : n}`;
    const text = `${n},`.repeat(1 + (n % 50));
    if (n % 11 === 1) return map.setIfAbsent(key, text);
    if (n % 11 === 2) return map.take(key);
    if (n % 11 === 3) return map.compute(key, (old) => (old ? undefined : text));
    if (n % 11 === 4) map.scan().next();
    return n % 7 === 3 ? map.delete(key) : map.set(key, text);
  },
};

class PlainMap extends Map {
  scan = () => this.entries();
  take = (key) => this.delete(key);
  setIfAbsent = (key, value) => this.has(key) || this.set(key, value);
  compute(key, next) {
    const value = next(this.get(key));
    return value === undefined ? this.delete(key) : this.set(key, value);
  }
}

/** Each dead worker's keys are as its last finished call or the next one left them, and the living one's are exact. */
export async function tableKills(name, { count, seed }) {
  const options = { lockTimeout: 60_000, maxBytes: 2 ** (26 + (seed % 3)) };
  const isSet = name === "ConcurrentHashSet";
  const table = isSet
    ? ConcurrentHashSet.create({ type: "int32", ...options })
    : ConcurrentHashMap.create({ keyType: "string", valueType: "string", ...options });
  const step = STEPS[name];
  let calls = 0;
  await killUnderSupervision(spawn, supervise, {
    thing: table,
    count,
    seed,
    work: `(tools, { buffer, who }) => { const table = tools.${name}.attach(buffer); return (n) => (${step})(table, who, n); }`,
    check: ({ who, finished }) => {
      const model = isSet ? new Set() : new PlainMap();
      const ownerOf = (key) => (isSet ? Math.floor(key / 1e7) : Number.parseInt(key, 10));
      const own = [...table.entries()].filter(([key]) => ownerOf(key) === who);
      const isModel = () =>
        own.length === model.size &&
        own.every(([key, value]) => table.has(key) && (isSet ? model.has(key) : model.get(key) === value));
      for (let n = 0; n < finished; n++) step(model, who, n);
      if (!isModel()) step(model, who, finished);
      expect(isModel()).toBe(true);
      calls += finished;
      if (who === 0) expect(table.size).toBe(own.length);
      for (const [key] of own) table.delete(key);
    },
  });
  return { calls };
}

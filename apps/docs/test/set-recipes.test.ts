import { expect, test } from "vitest";
import { emptyFolder, outputOf, SAMPLES } from "./samples";

const folder = emptyFolder("sets");
const recipe = SAMPLES.find(({ name }) => name.includes("shared-cache"));
const functions = recipe.code.slice(0, recipe.code.indexOf("if (isMainThread) {"));
const run = (main) => JSON.parse(outputOf(folder, { ...recipe, code: functions + main }));

test("four workers that ask for the same 2,000 keys load each once", () => {
  const main = `
    import { once } from "node:events";
    import { parentPort } from "node:worker_threads";
    if (isMainThread) {
      const start = () => once(new Worker(new URL(import.meta.url), { workerData: cache.buffer }), "message");
      const loads = await Promise.all([1, 2, 3, 4].map(start));
      console.log(JSON.stringify([loads.flat(2).length, new Set(loads.flat(2)).size, cache.size]));
    } else {
      const loads = [];
      const keys = Array.from({ length: 2000 }, (_, id) => "/" + id);
      const values = await Promise.all(keys.map((key) => cached(key, () => sleep(loads.push(key) % 9, key))));
      if (values.join() !== keys.join()) throw new Error("wrong values");
      parentPort.postMessage(loads);
    }`;
  expect(run(main)).toEqual([2000, 2000, 2000]);
});

test("a load that fails or never ends is made again, and a sweep deletes only what has expired", () => {
  const main = `
    let time = 0;
    Date.now = () => time;
    const seen = [await cached("a", () => Promise.reject("failed")).catch(String), await cached("a", async () => "a")];
    cached("b", () => new Promise(() => {}));
    const waiting = cached("b", async () => "b");
    time += LOAD_MS;
    seen.push(await waiting, await cached("a", async () => "not cached"));
    time = KEEP_MS;
    sweep();
    console.log(JSON.stringify([...seen, [...cache.keys()]]));`;
  expect(run(main)).toEqual(["failed", "a", "b", "a", ["b"]]);
});

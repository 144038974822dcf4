import { inBrowser } from "@heapworks/testing/browser";
import { expect, test } from "vitest";

test("a page's promises and a Web Worker's blocking calls exclude each other", async () => {
  const totals = await inBrowser("@heapworks/shared-memory", async (tools) => {
    const totals = new Int32Array(new SharedArrayBuffer(8));
    const count = async ({ Mutex, RwLock }, [first, second, totals, form]) => {
      const [mutex, lock] = [Mutex.attach(first), RwLock.attach(second)];
      for (let step = 0; step < 50_000; step++) {
        await mutex[`withLock${form}`](() => totals[0]++);
        await lock[`withWrite${form}`](() => totals[1]++);
      }
    };
    const data = [tools.Mutex.create().buffer, tools.RwLock.create().buffer, totals];
    const worker = tools.spawn(count, [...data, "Sync"]);
    while (Atomics.load(totals, 0) === 0) await new Promise((resolve) => setTimeout(resolve));
    await Promise.all([worker, count(tools, [...data, ""])]);
    return [...totals];
  });
  expect(totals).toEqual([100_000, 100_000]);
});

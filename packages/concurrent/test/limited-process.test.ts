import { createRequire } from "node:module";
import { AsyncQueue } from "@heapworks/concurrent";
import { expect, test } from "vitest";

test("a limiter works behind a reactive proxy, and with a queue from the other module format", async () => {
  const wrap = (value) =>
    Object(value) === value && typeof value !== "function"
      ? new Proxy(value, { get: (...args) => wrap(Reflect.get(...args)) })
      : value;
  const limiter = wrap(new (createRequire(import.meta.url)("@heapworks/concurrent").Limiter)({ concurrency: 1 }));
  const [queue, seen] = [new AsyncQueue(), []];
  queue.tryEnqueue(1);
  queue.close();
  await Promise.all([limiter.run(() => seen.push(0)), queue.process((item) => seen.push(item), { limiter })]);
  expect(seen).toEqual([0, 1]);
});

import { createRequire } from "node:module";
import { AsyncQueue, Limiter } from "@heapworks/concurrent";
import { turn } from "@heapworks/testing/gates";
import { pause } from "@heapworks/testing/in-thread";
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

function queueOf(items) {
  const queue = new AsyncQueue();
  for (const item of items) queue.tryEnqueue(item);
  queue.close();
  return queue;
}

test.each([1, 4, Infinity])(
  "queues and a map take exact turns, %d at a time, before a worse priority",
  async (concurrency) => {
    const [limiter, started] = [new Limiter({ concurrency }), []];
    // The jobs block for long enough that the loops must let the event loop turn.
    const fn = (item) => turn(started.push(item), pause(4));
    limiter.pause();
    const done = ["abcde", "ABCDE"].map((items) => queueOf(items).process(fn, { limiter }));
    await turn();
    done.push(
      limiter.run(() => fn("z"), { priority: 1 }),
      limiter.map("123", fn),
    );
    limiter.resume();
    await Promise.all(done);
    expect(started.join("")).toBe("aA1bB2cC3dDeEz");
  },
);

test("a queue at its own concurrency keeps its rank", async () => {
  const [limiter, started] = [new Limiter({ concurrency: 1 }), []];
  const fn = (item) => turn(started.push(item));
  limiter.pause();
  const done = [queueOf("abc").process(fn, { limiter, concurrency: 1 }), limiter.run(() => fn("z"), { priority: 1 })];
  await turn();
  limiter.resume();
  await Promise.all(done);
  expect(started.join("")).toBe("abcz");
});

test("a limiter is idle while only a queue waits for its rate", async () => {
  const [limiter, controller] = [new Limiter({ rate: { count: 1, ms: 1e7 } }), new AbortController()];
  const waits = [];
  const done = queueOf("ab").process(() => turn(waits.push(limiter.idle())), { limiter, signal: controller.signal });
  await turn();
  await waits[0].then(() => controller.abort("why"));
  await expect(done).rejects.toBe("why");
});

test("a run finds a free place at once, though a backlog has the turn", async () => {
  const [limiter, runs] = [new Limiter(), []];
  const fn = () => {
    runs.push(limiter.run(() => "done", { timeout: 0 }));
    limiter.clear();
    pause(4);
  };
  await queueOf("abcdefgh").process(fn, { limiter });
  expect(await Promise.all(runs)).toEqual(Array(8).fill("done"));
});

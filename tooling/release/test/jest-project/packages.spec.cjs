// Run by the real Jest, under both its `node` and `jsdom` environments, on the packed packages.
const { statSync } = require("node:fs");
const { Worker } = require("node:worker_threads");
const { AsyncQueue, DelayQueue, Limiter, SharedPriorityQueue, SharedQueue, hasCode } = require("@heapworks/concurrent");
const { ConcurrentHashMap } = require("@heapworks/concurrent-set");
const { Heap } = require("@heapworks/heap-core");
const { FastPriorityQueue, PriorityQueueNode } = require("@heapworks/intrusive-queue");
const { SimplePriorityQueue } = require("@heapworks/priority-queue");
const { Cooldown, Mutex, supervise } = require("@heapworks/shared-memory");
const { WeightedTable } = require("@heapworks/weighted-random");

beforeEach(() => jest.useFakeTimers());

test("a Date from Node's own realm is a priority", () => {
  const { mtime } = statSync(__filename);
  const queue = SimplePriorityQueue.from([
    ["later", new Date(+mtime + 1)],
    ["file", mtime],
  ]);
  expect([queue.dequeue(), Heap.from([mtime]).pop()]).toEqual(["file", mtime]);
});

test("the collections of one thread work", () => {
  const [queue, node] = [new FastPriorityQueue(), new PriorityQueueNode()];
  queue.enqueue(node, 1);
  expect([queue.dequeue() === node, new WeightedTable([["only", 1]]).pick()]).toEqual([true, "only"]);
});

test("shared collections carry text and Node's Buffers", () => {
  const map = ConcurrentHashMap.create({ keyType: "string", valueType: "bytes" }).set("日本語😀", Buffer.of(1, 2));
  expect([...ConcurrentHashMap.attach(map.buffer).get("日本語😀")]).toEqual([1, 2]);
  const queue = SharedPriorityQueue.create({ type: "json", maxSize: 1 });
  queue.tryEnqueue({ é: 1 }, 0);
  expect(queue.dequeueSync()).toEqual({ é: 1 });
});

test("a blocking wait times out though the clock stands still", () => {
  const mutex = Mutex.create();
  mutex.lockSync();
  expect(() => Mutex.attach(mutex.buffer).lockSync({ timeout: 20 })).toThrow("ERR_TIMEOUT");
  expect(() => SharedQueue.create({ type: "int32", maxSize: 1 }).dequeueSync({ timeout: 20 })).toThrow("ERR_TIMEOUT");
});

test.each([() => new AsyncQueue(), () => SharedQueue.create({ type: "int32", maxSize: 1 })])(
  "a promise follows the fake timers and a signal, and leaves no timer (%#)",
  async (create) => {
    const [queue, controller] = [create(), new AbortController()];
    const timedOut = queue.dequeue({ timeout: 60_000 }).catch((error) => hasCode(error, "ERR_TIMEOUT"));
    const aborted = queue.dequeue({ signal: controller.signal }).catch((error) => error.name);
    controller.abort();
    jest.advanceTimersByTime(60_000);
    expect([await timedOut, await aborted, jest.getTimerCount()]).toEqual([true, "AbortError", 0]);
  },
);

test("a Cooldown follows the fake clock", () => {
  const gate = Cooldown.create({ ms: 1000 });
  expect([gate.tryClaim(), gate.tryClaim(), jest.advanceTimersByTime(1000) ?? gate.tryClaim()]).toEqual([
    true,
    false,
    true,
  ]);
});

test("a DelayQueue follows the fake timers", async () => {
  const [queue, seen] = [new DelayQueue(), []];
  queue.enqueue("late", { at: new Date(Date.now() + 2000) });
  queue.enqueue("soon", { delay: 1000 });
  queue.close();
  const done = queue.process((item) => seen.push(item));
  await jest.advanceTimersByTimeAsync(1999);
  expect(seen).toEqual(["soon"]);
  await jest.advanceTimersByTimeAsync(1);
  await done;
  expect(seen).toEqual(["soon", "late"]);
});

test("a Limiter follows the fake timers", async () => {
  const [limiter, started] = [new Limiter({ rate: { count: 1, ms: 1000 } }), []];
  for (const job of [0, 1]) limiter.run(() => started.push(job));
  await jest.advanceTimersByTimeAsync(999);
  expect(started).toEqual([0]);
  await jest.advanceTimersByTimeAsync(1);
  expect([started, jest.getTimerCount()]).toEqual([[0, 1], 0]);
});

test.each([[[]], [["performance"]], [["performance", "Date", "hrtime"]]])(
  "a Limiter and a DelayQueue outlive the fake timers (all but %j)",
  async (doNotFake) => {
    jest.useRealTimers();
    jest.useFakeTimers({ doNotFake });
    const [limiter, queue] = [new Limiter({ rate: { count: 1, ms: 100 } }), new DelayQueue()];
    await limiter.run(() => queue.tryEnqueue("first", { delay: 1000 }));
    jest.advanceTimersByTime(3_600_000);
    expect(await limiter.run(() => queue.tryDequeue())).toBe("first");
    queue.tryEnqueue("second", { delay: 10 });
    jest.useRealTimers();
    expect(await limiter.run(() => queue.dequeue({ timeout: 2000 }), { timeout: 2000 })).toBe("second");
  },
);

test.each([
  () => jest.useFakeTimers({ doNotFake: ["performance"] }),
  () => jest.useFakeTimers({ legacyFakeTimers: true }),
  () => jest.useRealTimers(),
])("process gets through a long stretch of work, whatever the timers (%#)", async (setTimers) => {
  jest.useRealTimers();
  setTimers();
  const queue = new AsyncQueue();
  for (let item = 0; item < 10; item++) queue.tryEnqueue(item);
  queue.close();
  await queue.process(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5));
  expect(queue.size).toBe(0);
});

test("supervise covers a worker that starts later", async () => {
  jest.useRealTimers();
  const mutex = Mutex.create();
  const stop = supervise([mutex]);
  const source = `require("@heapworks/shared-memory").Mutex.attach(require("worker_threads").workerData).tryLock()`;
  const worker = new Worker(source, { eval: true, workerData: mutex.buffer });
  await new Promise((resolve) => worker.once("exit", resolve));
  const repair = jest.fn();
  expect([mutex.tryLock({ repair }), repair.mock.calls.length]).toEqual([true, 1]);
  stop();
});

test("values with no type are copied, whether Jest's realm, its fake timers or Node made them", () => {
  const queue = SharedQueue.create({ maxSize: 1 });
  const copy = (value) => queue.tryEnqueue(value) && queue.tryDequeue();
  const own = {
    at: new Date(5),
    tags: new Set(["é"]),
    byId: new Map([[1, /a/g]]),
    text: "日本語".repeat(999),
    ids: Int16Array.of(1),
  };
  expect(copy(own)).toEqual(own);
  const stats = statSync(__filename);
  expect([copy(stats).size, +copy(stats.mtime), [...copy(Buffer.from("ab"))]]).toEqual([
    stats.size,
    +stats.mtime,
    [97, 98],
  ]);
  expect(() => {
    try {
      statSync("no such file");
    } catch (error) {
      throw copy(error);
    }
  }).toThrow(expect.objectContaining({ code: "ENOENT", name: "Error" }));
  expect(() => copy({ link: new URL("https://example.com") })).toThrow("item.link is an object of the class URL");
});

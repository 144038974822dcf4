import { AsyncQueue, DelayQueue, Limiter, SharedQueue } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { sharedWords, threadsOf, together, until } from "@heapworks/testing/threads";
import { workQueueContract } from "@heapworks/testing/work-queue-contract";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { endJob, fillRegistry, registryOf, startJob } from "./internals";
import { ALL, BY_PRIORITY, SHARED } from "./subjects";

const spawn = threadsOf("@heapworks/concurrent");

for (const { name, create, args, Queue } of ALL) {
  const sibling = Queue && ((queue) => Queue.attach(queue.buffer));
  workQueueContract({
    name,
    open: () => create(),
    add: (queue, item) => queue.enqueue(...args(item)),
    sibling,
    Limiter,
  });
}
workQueueContract({
  name: "DelayQueue",
  open: () => new DelayQueue(),
  add: (queue, item) => queue.enqueue(item, { delay: 0 }),
  Limiter,
});

test.each(BY_PRIORITY)("$name gives process an urgent item that came while it was busy", async ({ create }) => {
  const [queue, seen] = [create(), []];
  for (const item of [1, 2]) queue.tryEnqueue(item, 5);
  await queue.process(async (item) => (seen.push(item) === 1 ? queue.enqueue(3, 0) : queue.close()));
  expect(seen).toEqual([1, 3, 2]);
});

test("a limited process backs off while another thread holds the queue", async () => {
  const [queue, gate, seen] = [SHARED[1].create(), sharedWords(2), []];
  queue.tryEnqueue(7, 0);
  queue.close();
  const task = ({ SharedPriorityQueue }, { buffer, gate }) =>
    SharedPriorityQueue.attach(buffer).removeWhere(() => Atomics.store(gate, 0, 1) && !Atomics.wait(gate, 1, 0));
  spawn(task, { buffer: queue.buffer, gate });
  await until(() => Atomics.load(gate, 0));
  const tries = vi.spyOn(queue, "takeForWork");
  const done = queue.process((item) => seen.push(item), { limiter: new Limiter() });
  await expect(queue.idle({ timeout: 100 })).rejects.toThrow(coded("ERR_TIMEOUT"));
  expect(tries.mock.calls.length).toBeLessThan(200);
  Atomics.store(gate, 1, 1);
  Atomics.notify(gate, 1);
  await done;
  expect(seen).toEqual([7]);
});

test.each(ALL)("$name is not idle while an enqueue waits", async ({ create, args }) => {
  const [queue, seen] = [create({ maxSize: 1 }), []];
  for (const item of range(9)) queue.enqueue(...args(item));
  const idle = queue.idle().then(() => [queue.pendingEnqueues, queue.size]);
  for await (const item of queue) if (seen.push(item) === 9) break;
  expect([seen, await idle]).toEqual([range(9), [0, 0]]);
});

test("process and for await pass on an item that is a promise", async () => {
  const [queue, item, seen] = [new AsyncQueue(), Promise.resolve(1), []];
  const done = queue.process((each) => void seen.push(each));
  await queue.idle();
  queue.tryEnqueue(item);
  queue.close();
  await done;
  expect(seen[0]).toBe(item);
});

describe("a long stretch of work ends", () => {
  function work() {
    const queue = new AsyncQueue();
    for (const item of range(12)) queue.tryEnqueue(item);
    queue.close();
    return queue.process(() => Atomics.wait(sharedWords(), 0, 0, 3)).then(() => queue.size);
  }

  test.each([[undefined], [["setTimeout"]], [["setImmediate"]]])("under fake timers (%j)", async (toFake) => {
    vi.useFakeTimers(toFake && { toFake });
    onTestFinished(() => vi.useRealTimers());
    expect([await work(), vi.getTimerCount()]).toEqual([0, 0]);
  });

  test.each([
    { setImmediate: () => 1, clearImmediate: () => {} },
    { setImmediate: undefined },
    { setImmediate: undefined, MessageChannel: undefined },
    { setImmediate: undefined, MessageChannel: undefined, setTimeout: undefined, performance: undefined },
  ])("with globals that are missing or never fire (%#)", async (globals) => {
    for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
    expect(await work().finally(vi.unstubAllGlobals)).toBe(0);
  });
});

describe.each(SHARED)("$name on threads", ({ name, create, args }) => {
  test("process hears an abort while another thread keeps the queue full", async () => {
    const queue = create();
    const task = (tools, { name, buffer, rank }) => {
      const queue = tools[name].attach(buffer);
      for (;;) queue.enqueueSync(1, rank);
    };
    spawn(task, { name, buffer: queue.buffer, rank: args(0)[1] }).catch(() => {});
    await until(() => queue.size === 64);
    const done = queue.process(() => Atomics.wait(sharedWords(), 0, 0, 0.2), { signal: AbortSignal.timeout(50) });
    await expect(done).rejects.toMatchObject({ name: "TimeoutError" });
  });

  test("idle is exact in a chain that passes between threads", async () => {
    const [queue, last] = [create(), sharedWords()];
    const task = (tools, { name, buffer, last, rank }) => {
      const queue = tools[name].attach(buffer);
      return queue.process((left) => {
        Atomics.store(last, 0, left);
        if (left > 0) queue.tryEnqueue(left - 1, rank);
      });
    };
    const workers = together(spawn, 3, task, { name, buffer: queue.buffer, last, rank: args(0)[1] });
    // Between its reads, this thread gives the workers time to add an item and finish another.
    const registry = registryOf(queue);
    const isAnySet = registry.isAnySet.bind(registry);
    registry.isAnySet = (offset) => {
      for (let spins = 0; spins < 3000 && isAnySet(offset); ) spins++;
      return isAnySet(offset);
    };
    for (const _ of range(60)) {
      Atomics.store(last, 0, -1);
      queue.tryEnqueue(...args(200));
      await queue.idle();
      expect(Atomics.load(last, 0)).toBe(0);
    }
    queue.close();
    await workers;
  });

  test("idle does not trust a size that was read before the last item added another", async () => {
    const queue = create();
    const other = queue.constructor.attach(queue.buffer);
    other.tryEnqueue(...args(1));
    startJob(other);
    const registry = registryOf(queue);
    const isAnySet = registry.isAnySet.bind(registry);
    registry.isAnySet = (offset) => {
      if (other.size === 0) other.tryEnqueue(...args(2)) && endJob(other);
      return isAnySet(offset);
    };
    await expect(queue.idle({ timeout: 5 })).rejects.toThrow(coded("ERR_TIMEOUT"));
  });

  test("threads past the last slot are counted too", async () => {
    const [queue, gate] = [create(), sharedWords(2)];
    fillRegistry(queue, 12345);
    queue.tryEnqueue(...args(1));
    const task = (tools, { name, buffer, gate }) =>
      tools[name].attach(buffer).process(() => Atomics.store(gate, 0, 1) && Atomics.wait(gate, 1, 0));
    const worker = spawn(task, { name, buffer: queue.buffer, gate });
    await until(() => Atomics.load(gate, 0));
    await expect(queue.idle({ timeout: 5 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    Atomics.store(gate, 1, 1);
    Atomics.notify(gate, 1);
    await queue.idle();
    queue.close();
    await worker;
  });

  test("threads that race to fail it all see the same error", async () => {
    const task = (tools, { name, buffer, thread }) => {
      tools[name].attach(buffer).fail(new Error(`${thread}`.repeat(500)));
      return tools[name]
        .attach(buffer)
        .dequeue()
        .catch((error) => error.message);
    };
    const messages = new Set(await together(spawn, 4, task, { name, buffer: create().buffer }));
    expect([...messages]).toEqual([expect.stringMatching(/^(\d)\1{499}$/)]);
  });
});

describe.each(ALL.slice(0, 2))("$name.dequeueMany", ({ create }) => {
  test("waits for one item, takes up to max, and lets producers in", async () => {
    const queue = create({ maxSize: 3 });
    const first = queue.dequeueMany(9);
    for (const item of range(6)) queue.enqueue(item);
    const batches = [await first];
    while (batches.flat().length < 6) batches.push(await queue.dequeueMany(2));
    expect([batches.flat(), batches.slice(1).map((batch) => batch.length)[0]]).toEqual([range(6), 2]);
    await expect(queue.dequeueMany(Infinity, { timeout: 1 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    for (const max of [0, 1.5, undefined])
      await expect(queue.dequeueMany(max)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    queue.fail("why");
    await expect(queue.dequeueMany(1)).rejects.toBe("why");
  });
});

test.each(ALL.slice(0, 2))("$name: tryDequeueMany takes what there is, and lets producers in", async ({ create }) => {
  const queue = create({ maxSize: 3 });
  expect(queue.tryDequeueMany(2)).toEqual([]);
  const enqueues = range(4).map((item) => queue.enqueue(item));
  expect([queue.tryDequeueMany(0), queue.tryDequeueMany(2)]).toEqual([[], [0, 1]]);
  await Promise.all(enqueues);
  for (const max of [-1, 1.5, undefined])
    expect(() => queue.tryDequeueMany(max)).toThrow(coded("ERR_INVALID_ARGUMENT"));
  queue.close();
  expect([queue.tryDequeueMany(Infinity), queue.tryDequeueMany(1)]).toEqual([[2, 3], []]);
});

describe("tryDequeueInto", () => {
  test.each([
    ["int32", Int32Array],
    ["int32", Float64Array],
    ["float64", Float64Array],
  ])("follows an array round the ring (%s, %#)", (type, Target) => {
    const [queue, model] = [SharedQueue.create({ type, maxSize: 200 }), []];
    for (const step of range(300)) {
      const batch = range((step * 37) % 130, step * 1000);
      model.push(...batch.slice(0, queue.tryEnqueueMany(batch)));
      const target = new Target((step * 53) % 140).fill(-1);
      const expected = model.splice(0, target.length);
      expect([queue.tryDequeueInto(target), [...target]]).toEqual([
        expected.length,
        [...expected, ...Array(target.length - expected.length).fill(-1)],
      ]);
    }
  });

  test("refuses an array that would change a number, and takes nothing", () => {
    for (const [type, item, target] of [
      ["float64", 0.1, new Float32Array(1)],
      ["float64", 0.1, new Int32Array(1)],
      ["int32", 1, [0]],
      ["int32", 1, undefined],
      ["string", "1", new Float64Array(1)],
    ]) {
      const queue = SharedQueue.create({ type, maxSize: 1 });
      queue.tryEnqueue(item);
      expect(() => queue.tryDequeueInto(target)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(queue.size).toBe(1);
    }
  });

  test("competing consumers get each number once", async () => {
    const task = ({ SharedQueue }, { buffer, thread }) => {
      const [queue, batch] = [SharedQueue.attach(buffer), new Float64Array(64)];
      if (thread === 0) {
        for (let next = 1; next <= 40_000; next++) queue.enqueueSync(next);
        queue.close();
      }
      let sum = 0;
      while (!queue.closed || queue.size > 0)
        for (const each of batch.subarray(0, queue.tryDequeueInto(batch))) sum += each * each;
      return sum;
    };
    const sums = await together(spawn, 3, task, {
      buffer: SharedQueue.create({ type: "float64", maxSize: 4096 }).buffer,
    });
    expect(sums.reduce((a, b) => a + b)).toBe((40_000 * 40_001 * 80_001) / 6);
  });
});

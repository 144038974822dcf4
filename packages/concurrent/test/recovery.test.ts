import { SharedPriorityQueue, SharedQueue, withoutBlocking } from "@heapworks/concurrent";
import { supervise } from "@heapworks/shared-memory";
import { asThread, crashPoints, repaired, tryRepair } from "@heapworks/testing/crash-points";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { sharedWords, threadsOf, until } from "@heapworks/testing/threads";
import { Piscina } from "piscina";
import { describe, expect, onTestFinished, test } from "vitest";
import { claimTickets, endJob, fillRegistry, IN_WORKERS, noteClaim, publishTicket, startJob } from "./internals";
import { queueKills } from "./kills";
import { SHARED } from "./subjects";

const spawn = threadsOf("@heapworks/concurrent", IN_WORKERS);
const [DEAD, ALSO_DEAD, LIVING] = [1001, 1002, 1003];
const textOf = (n) => `${n},`.repeat(3);

const COMMON = {
  enqueue: (queue) => queue.tryEnqueue(textOf(9), 2),
  dequeue: (queue) => queue.tryDequeue(),
  "taking for process": (queue) => startJob(queue),
  clear: (queue) => queue.clear(),
};
const CALLS = {
  SharedQueue: {
    ...COMMON,
    "a batch in": (queue) => queue.tryEnqueueMany([7, 8, 9].map(textOf)),
    "a batch out": (queue) => queue.tryDequeueMany(3),
  },
  SharedPriorityQueue: {
    ...COMMON,
    "a unique enqueue": (queue) => queue.tryEnqueue(textOf(9), 2.5, { unique: "priority" }),
    "a change of priority": (queue) => queue.tryUpdatePriority(textOf(1), -1),
    remove: (queue) => queue.tryRemove(textOf(2)),
    removeWhere: (queue) => queue.removeWhere((_, priority) => priority !== 1),
  },
};

describe.each(SHARED)("$name", (subject) => {
  const { name, Queue, create, args } = subject;

  /** Six items, wrapped round the ring. By priority, some are in the heap and its index and some not yet. */
  function prepared() {
    const queue = create({ type: "string", maxSize: 10, maxItemBytes: 16, lockTimeout: 50 });
    for (const _ of range(9)) queue.tryEnqueue("", 0) && queue.tryDequeue();
    for (const n of range(6)) queue.tryEnqueue(textOf(n), n % 3) && n === 3 && queue.has?.("");
    return queue;
  }

  test.each(["tryDequeue", "dequeueSync"])(
    "%s in withoutBlocking waits for a repair, and harms no waiter",
    async (method) => {
      const queue = create({ lockTimeout: 60_000 });
      asThread(DEAD, () => claimTickets(Queue.attach(queue.buffer)));
      for (const item of [7, 8]) queue.tryEnqueue(...args(item));
      let tries = 0;
      const taken = [queue.dequeue(), withoutBlocking(() => ++tries && queue[method]())];
      await until(() => tries > 2);
      tryRepair(queue, DEAD);
      expect(await Promise.all(taken)).toEqual([7, 8]);
    },
  );

  test("a codec that waits for a thread does not give up, which would lose its item", async () => {
    const stuck = create({ lockTimeout: 20 });
    asThread(DEAD, () => claimTickets(Queue.attach(stuck.buffer)));
    stuck.tryEnqueue(...args(1));
    const decode = ([item]) => [expect(() => stuck.tryDequeue()).toThrow(/over 20 ms/), item][1];
    const queue = create({ type: { name: "byte", encode: (item) => Uint8Array.of(item), decode } });
    queue.tryEnqueue(...args(7));
    expect(await withoutBlocking(() => queue.tryDequeue())).toBe(7);
  });

  /** The queue holds one of `states`, and still does everything. */
  async function expectWhole(queue, states) {
    const { size } = queue;
    const items = queue.toArray();
    expect(states).toContainEqual(items);
    expect([size, items.every((item) => queue.has?.(item) ?? true)]).toEqual([items.length, true]);
    expect(items.map(() => queue.tryDequeue())).toEqual(items);
    await queue.idle({ timeout: 0 });
    for (const lap of range(2)) {
      const more = range(11, lap).map(String);
      expect(more.map((item) => queue.tryEnqueue(...args(item)))).toEqual([...Array(10).fill(true), false]);
      expect(more.map(() => queue.tryDequeue())).toEqual([...more.slice(0, 10), undefined]);
    }
  }

  test.each(Object.entries(CALLS[name]))("a death at any write of %s leaves it before or after", async (_, call) => {
    const queue = prepared();
    const points = crashPoints(Queue, queue.buffer, DEAD, call);
    const states = [prepared().toArray(), queue.toArray()];
    expect(points.length).toBeGreaterThan(0);
    expect(states[0]).not.toEqual(states[1]);
    for (const buffer of points) await expectWhole(repaired(Queue, buffer, DEAD), states);
  });

  test("items behind a dead producer's keep their order, and a second may die during the repair", async () => {
    const items = prepared().toArray();
    const states = [[], ["a"], ["b"], ["a", "b"]].map((more) => [
      ...items,
      ...more.filter((x) => x === "a"),
      "x",
      ...more.filter((x) => x === "b"),
    ]);
    for (const first of crashPoints(Queue, prepared().buffer, DEAD, (queue) => queue.tryEnqueue("a", 9))) {
      asThread(LIVING, () => Queue.attach(first).tryEnqueue("x", 9));
      for (const both of crashPoints(Queue, first, ALSO_DEAD, (queue) => queue.tryEnqueue("b", 9))) {
        const queue = Queue.attach(both);
        const recovery = queue[Symbol.for("heapworks.recovery")]();
        recovery.repair((id) => id === DEAD);
        expect(recovery.repair((id) => id === DEAD || id === ALSO_DEAD)).toBe(true);
        await expectWhole(queue, states);
      }
    }
  });

  test("a supervisor that dies in its repair leaves work that another can finish", async () => {
    const call = (queue) => queue.tryEnqueue("a", 9) && queue.tryDequeue();
    const items = prepared().toArray();
    const states = [items, [...items, "a"], [...items.slice(1), "a"]];
    for (const point of crashPoints(Queue, prepared().buffer, DEAD, call, { stride: 3 })) {
      for (const buffer of crashPoints(Queue, point, ALSO_DEAD, (queue) => tryRepair(queue, DEAD), { stride: 3 })) {
        const queue = repaired(Queue, buffer, DEAD, ALSO_DEAD);
        await expectWhole(queue, states);
      }
    }
  });

  test.each([false, true])(
    "a slow producer keeps a ticket that a dead one had also noted; with no slot: %s",
    (hasNoSlot) => {
      const queue = create({ lockTimeout: 5 });
      asThread(DEAD, () => noteClaim(Queue.attach(queue.buffer), 0, 2));
      if (hasNoSlot) fillRegistry(queue, LIVING + 1, 2);
      const slow = Queue.attach(queue.buffer);
      asThread(LIVING, () => claimTickets(slow));
      expect(tryRepair(queue, DEAD)).toBe(false);
      expect(() => queue.tryDequeue()).toThrow(coded("ERR_LOCK_TIMEOUT"));
      publishTicket(slow);
      expect([tryRepair(queue, DEAD), queue.tryDequeue()]).toEqual([true, 0]);
    },
  );

  test("a fail that a death cut short has happened wholly or not at all", async () => {
    for (const buffer of crashPoints(Queue, create().buffer, DEAD, (queue) => queue.fail(new Error("mine")))) {
      const queue = repaired(Queue, buffer, DEAD);
      const expected = queue.closed ? "mine" : "ERR_CLOSED";
      queue.close();
      await expect(queue.dequeue()).rejects.toThrow(expected);
    }
  });

  test("waiters go on by themselves, and idle forgets the dead worker's item, but a paused worker is left alone", async () => {
    const [queue, stopped] = [create({ maxSize: 1, lockTimeout: 60_000 }), sharedWords()];
    onTestFinished(supervise([queue]));
    queue.tryEnqueue(...args(1));
    const task = (tools, { name, buffer, stopped }) => {
      const queue = tools[name].attach(buffer);
      return queue.process(() => {
        tools.claimTickets(queue);
        tools.holdLock(queue);
        Atomics.store(stopped, 0, 1);
        Atomics.wait(stopped, 0, 1);
      });
    };
    const worker = spawn(task, { name, buffer: queue.buffer, stopped });
    await until(() => Atomics.load(stopped, 0));
    const consumer = spawn((tools, [name, buffer]) => tools[name].attach(buffer).dequeueSync(), [name, queue.buffer]);
    const waits = [queue.enqueue(...args(2)), queue.idle()];
    // The end of another worker starts a repair.
    await spawn(() => {}).terminate();
    await expect(queue.flush({ timeout: 100 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    await worker.terminate();
    expect((await Promise.all([consumer, ...waits]))[0]).toBe(2);
  });

  test("real terminations beside a living worker lose, tear and repeat nothing", { tags: ["long"] }, () =>
    queueKills(subject, { count: 30, seed: 3 }),
  );
});

test("a loop of long steps lets a waiter have the lock", async () => {
  const [queue, rounds] = [SharedPriorityQueue.create({ type: "int32", maxSize: 9 }), sharedWords(2)];
  queue.tryEnqueue(1, 0);
  const task = ({ SharedPriorityQueue, pause }, { buffer, rounds }) => {
    const queue = SharedPriorityQueue.attach(buffer);
    while (!Atomics.load(rounds, 1)) queue.removeWhere(() => pause(2) ?? Atomics.add(rounds, 0, 1) < 0);
  };
  const worker = spawn(task, { buffer: queue.buffer, rounds });
  const passedBy = [];
  for (const _ of range(9)) {
    const before = Atomics.load(rounds, 0);
    await until(() => Atomics.load(rounds, 0) > before);
    passedBy.push(queue.has(1) && Atomics.load(rounds, 0) - before);
  }
  Atomics.store(rounds, 1, 1);
  await worker;
  expect(passedBy.sort((a, b) => a - b)[4]).toBeLessThan(8);
});

test("a note that a death cut short is not taken for the dead thread's last batch", () => {
  const queue = SharedQueue.create({ type: "int32", maxSize: 8, lockTimeout: 5 });
  const call = (handle) => {
    handle.tryEnqueue(1);
    asThread(LIVING, () => claimTickets(SharedQueue.attach(handle.buffer)));
    SharedQueue.attach(handle.buffer).tryEnqueueMany([2, 3]);
    handle.tryEnqueue(4);
  };
  for (const buffer of crashPoints(SharedQueue, queue.buffer, DEAD, call)) {
    const handle = SharedQueue.attach(buffer);
    tryRepair(handle, DEAD);
    expect([[], [1]]).toContainEqual(handle.toArray());
  }
});

test("numbers in batches pass a dead producer's tickets", () => {
  const queue = SharedQueue.create({ type: "float64", maxSize: 8 });
  queue.tryEnqueue(1);
  asThread(DEAD, () => claimTickets(SharedQueue.attach(queue.buffer), 3));
  queue.tryEnqueueMany([2, 3]);
  const target = new Float64Array(8);
  expect([tryRepair(queue, DEAD), queue.size, queue.toArray()]).toEqual([true, 3, [1, 2, 3]]);
  expect([queue.tryDequeueMany(8), queue.tryDequeueInto(target), target[1], queue.size]).toEqual([[1], 2, 3, 0]);
});

test("a queue outlives piscina's aborted tasks", { tags: ["long"] }, async () => {
  const [jobs, started] = [
    SharedPriorityQueue.create({ type: "int32", maxSize: 64, lockTimeout: 60_000 }),
    sharedWords(),
  ];
  const pool = new Piscina({
    filename: new URL("piscina-task.mjs", import.meta.url).href,
    minThreads: 2,
    maxThreads: 2,
    execArgv: [],
  });
  onTestFinished(() => pool.destroy());
  onTestFinished(supervise([jobs], { workers: pool.threads }));
  for (const round of range(10, 1)) {
    const controller = new AbortController();
    await Promise.all([jobs.enqueue(1, -9), jobs.enqueue(2, -9)]);
    const tasks = [1, 2].map(() =>
      pool.run({ buffer: jobs.buffer, started }, { signal: controller.signal }).catch(({ name }) => name),
    );
    await until(() => Atomics.load(started, 0) === 2 * round);
    const exits = pool.threads.map((worker) => new Promise((resolve) => worker.once("exit", resolve)));
    controller.abort();
    expect(await Promise.all(tasks)).toEqual(["AbortError", "AbortError"]);
    await Promise.all(exits);
    jobs.removeWhere((item) => item === -1);
    await jobs.idle({ timeout: 60_000 });
  }
  expect([jobs.tryEnqueue(7, 0), jobs.toArray()]).toEqual([true, [7]]);
});

test.each(SHARED)(
  "$name covers a thread that found no slot, once others have ended",
  async ({ Queue, create, args }) => {
    const queue = create();
    const takeAs = (id, handle) => asThread(id, () => handle.tryEnqueue(...args(1)) && startJob(handle));
    const others = range(128, 2000);
    for (const id of others) takeAs(id, Queue.attach(queue.buffer));
    const late = Queue.attach(queue.buffer);
    takeAs(DEAD, late);
    for (const id of others) tryRepair(queue, id);
    takeAs(DEAD, late);
    endJob(late);
    await expect(queue.idle({ timeout: 0 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    tryRepair(queue, DEAD);
    await queue.idle({ timeout: 0 });
  },
);

// supervise's onLost.
import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { enrol, supervise } from "@heapworks/concurrent";
import * as sets from "@heapworks/concurrent-set";
import * as memory from "@heapworks/shared-memory";
import { asThread, crashPoints, repaired, tryRepair } from "@heapworks/testing/crash-points";
import { coded } from "@heapworks/testing/errors";
import { gated, turn, watched } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { sharedWords, threadsOf, until } from "@heapworks/testing/threads";
import { POINT } from "@heapworks/testing/values";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startJob, watchJobs, wordsInUse } from "./internals";
import { jobKills } from "./kills";
import { SHARED } from "./subjects";

const spawn = threadsOf("@heapworks/concurrent");
const DEAD = 1001;

function watch(queue, onLost = vi.fn()) {
  const stop = supervise([queue], { onLost });
  onTestFinished(stop);
  return Object.assign(onLost, { stop, items: () => onLost.mock.calls.map(([item]) => item) });
}

describe.each(SHARED)("$name", (subject) => {
  const { name, Queue, args } = subject;
  const create = (options) => Queue.create({ maxSize: 8, ...options });

  /** Starts a worker that finishes the items that are 0, and is stuck with any other, and waits until it has `count`. */
  async function stuckWith(queue, count) {
    const started = sharedWords();
    const task = (tools, { name, buffer, started }) =>
      tools[name]
        .attach(buffer)
        .process((item) => item === 0 || new Promise(() => Atomics.add(started, 0, 1)), { concurrency: Infinity });
    const worker = spawn(task, { name, buffer: queue.buffer, started });
    await Promise.race([worker, until(() => Atomics.load(started, 0) === count)]);
    return { kill: worker.terminate };
  }

  /** Leaves the queue's first item as the job of a thread that has died, and that another supervisor has repaired. */
  function loseFirst(queue, type = undefined) {
    asThread(DEAD, () => startJob(Queue.attach(queue.buffer, { type })));
    tryRepair(queue, DEAD);
  }

  test.each([
    [undefined, [{ at: new Date(1) }, "long".repeat(50_000), undefined]],
    ["int32", [7, -7]],
    ["float64", [0.5]],
    ["bigint64", [-1n]],
    ["string", ["", "é".repeat(500)]],
  ])("reports the unfinished jobs of type %s, with their queue and priority", async (type, items) => {
    const queue = create({ type });
    const onLost = watch(queue);
    for (const [index, item] of items.entries())
      queue.has ? queue.tryEnqueue(item, index + 0.5) : queue.tryEnqueue(item);
    if (type === undefined || type === "int32") queue.tryEnqueue(...args(0));
    const worker = await stuckWith(queue, items.length);
    await until(() => queue.size === 0);
    await worker.kill();
    await queue.idle();
    const calls = onLost.mock.calls
      .filter(([item]) => item !== 0)
      .map(([item, from]) => [item, from.queue === queue, from.priority]);
    expect(calls).toEqual(expect.arrayContaining(items.map((item, index) => [item, true, queue.has && index + 0.5])));
    expect([calls.length, wordsInUse(queue)]).toEqual([items.length, 0]);
  });

  test("reports no job that has ended or failed, and none that dequeue took", async () => {
    const queue = create();
    const onLost = watch(queue);
    for (const item of ["taken", "done", "x".repeat(999), "fails"]) queue.tryEnqueue(...args(item));
    queue.close();
    const task = async (tools, { name, buffer }) => {
      const queue = tools[name].attach(buffer);
      await queue.dequeue();
      await queue.process((item) => item === "fails" && JSON.parse("{"), { onError() {} });
    };
    const worker = spawn(task, { name, buffer: queue.buffer });
    await worker;
    await worker.terminate();
    expect([onLost.items(), wordsInUse(queue)]).toEqual([[], 0]);
  });

  test("idle waits until onLost has settled, and for an item that it enqueues again", async () => {
    const [queue, gate] = [create({ maxSize: 1 }), gated()];
    watch(
      queue,
      vi.fn((item) => gate(item).then(() => queue.enqueue(...args(item)))),
    );
    queue.tryEnqueue(...args(5));
    const worker = await stuckWith(queue, 1);
    const idle = watched(queue.idle());
    await worker.kill();
    await gate.started(1);
    await expect(Queue.attach(queue.buffer).idle({ timeout: 10 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    gate.calls[0].resolve();
    await turn();
    expect([idle.settled, queue.tryDequeue()]).toEqual([false, 5]);
    await idle;
  });

  test.each(["enqueue", "tryEnqueue"])(
    "lost items that fill the room for jobs can all go back by %s",
    async (method) => {
      const queue = create({ maxBytes: 2 ** 20 });
      watch(
        queue,
        vi.fn((item) => queue[method](...args(item))),
      );
      for (const id of range(3, 1)) queue.tryEnqueue(...args(String(id).repeat(230_000)));
      await (await stuckWith(queue, 3)).kill();
      await until(() => queue.size === 3);
      expect(
        queue
          .toArray()
          .map(([first]) => first)
          .sort(),
      ).toEqual(["1", "2", "3"]);
    },
  );

  test.each([
    [{ maxBytes: 2 ** 20 }, 262_000, 1],
    [{ type: "string" }, 1024, 8],
  ])("with %o, jobs leave the room that the queue has promised", async (options, length, promised) => {
    const [queue, fn, item] = [create(options), gated(), "x".repeat(length)];
    watch(queue);
    const done = queue.process(fn, { concurrency: Infinity });
    for (let started = -1; started < fn.calls.length; await sleep(20)) {
      started = fn.calls.length;
      queue.tryEnqueue(...args(item));
    }
    queue.clear();
    expect(range(promised).filter(() => queue.tryEnqueue(...args(item)))).toHaveLength(promised);
    queue.clear();
    queue.close();
    for (const { resolve } of fn.calls) resolve();
    await done;
    expect([fn.calls.length >= (options.type ? 16 : 2), wordsInUse(queue)]).toEqual([true, 0]);
  });

  test("a watcher that dies as it starts or stops leaves nothing kept", () => {
    const { buffer } = create();
    for (const point of crashPoints(Queue, buffer, DEAD + 1, (queue) => watchJobs(queue, expect.unreachable).stop())) {
      const queue = repaired(Queue, point, DEAD + 1);
      queue.tryEnqueue(...args(1));
      expect([startJob(queue), wordsInUse(queue)]).toEqual([1, 0]);
    }
  });

  test("of several supervisors, one gets each item, also when one with no onLost made the repair", async () => {
    const queue = create();
    onTestFinished(supervise([queue]));
    const watchers = [watch(queue), watch(Queue.attach(queue.buffer))];
    for (const item of [1, 2, 3]) queue.tryEnqueue(...args(item));
    loseFirst(queue);
    await expect(queue.idle({ timeout: 0 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    await (await stuckWith(queue, 2)).kill();
    await queue.idle();
    expect(watchers.flatMap((onLost) => onLost.items()).sort()).toEqual([1, 2, 3]);
  });

  test("a watcher finds a job that another thread's supervisor has repaired, and reports what is left when it stops", async () => {
    const queue = create({ type: POINT });
    const onLost = watch(queue);
    for (const x of [1, 2]) queue.tryEnqueue(...args({ x, y: 0 }));
    loseFirst(queue, POINT);
    await until(() => onLost.items().length === 1);
    loseFirst(queue, POINT);
    onLost.stop();
    expect(onLost.items().map(({ x }) => x)).toEqual([1, 2]);
  });

  test("nothing is kept unless a living supervisor has an onLost", async () => {
    const queue = create();
    watch(queue).stop();
    asThread(DEAD + 1, () => watch(Queue.attach(queue.buffer)));
    tryRepair(queue, DEAD + 1);
    queue.tryEnqueue(...args(1));
    asThread(DEAD, () => startJob(Queue.attach(queue.buffer)));
    expect(wordsInUse(queue)).toBe(0);
  });

  test("a small queue of numbers keeps 256 jobs and starts the next when one ends, and with maxBytes keeps more", async () => {
    for (const [maxBytes, most] of [
      [undefined, 256],
      [2 ** 20, 300],
    ]) {
      const [queue, fn] = [create({ type: "int32", maxBytes }), gated()];
      watch(queue);
      const done = queue.process(fn, { concurrency: Infinity });
      const producer = Queue.attach(queue.buffer);
      for (const item of range(300)) producer.enqueue(...args(item));
      await fn.started(most);
      await turn();
      expect(fn.calls.length).toBe(most);
      for (const index of range(300)) await fn.started(index + 1).then(() => fn.calls[index].resolve());
      queue.close();
      await done;
    }
  });

  test("a small queue of text keeps 50 of the longest short items", () => {
    const queue = create({ type: "string", maxItemBytes: 284 });
    watch(queue);
    const jobs = range(50).map(() => queue.tryEnqueue(...args("x".repeat(284))) && startJob(queue));
    expect(jobs.filter((job) => job.item?.length === 284)).toHaveLength(50);
  });

  test("a short item can be taken though long ones fill the store", async () => {
    const [queue, seen] = [create({ maxSize: 500, maxBytes: 150_000 }), []];
    watch(queue);
    queue.tryEnqueue(...args("short"));
    for (const length of [5000, 300]) while (queue.tryEnqueue(...args("x".repeat(length))));
    const { size } = queue;
    queue.close();
    await queue.process((item) => seen.push(item));
    expect([size < 500, seen.length, wordsInUse(queue)]).toEqual([true, size, 0]);
  });

  test("an item that a codec refuses is not kept", async () => {
    const queue = create({ type: { ...POINT, decode: () => JSON.parse("{") } });
    watch(queue);
    queue.tryEnqueue(...args({ x: 1, y: 1 }));
    await expect(queue.process(String)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(wordsInUse(queue)).toBe(0);
  });

  test("an error of onLost is an unhandled rejection, the other items go on, and the process can end", () => {
    const program = `import { Worker } from "node:worker_threads";
      import { ${name} as Queue, supervise } from "@heapworks/concurrent";
      const queue = Queue.create({ maxSize: 3 });
      process.on("unhandledRejection", (error) => console.log(error.message));
      supervise([queue], { onLost(item) { throw new Error("lost " + item); } });
      for (const item of [1, 2]) queue.tryEnqueue(item, 0);
      const source = 'require("@heapworks/concurrent").${name}.attach(require("worker_threads").workerData).process((n) => n === 2 ? process.exit() : new Promise(() => {}), { concurrency: 2 })';
      new Worker(source, { eval: true, workerData: queue.buffer, execArgv: [] });
      await queue.idle();
      console.log("idle");`;
    const { stdout, status } = spawnSync(process.execPath, ["--input-type=module", "-e", program], {
      encoding: "utf8",
      timeout: 60_000,
    });
    expect([status, stdout.trim().split("\n").sort()]).toEqual([0, ["idle", "lost 1", "lost 2"]]);
  });

  test("real terminations lose no job, tear none and leak no room", { tags: ["long"] }, () =>
    jobKills(subject, { count: 30, seed: 3 }),
  );
});

test("onLost must be a function", () => {
  expect(() => supervise([], { onLost: true })).toThrow(coded("ERR_INVALID_ARGUMENT", /onLost/));
});

test("concurrent and concurrent-set export supervise and enrol", () => {
  for (const exports of [{ supervise, enrol }, sets])
    expect([exports.supervise, exports.enrol]).toEqual([memory.supervise, memory.enrol]);
});

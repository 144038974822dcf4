import { spawnSync } from "node:child_process";
import { Worker } from "node:worker_threads";
import { enrol, Mutex, Once, RwLock, supervise } from "@heapworks/shared-memory";
import { asThread, crashPoints, repaired, tryRepair } from "@heapworks/testing/crash-points";
import { coded } from "@heapworks/testing/errors";
import { sharedWords, threadsOf, until } from "@heapworks/testing/threads";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readStepsOf } from "./internals";
import { lockKills } from "./kills";

const spawn = threadsOf("@heapworks/shared-memory");
const DEAD = 1001;

/** Starts a worker that takes the lock and never lets go. */
async function holder(lock, method) {
  const held = sharedWords();
  const task = (tools, { name, method, buffer, held }) =>
    tools[name].attach(buffer)[`${method}Sync`](() => Atomics.store(held, 0, 1) && Atomics.wait(held, 0, 1));
  const worker = spawn(task, { name: lock.constructor.name, method, buffer: lock.buffer, held });
  await until(() => Atomics.load(held, 0));
  return { worker };
}

describe.each(
  [
    [Mutex, "withLock", "withLock"],
    [RwLock, "withWrite", "withWrite"],
    [RwLock, "withWrite", "withRead"],
  ].map(([Lock, alone, taking]) => ({ name: Lock.name, Lock, alone, taking })),
)("$name, taken by $taking", ({ Lock, alone, taking }) => {
  test.each(["", "Sync"])("throws once its holder has died, until a repair returns (form %j)", async (form) => {
    const lock = Lock.create();
    onTestFinished(supervise([lock]));
    const { worker } = await holder(lock, alone);
    const waiting = lock[taking](expect.unreachable).catch((error) => error.code);
    await worker.terminate();
    expect(await waiting).toBe("ERR_OWNER_DIED");

    const log = [];
    const take = async (options) => lock[taking + form](() => log.push("fn"), options);
    await expect(take()).rejects.toThrow(coded("ERR_OWNER_DIED", /repair/));
    await expect(take({ repair: () => JSON.parse("{") })).rejects.toThrow(SyntaxError);
    await expect(take({ repair: 1 })).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    if (form) await expect(take({ repair: async () => {} })).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    const repair = () => {
      expect(() => Lock.attach(lock.buffer)[`${taking}Sync`](Date, { timeout: 0 })).toThrow(coded("ERR_TIMEOUT"));
      log.push("repair");
    };
    for (const options of [{ repair }, { repair }, undefined]) await take(options);
    expect(log).toEqual(["repair", "fn", "fn", "fn"]);
  });

  test("after a death at any write it can be taken, and is marked if the dead thread's function had begun", () => {
    const lock = Lock.create();
    // The last word of the header's padding stands for the guarded data, so that each copy of the buffer has it.
    const dataOf = (buffer) => new Int32Array(buffer, 124, 1);
    const write = (handle) => handle[`${taking}Sync`](() => [1, 0].map((half) => dataOf(handle.buffer).fill(half)));
    const points = crashPoints(Lock, lock.buffer, DEAD, write);
    expect(points.some((buffer) => dataOf(buffer)[0])).toBe(true);
    for (const buffer of points) {
      const repair = vi.fn();
      expect(repaired(Lock, buffer, DEAD)[`${alone}Sync`](() => 7, { repair, timeout: 0 })).toBe(7);
      if (taking !== alone) expect(repair).not.toHaveBeenCalled();
      else if (dataOf(buffer)[0]) expect(repair).toHaveBeenCalledOnce();
    }
  });
});

test("tryLock follows the mark too", async () => {
  const mutex = Mutex.create();
  onTestFinished(supervise([mutex]));
  await (await holder(mutex, "withLock")).worker.terminate();
  expect(() => mutex.tryLock()).toThrow(coded("ERR_OWNER_DIED"));
  expect([mutex.tryLock({ repair: () => {} }), mutex.tryLock()]).toEqual([true, false]);
});

test("a dead reader lets a writer in, and a living one does not", async () => {
  const lock = RwLock.create();
  onTestFinished(supervise([lock]));
  const readers = [await holder(lock, "withRead"), await holder(lock, "withRead")];
  await readers[0].worker.terminate();
  await expect(lock.withWrite(Date, { timeout: 50 })).rejects.toThrow(coded("ERR_TIMEOUT"));
  const writing = lock.withWrite(() => 7);
  await readers[1].worker.terminate();
  expect(await writing).toBe(7);
});

test("a supervisor that dies while it repairs a reader leaves work that another can finish", () => {
  const lock = RwLock.create();
  asThread(DEAD, () => readStepsOf(lock).tryAcquire());
  const points = crashPoints(RwLock, lock.buffer, DEAD + 1, (handle) => tryRepair(handle, DEAD));
  const written = points.map((buffer) => repaired(RwLock, buffer, DEAD + 1).withWriteSync(() => 7, { timeout: 0 }));
  expect(new Set(written)).toEqual(new Set([7]));
});

test.each(["Mutex", "RwLock"])(
  "real terminations beside a living worker never show half a write under a %s",
  { tags: ["long"] },
  (name) => lockKills(name, { count: 30, seed: 1 }),
);

describe("supervise", () => {
  test("repairs nothing once it is stopped, and leaves no listener", async () => {
    const [mutex, listeners] = [Mutex.create(), process.listenerCount("worker")];
    const stops = Array.from({ length: 20 }, () => supervise([mutex, Once.create()]));
    const { worker } = await holder(mutex, "withLock");
    expect(process.listenerCount("worker")).toBe(listeners + 1);
    for (const stop of [...stops, ...stops]) stop();
    await worker.terminate();
    expect([mutex.tryLock(), process.listenerCount("worker")]).toEqual([false, listeners]);
  });

  test("repairs after a worker whose listeners were all removed", async () => {
    const [mutex, held] = [Mutex.create(), sharedWords()];
    onTestFinished(supervise([mutex]));
    const source = `import("@heapworks/shared-memory").then(({ Mutex }) => {
      const [buffer, held] = require("node:worker_threads").workerData;
      Mutex.attach(buffer).withLockSync(() => { for (;;) Atomics.add(held, 0, 1); });
    })`;
    const worker = new Worker(source, { eval: true, workerData: [mutex.buffer, held], execArgv: [] });
    await until(() => Atomics.load(held, 0));
    void worker.removeAllListeners().terminate();
    // The thread has stopped writing by the time that its id is gone.
    await until(() => worker.threadId === -1);
    const writes = Atomics.load(held, 0);
    expect(await mutex.withLock(() => Atomics.load(held, 0), { repair: () => {} })).toBe(writes);
  });

  test("a reader that found no slot gets one once others have ended, even if its reads overlap", () => {
    const lock = RwLock.create();
    const others = Array.from({ length: 128 }, (_, index) => 2000 + index);
    for (const id of others) asThread(id, () => RwLock.attach(lock.buffer).withReadSync(Date));
    const operations = readStepsOf(asThread(DEAD, () => RwLock.attach(lock.buffer)));
    asThread(DEAD, operations.tryAcquire);
    for (const id of others) tryRepair(lock, id);
    asThread(DEAD, () => operations.tryAcquire() && operations.release());
    expect(() => lock.withWriteSync(Date, { timeout: 0 })).toThrow(coded("ERR_TIMEOUT"));
    tryRepair(lock, DEAD);
    expect(lock.withWriteSync(() => 7, { timeout: 0 })).toBe(7);
  });

  test("keeps no process alive, and covers a worker that ends by an error", () => {
    const program = `import { Worker } from "node:worker_threads";
      import { Mutex, supervise } from "@heapworks/shared-memory";
      const mutex = Mutex.create();
      const source = 'import("@heapworks/shared-memory").then(({ Mutex }) => { Mutex.attach(require("worker_threads").workerData).tryLock(); throw 1; })';
      const worker = new Worker(source, { eval: true, workerData: mutex.buffer, execArgv: [] }).on("error", () => {});
      await new Promise(setImmediate);
      supervise([mutex], { workers: [worker] });
      worker.on("exit", () => mutex.tryLock({ repair: () => console.log("repaired") }));`;
    const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], { timeout: 60_000 });
    expect([status, String(stdout)]).toEqual([0, "repaired\n"]);
  });

  test("refuses bad arguments, and enrol has nothing to do in Node", async () => {
    const mutex = Mutex.create();
    for (const args of [
      [],
      [mutex],
      [[mutex.buffer]],
      [[null]],
      [[mutex], { workers: [{}] }],
      [[mutex], { workers: 1 }],
      [[mutex], { worker: [] }],
    ]) {
      expect(() => supervise(...args)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
    expect(await enrol()).toBeUndefined();
  });
});

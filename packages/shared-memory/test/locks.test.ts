import { Mutex, RwLock } from "@heapworks/shared-memory";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { sharedWords, threadsOf, together, until } from "@heapworks/testing/threads";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { isClaimed } from "./internals";

const spawn = threadsOf("@heapworks/shared-memory");

/** Holds a lock until the returned function is called. */
async function holding(withLock) {
  let release;
  const held = withLock(() => new Promise((resolve) => (release = resolve)));
  await until(() => release);
  return () => {
    release();
    return held;
  };
}

describe.each([
  { name: "Mutex", Lock: Mutex, method: "withLock" },
  { name: "RwLock", Lock: RwLock, method: "withWrite" },
])("$name held alone", ({ name, Lock, method }) => {
  test("no update is lost among threads that mix both forms", async () => {
    const total = sharedWords();
    const task = async (tools, { name, method, buffer, total }) => {
      const lock = tools[name].attach(buffer);
      const slowIncrement = () => {
        const seen = total[0];
        if (seen % 50 === 0) tools.pause(0.05);
        total[0] = seen + 1;
      };
      for (let i = 0; i < 3000; i++) await lock[i % 2 ? method : `${method}Sync`](slowIncrement);
    };
    await together(spawn, 4, task, { name, method, buffer: Lock.create().buffer, total });
    expect(total[0]).toBe(12_000);
  });

  test("one handle's calls run in order, each to the end of its promise", async () => {
    const lock = Lock.create();
    const log = [];
    const visit = async (id) => log.push(await Promise.resolve(log.push(id) && id));
    await Promise.all(range(4).map((id) => lock[method](() => visit(id))));
    expect(log).toEqual([0, 0, 1, 1, 2, 2, 3, 3]);
  });

  test("a function that throws gives the lock back", async () => {
    const lock = Lock.create();
    const fail = () => JSON.parse("{");
    await expect(lock[method](fail)).rejects.toThrow(SyntaxError);
    expect(() => lock[`${method}Sync`](fail)).toThrow(SyntaxError);
    expect(lock[`${method}Sync`](() => 7, { timeout: 0 })).toBe(7);
  });

  test("a wait that times out or is aborted takes nothing", async () => {
    const lock = Lock.create();
    const release = await holding((fn) => Lock.attach(lock.buffer)[method](fn));
    await expect(lock[method](expect.unreachable, { timeout: 5 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect(() => lock[`${method}Sync`](expect.unreachable, { timeout: 5 })).toThrow(coded("ERR_TIMEOUT"));
    const controller = new AbortController();
    const aborted = lock[method](expect.unreachable, { signal: controller.signal });
    controller.abort("why");
    await expect(aborted).rejects.toBe("why");
    await release();
    expect(lock[`${method}Sync`](() => 7, { timeout: 0 })).toBe(7);
  });

  test("refuses bad arguments", async () => {
    const lock = Lock.create();
    for (const args of [
      [5],
      ...[{ timeout: -1 }, { timeout: NaN }, { signal: 1 }, { timout: 1 }, 5].map((o) => [Date, o]),
    ]) {
      await expect(lock[method](...args)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(() => lock[`${method}Sync`](...args)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
  });
});

test("only the handle that holds a mutex may unlock it, and it may not wait for itself", () => {
  const mutex = Mutex.create();
  const other = Mutex.attach(mutex.buffer);
  expect([mutex.tryLock(), mutex.tryLock(), other.tryLock()]).toEqual([true, false, false]);
  expect(() => other.unlock()).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(() => mutex.lockSync()).toThrow(coded("ERR_INVALID_ARGUMENT"));
  mutex.unlock();
  expect(() => mutex.unlock()).toThrow(coded("ERR_INVALID_ARGUMENT"));
  expect(other.tryLock()).toBe(true);
});

describe("RwLock", () => {
  test("readers share it, and a waiting writer goes before new ones", async () => {
    const lock = RwLock.create();
    const release = await holding((fn) => lock.withRead(fn));
    expect(lock.withReadSync(() => "shared")).toBe("shared");
    const log = [];
    const later = [lock.withWrite(() => log.push("write")), lock.withRead(() => log.push("read"))];
    expect(lock.withReadSync(() => "not held up by its own handle", { timeout: 0 })).toBeTruthy();
    await Promise.all([release(), ...later]);
    expect(log).toEqual(["write", "read"]);
  });

  test("a writer gets through an endless stream of readers, who never see half a write", async () => {
    const task = ({ RwLock, pause }, { buffer, pair, thread }) => {
      const lock = RwLock.attach(buffer);
      const slowly = (step) => () => [0, 1].map((index) => pause(0.05) ?? step(index));
      for (let torn = 0; ; ) {
        const [a, b] = thread
          ? lock.withReadSync(slowly((i) => pair[i]))
          : lock.withWriteSync(slowly((i) => ++pair[i]));
        if (a !== b) torn++;
        if (a === 200) return torn;
      }
    };
    const data = { buffer: RwLock.create().buffer, pair: sharedWords(2) };
    expect(await together(spawn, 4, task, data)).toEqual([0, 0, 0, 0]);
  });

  test("a waiting writer is next, though another writer gives up or comes later", async () => {
    const [lock, ...others] = Array(3).fill(RwLock.create().buffer).map(RwLock.attach);
    const release = await holding((fn) => lock.withRead(fn));
    const log = [];
    const first = others[0].withWrite(() => log.push("first"));
    expect(() => others[1].withWriteSync(Date, { timeout: 0 })).toThrow(coded("ERR_TIMEOUT"));
    expect(() => others[1].withReadSync(Date, { timeout: 0 })).toThrow(coded("ERR_TIMEOUT"));
    await release();
    await Promise.all([lock.withWrite(() => log.push("later")), first]);
    expect(log).toEqual(["first", "later"]);
  });

  test("a handle may not block for ever on itself", () => {
    const lock = RwLock.create();
    for (const [outer, inner] of [
      ["Write", "Read"],
      ["Write", "Write"],
      ["Read", "Write"],
    ]) {
      const nested = () => lock[`with${outer}Sync`](() => lock[`with${inner}Sync`](Date));
      expect(nested).toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
  });

  test("a writer that gives up, or is terminated while it waits, does not shut readers out", async () => {
    const lock = RwLock.create();
    const release = await holding((fn) => lock.withRead(fn));
    const canRead = () => {
      try {
        return lock.withReadSync(() => true, { timeout: 0 });
      } catch {
        return false;
      }
    };
    await expect(lock.withWrite(Date, { timeout: 1 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect(canRead()).toBe(true);
    const writer = spawn(({ RwLock }, buffer) => RwLock.attach(buffer).withWriteSync(Date), lock.buffer);
    await until(() => !canRead());
    await writer.terminate();
    expect(await lock.withRead(() => 7)).toBe(7);
    await release();
  });
});

test.each([
  ["Mutex", "withLock", "withLock"],
  ["RwLock", "withRead", "withWrite"],
  ["RwLock", "withWrite", "withRead"],
])("the end of a %s's %s wakes a waiting %s, with no timer", async (name, held, waiting) => {
  const task = async (tools, [name, held, waiting]) => {
    const keepAlive = setInterval(() => {}, 1e6);
    globalThis.setTimeout = () => 0;
    const lock = tools[name].create();
    const [woken] = await lock[held](() => [tools[name].attach(lock.buffer)[waiting](() => "woken")]);
    return woken.finally(() => clearInterval(keepAlive));
  };
  expect(await spawn(task, [name, held, waiting])).toBe("woken");
});

test.each([
  ["Mutex", "withLock", "withLock"],
  ["RwLock", "withWrite", "withWrite"],
  ["RwLock", "withWrite", "withRead"],
  ["RwLock", "withRead", "withWrite"],
])("a %s that others take again at once with %s still gives a waiting %s its turn", async (name, busy, waiting) => {
  const lock = { Mutex, RwLock }[name].create();
  const attach = () => lock.constructor.attach(lock.buffer);
  const holds = sharedWords(2);
  const hog = ({ pause, ...tools }, { name, method, buffer, holds }) => {
    const lock = tools[name].attach(buffer);
    while (!Atomics.load(holds, 1)) lock[method](() => Atomics.add(holds, 0, 1) + pause(2));
  };
  const hogs = [1, 2].map(() => spawn(hog, { name, method: `${busy}Sync`, buffer: lock.buffer, holds }));
  const task = (async (own) => {
    while (!holds[1]) await own[busy](() => new Promise((resolve) => setTimeout(resolve, 2)));
  })(attach());
  await until(() => holds[0] > 20);
  const passedBy = [];
  for (const _ of range(9)) {
    const before = Atomics.load(holds, 0);
    passedBy.push((await lock[waiting](() => Atomics.load(holds, 0), { timeout: 60_000 })) - before);
  }
  Atomics.store(holds, 1, 1);
  await Promise.all([task, ...hogs]);
  expect(passedBy.sort((a, b) => a - b)[4]).toBeLessThan(10);
});

test("a blocking call does not wait for a waiter of its own thread, aborted or not", async () => {
  for (const aborts of [true, false]) {
    const [mutex, controller] = [Mutex.create(), new AbortController()];
    mutex.lockSync();
    const waiting = Mutex.attach(mutex.buffer)
      .withLock(() => "served", { signal: controller.signal })
      .catch(String);
    await until(() => isClaimed(mutex));
    if (aborts) controller.abort("aborted");
    mutex.unlock();
    expect([mutex.withLockSync(() => 7, { timeout: 0 }), await waiting]).toEqual([7, aborts ? "aborted" : "served"]);
  }
});

test("a claim lapses though the system clock stands still", async () => {
  const clock = vi.spyOn(Date, "now").mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const lock = RwLock.create();
  const [writing] = lock.withReadSync(() => [RwLock.attach(lock.buffer).withWrite(() => "written")]);
  expect([lock.withReadSync(() => "read", { timeout: 60_000 }), await writing]).toEqual(["read", "written"]);
});

test("lock waits for the holder, and a holder that blocks on itself with a timeout gets ERR_TIMEOUT", async () => {
  const mutex = Mutex.create();
  const other = Mutex.attach(mutex.buffer);
  await mutex.lock();
  const waiting = other.lock();
  expect(() => mutex.lockSync({ timeout: 1 })).toThrow(coded("ERR_TIMEOUT"));
  mutex.unlock();
  await waiting;
  expect([mutex.tryLock(), other.unlock(), mutex.tryLock()]).toEqual([false, undefined, true]);
});

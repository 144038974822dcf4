import { spawnSync } from "node:child_process";
import { coded } from "@heapworks/testing/errors";
import { survivors } from "@heapworks/testing/garbage";
import { range } from "@heapworks/testing/random";
import { sharedWords, threadsOf, until } from "@heapworks/testing/threads";
import { VALUE_TYPES } from "@heapworks/testing/values";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { claimTickets, IN_WORKERS, itemSignalOf, publishTicket } from "./internals";
import { stress } from "./scenarios";
import { SHARED } from "./subjects";

const spawn = threadsOf("@heapworks/concurrent", IN_WORKERS);

describe.each(SHARED)("$name", (subject) => {
  const { name, Queue, create, args } = subject;

  /** Starts a worker that dequeues once, and returns when that call is asleep. */
  async function sleeper(queue, method) {
    // Whether it has slept, and how often it has got ready to sleep since.
    const asleep = sharedWords(2);
    const task = (tools, { name, method, buffer, asleep }) => {
      for (const kind of ["wait", "waitAsync"]) {
        const wait = Atomics[kind];
        Atomics[kind] = (...args) => Atomics.store(asleep, 0, 1) && wait(...args);
      }
      const handle = tools[name].attach(buffer);
      const itemSignal = tools.itemSignalOf(handle);
      const arm = itemSignal.arm.bind(itemSignal);
      itemSignal.arm = () => {
        Atomics.add(asleep, 1, Atomics.load(asleep, 0));
        return arm();
      };
      return handle[method]();
    };
    const worker = spawn(task, { name, method, buffer: queue.buffer, asleep });
    await until(() => Atomics.load(asleep, 0));
    return { worker, hasLookedAgain: () => Atomics.load(asleep, 1) > 0 };
  }

  test.each(["dequeue", "dequeueSync"])("a worker stays alive in %s, and outlives a terminated one", async (method) => {
    const queue = create();
    const [first, second] = [await sleeper(queue, method), await sleeper(queue, method)];
    // A worker that nothing keeps alive would end, and so reject, before its next look.
    await Promise.race([second.worker, until(second.hasLookedAgain)]);
    await first.worker.terminate();
    queue.tryEnqueue(...args(7));
    expect(await second.worker).toBe(7);
  });

  test.each(["dequeue", "dequeueSync"])("close ends another thread's %s", async (method) => {
    const queue = create();
    const { worker } = await sleeper(queue, method);
    queue.close();
    await expect(worker).rejects.toThrow(coded("ERR_CLOSED"));
  });

  /** Runs `scene` in a worker where no timer fires, so that only a signal can wake a waiter. */
  const withNoTimers = (scene) =>
    spawn(
      `async (tools, buffer) => {
        const keepAlive = setInterval(() => {}, 1e6);
        globalThis.setTimeout = () => 0;
        const handles = [0, 1, 2].map(() => tools.${name}.attach(buffer));
        return (${scene})(handles, ${args(0)[1]}).finally(() => clearInterval(keepAlive));
      }`,
      create({ maxSize: 1 }).buffer,
    );

  test.each(["dequeue", "enqueue"])("close wakes every handle that waits in %s", async (method) => {
    const scene = `async ([a, b, c], rank) => {
      if ("${method}" === "enqueue") c.tryEnqueue(0, rank);
      const waits = [a, b].map((queue) => ("${method}" === "enqueue" ? queue.enqueue(1, rank) : queue.dequeue()));
      c.close();
      return Promise.all(waits.map((wait) => wait.catch((error) => error.code)));
    }`;
    expect(await withNoTimers(scene)).toEqual(["ERR_CLOSED", "ERR_CLOSED"]);
  });

  test("one change wakes every sleeper", async () => {
    const queue = create();
    const { index, words } = itemSignalOf(queue);
    const armed = itemSignalOf(queue).arm();
    for (const _ of range(3)) Atomics.waitAsync(words, index, armed);
    queue.tryEnqueue(...args(1));
    expect(Atomics.notify(words, index)).toBe(0);
  });

  test("an item that comes as a thread gets ready to sleep is seen before it sleeps", () => {
    const queue = create();
    const signal = itemSignalOf(queue);
    const arm = signal.arm.bind(signal);
    signal.arm = () => Queue.attach(queue.buffer).tryEnqueue(...args(7)) && arm();
    const wait = vi.spyOn(Atomics, "wait");
    onTestFinished(() => wait.mockRestore());
    expect([queue.dequeueSync(), wait.mock.calls]).toEqual([7, []]);
  });

  test.each(["dequeue", "dequeueSync"])(
    "%s gets an item whose producer stopped before it could signal",
    async (method) => {
      const queue = create();
      const { worker } = await sleeper(queue, method);
      itemSignalOf(queue).raise = () => {};
      queue.tryEnqueue(...args(7));
      expect(await worker).toBe(7);
    },
  );

  test("an item that is there when the time runs out is taken", async () => {
    const queue = create();
    const waiting = queue.dequeue({ timeout: 0 });
    itemSignalOf(queue).raise = () => {};
    queue.tryEnqueue(...args(7));
    expect(await waiting).toBe(7);
  });

  test("a waiter is woken by the change itself, with no timer", async () => {
    const scene = async ([a, b], rank) => {
      const seen = [];
      for (let item = 0; item < 50; item += 2) {
        const consumer = a.dequeue();
        b.tryEnqueue(item, rank);
        const producer = b.enqueue(item + 1, rank);
        seen.push(await consumer, await producer.then(() => a.tryDequeue()));
      }
      return seen;
    };
    expect(await withNoTimers(scene)).toEqual(range(50));
  });

  test("a process lives while it waits, and ends when it has stopped", () => {
    const program = `import { ${name} } from "@heapworks/concurrent";
      const queue = ${name}.create({ type: "int32", maxSize: 1 });
      const controller = new AbortController();
      setTimeout(() => controller.abort("aborted"), 100).unref();
      queue.dequeue({ signal: controller.signal, timeout: 1e9 }).catch(console.log);`;
    const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], { timeout: 60_000 });
    expect([status, String(stdout)]).toEqual([0, "aborted\n"]);
  });

  test("ten thousand timed-out waits leave nothing behind", { tags: ["long"] }, async () => {
    const queue = create();
    const refs = [];
    for (const _ of range(100)) {
      const waits = range(100).map(() => Queue.attach(queue.buffer).dequeue({ timeout: 0 }));
      refs.push(...waits.map((wait) => new WeakRef(wait)));
      await Promise.allSettled(waits.splice(0));
    }
    await expect.poll(() => survivors(refs), { timeout: 60_000 }).toBeLessThanOrEqual(100);
    const words = new Int32Array(queue.buffer);
    expect(words.reduce((sleepers, _, index) => sleepers + Atomics.notify(words, index), 0)).toBe(0);
  });

  test("a blocking call ends under fake timers", () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const queue = create({ lockTimeout: 20 });
    expect(() => queue.dequeueSync({ timeout: 20 })).toThrow(coded("ERR_TIMEOUT"));
    claimTickets(Queue.attach(queue.buffer));
    expect(() => queue.tryDequeue()).toThrow(coded("ERR_LOCK_TIMEOUT"));
  });

  test("a pause of the whole process is not blamed on the thread that was in mid-call", () => {
    const queue = create();
    const other = Queue.attach(queue.buffer);
    claimTickets(other);
    let readings = 0;
    // The clock jumps by a minute at the third reading, and the other thread finishes a little later.
    const clock = vi.spyOn(performance, "now").mockImplementation(() => {
      if (++readings === 9) publishTicket(other);
      return readings < 3 ? 0 : 60_000;
    });
    onTestFinished(() => clock.mockRestore());
    expect([queue.tryDequeue(), readings]).toEqual([0, 9]);
  });

  test.each([
    ["missing", () => undefined],
    [
      "partial",
      (Type) =>
        class extends Type {
          encodeInto = undefined;
          decode = (bytes) => String.fromCharCode(...bytes);
        },
    ],
  ])("text is the same where TextEncoder and TextDecoder are %s", (_, polyfill) => {
    const native = create({ type: "string" });
    for (const name of ["TextEncoder", "TextDecoder"]) vi.stubGlobal(name, polyfill(globalThis[name]));
    const own = Queue.attach(native.buffer);
    vi.unstubAllGlobals();
    for (const text of VALUE_TYPES.find(({ type }) => type === "string").good) {
      for (const [from, to] of [
        [native, own],
        [own, native],
      ])
        expect(from.tryEnqueue(...args(text)) && to.tryDequeue()).toBe(text);
    }
  });

  test("a promise that would need a timer says so where there is none", async () => {
    vi.stubGlobal("setTimeout", undefined);
    const waiting = create().dequeue();
    vi.unstubAllGlobals();
    await expect(waiting).rejects.toThrow(coded("ERR_UNSUPPORTED", /setTimeout/));
  });

  test("only the Sync forms need Atomics.wait", async () => {
    const prelude = `Atomics.wait = () => { throw new TypeError("not on this thread"); }`;
    await stress(subject, { maxSize: 2, each: 300, prelude });
    const task = `(tools, buffer) => { ${prelude}; tools.${name}.attach(buffer).dequeueSync(); }`;
    await expect(spawn(task, create().buffer)).rejects.toThrow(coded("ERR_UNSUPPORTED"));
  });

  test("the promise forms work without Atomics.waitAsync", () =>
    stress(subject, { maxSize: 8, each: 200, prelude: "delete Atomics.waitAsync" }));
});

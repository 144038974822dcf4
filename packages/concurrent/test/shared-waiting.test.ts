import { spawnSync } from "node:child_process";
import { coded } from "@heapworks/tooling/errors";
import { survivors } from "@heapworks/tooling/garbage";
import { range } from "@heapworks/tooling/random";
import { sharedWords, threadsOf, until } from "@heapworks/tooling/threads";
import { describe, expect, test } from "vitest";
import { stress } from "./scenarios";
import { SHARED } from "./subjects";

const spawn = threadsOf("@heapworks/concurrent");

describe.each(SHARED)("$name", (subject) => {
  const { name, Queue, create, args } = subject;

  /** Starts a worker that dequeues once, and returns when that call is asleep. */
  async function sleeper(queue, method) {
    const asleep = sharedWords();
    const task = (tools, { name, method, buffer, asleep }) => {
      for (const kind of ["wait", "waitAsync"]) {
        const wait = Atomics[kind];
        Atomics[kind] = (...args) => Atomics.store(asleep, 0, 1) && wait(...args);
      }
      return tools[name].attach(buffer)[method]();
    };
    const worker = spawn(task, { name, method, buffer: queue.buffer, asleep });
    await until(() => Atomics.load(asleep, 0));
    return { worker };
  }

  test.each(["dequeue", "dequeueSync"])("a worker stays alive in %s, and outlives a terminated one", async (method) => {
    const queue = create();
    const [first, second] = [await sleeper(queue, method), await sleeper(queue, method)];
    // Time enough for a worker that nothing keeps alive to end.
    await new Promise((resolve) => setTimeout(resolve, 200));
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

  test("a waiter is woken by the change itself, with no timer", async () => {
    const task = async (tools, { name, buffer }) => {
      const keepAlive = setInterval(() => {}, 1e6);
      globalThis.setTimeout = () => 0;
      const [a, b] = [0, 1].map(() => tools[name].attach(buffer));
      const ranked = name === "SharedQueue" ? undefined : 0;
      const seen = [];
      for (let item = 0; item < 50; item += 2) {
        const consumer = a.dequeue();
        b.tryEnqueue(item, ranked);
        const producer = b.enqueue(item + 1, ranked);
        seen.push(await consumer, await producer.then(() => a.tryDequeue()));
      }
      clearInterval(keepAlive);
      return seen;
    };
    expect(await spawn(task, { name, buffer: create({ maxSize: 1 }).buffer })).toEqual(range(50));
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

  test("ten thousand timed-out waits leave nothing behind", async () => {
    const queue = create();
    const refs = [];
    for (const _ of range(100)) {
      const waits = range(100).map(() => Queue.attach(queue.buffer).dequeue({ timeout: 0 }));
      refs.push(...waits.map((wait) => new WeakRef(wait)));
      await Promise.allSettled(waits.splice(0));
    }
    await new Promise((resolve) => setTimeout(resolve));
    expect(await survivors(refs)).toBeLessThanOrEqual(100);
    const words = new Int32Array(queue.buffer);
    expect(words.reduce((sleepers, _, index) => sleepers + Atomics.notify(words, index), 0)).toBe(0);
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

import { inBrowser } from "@heapworks/testing/browser";
import { expect, test } from "vitest";

const PACKAGES = ["@heapworks/concurrent", "@heapworks/concurrent-set", "@heapworks/shared-memory"];

test("an enrolled worker's Web Lock is granted only after its last write", async () => {
  const writesAfterGrant = await inBrowser(PACKAGES, async ({ spawn }) => {
    const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const task = async ({ enrol }, [words, way]) => {
      await enrol();
      await new Promise((resolve) => setTimeout(resolve));
      words[1] = globalThis[Symbol.for("heapworks.thread")].id;
      const large = new Float64Array(2 ** 21);
      if (way === "closing itself") close();
      for (const end = Date.now() + (way === "closing itself" ? 300 : 60_000); Date.now() < end; ) {
        if (way === "asleep") Atomics.wait(words, 2, 0, 20);
        if (way === "in native code") large.map(Math.random).sort();
        Atomics.add(words, 0, 1);
      }
    };
    const trial = async (way) => {
      const words = new Int32Array(new SharedArrayBuffer(12));
      const worker = spawn(task, [words, way]);
      while (Atomics.load(words, 0) === 0) await Promise.race([worker, sleep(5)]);
      const granted = navigator.locks.request(`heapworks thread ${words[1]}`, () => Atomics.load(words, 0));
      if (way !== "closing itself") worker.terminate();
      const atGrant = await granted;
      await sleep(500);
      return [way, Atomics.load(words, 0) - atGrant];
    };
    return Object.fromEntries(await Promise.all(["spinning", "asleep", "in native code", "closing itself"].map(trial)));
  });
  expect(writesAfterGrant).toEqual({ spinning: 0, asleep: 0, "in native code": 0, "closing itself": 0 });
});

test("a page repairs what terminated workers held, and leaves a paused one alone", async () => {
  const outcome = await inBrowser(PACKAGES, async (tools) => {
    const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const lockTimeout = 60_000;
    const things = [
      tools.SharedQueue.create({ type: "string", maxSize: 4, lockTimeout }),
      tools.SharedPriorityQueue.create({ type: "string", maxSize: 4, lockTimeout }),
      tools.ConcurrentHashSet.create({ type: "int32", lockTimeout }),
      tools.Mutex.create(),
      tools.RwLock.create(),
    ];
    const [queue, ranked, set, mutex, lock] = things;
    const stop = tools.supervise(things);

    // Each stops in mid-call on one thing.
    const task = async (tools, [buffers, which, stopped]) => {
      await tools.enrol();
      const { store, wait } = Atomics;
      const halt = () => store(stopped, which, 1) && wait(stopped, which, 1);
      const haltAt = (name, count) => {
        const step = Atomics[name];
        Atomics[name] = (...args) => (--count === 0 ? halt() : step(...args));
      };
      const buffer = buffers[which];
      if (which === 3)
        return tools.RwLock.attach(buffers[4]).withReadSync(() => tools.Mutex.attach(buffer).withLockSync(halt));
      if (which === 2) {
        const set = tools.ConcurrentHashSet.attach(buffer);
        for (let key = 0; key < 100; key++) set.add(key) && store(stopped, 4, key);
        // The first fill is in the middle of the table's growth.
        Object.getPrototypeOf(Int32Array.prototype).fill = halt;
        for (let key = 100; ; key++) set.add(key) && store(stopped, 4, key);
      }
      const queue = tools[which ? "SharedPriorityQueue" : "SharedQueue"].attach(buffer);
      queue.tryEnqueue("kept", 1);
      haltAt("store", 1);
      return which ? queue.tryPeek() : queue.tryEnqueue("cut short");
    };
    const stopped = new Int32Array(new SharedArrayBuffer(20));
    const workers = [0, 1, 2, 3].map((which) =>
      tools.spawn(task, [things.map(({ buffer }) => buffer), which, stopped]),
    );
    while (stopped.slice(0, 4).includes(0)) await Promise.race([...workers, sleep(5)]);

    queue.tryEnqueue("later");
    const waits = [
      Promise.all([queue.dequeue(), queue.dequeue()]),
      ranked.dequeue(),
      tools.spawn(({ ConcurrentHashSet }, buffer) => ConcurrentHashSet.attach(buffer).size, set.buffer),
      mutex.lock().catch((error) => error.code),
      lock.withWrite(() => "written"),
    ];
    const whilePaused = await Promise.race([...waits, sleep(500).then(() => "nothing went on")]);
    for (const worker of workers) worker.terminate();
    const [items, first, size, ...locks] = await Promise.all(waits);
    stop();
    return [
      whilePaused,
      items,
      first,
      size - stopped[4],
      set.toArray().every((key) => key < size && set.has(key)),
      ...locks,
    ];
  });
  expect(outcome).toEqual(["nothing went on", ["kept", "later"], "kept", 1, true, "ERR_OWNER_DIED", "written"]);
});

test("a page gets the short and the long job of a terminated worker", async () => {
  const lost = await inBrowser("@heapworks/concurrent", async ({ SharedQueue, spawn, supervise }) => {
    const [queue, started, lost] = [SharedQueue.create({ maxSize: 4 }), SharedQueue.create({ maxSize: 4 }), []];
    const stop = supervise([queue], { onLost: (text) => lost.push(text.length) });
    const task = async ({ enrol, SharedQueue }, buffers) => {
      await enrol();
      const [queue, started] = buffers.map((buffer) => SharedQueue.attach(buffer));
      await queue.process(() => new Promise(() => started.tryEnqueue(true)), { concurrency: 2 });
    };
    const worker = spawn(task, [queue.buffer, started.buffer]);
    for (const length of [3, 300_000])
      await queue.enqueue("x".repeat(length)).then(() => Promise.race([worker, started.dequeue()]));
    worker.terminate();
    await queue.idle();
    stop();
    return lost;
  });
  expect(lost).toEqual([3, 300_000]);
});

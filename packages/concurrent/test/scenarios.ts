// Runs on real threads that both the tests and the soak make.

import { setTimeout as sleep } from "node:timers/promises";
import { supervise } from "@heapworks/concurrent";
import { unexplainedHistories } from "@heapworks/testing/linearizability";
import { range, seededIntegers } from "@heapworks/testing/random";
import { terminateWorkers, unlessStuck } from "@heapworks/testing/termination";
import { sharedWords, threadsOf, together, until } from "@heapworks/testing/threads";
import { expect } from "vitest";
import { miscountOf, wordsInUse } from "./internals";
import { MODELS } from "./models";

const spawn = threadsOf("@heapworks/concurrent");

/** Threads 0 to 3 produce and 4 to 7 consume, each call in a random form. Returns the items sent or received. */
async function produceOrConsume(tools, { name, buffer, thread, each, seed, finished, prelude, impatient }) {
  const limited = prelude && thread % 2 === 0;
  if (limited) new Function(prelude)();
  const queue = tools[name].attach(buffer);
  const random = tools.seededIntegers(seed + thread);
  const rank = name === "SharedQueue" ? [] : [thread % 2];
  const limits = () => (impatient && random(2) ? { timeout: random(2) } : undefined);
  const orAbort = () => limits() ?? (impatient ? { signal: AbortSignal.timeout(random(2)) } : undefined);
  const items = [];
  const producing = [
    (item) => queue.tryEnqueue(item, ...rank) && items.push(item),
    (item) => queue.enqueue(item, ...rank, orAbort()).then(() => items.push(item)),
    (item) => queue.tryEnqueueMany && items.push(...[item, item + 1].slice(0, queue.tryEnqueueMany([item, item + 1]))),
    (item) => items.push([queue.enqueueSync(item, ...rank, limits()), item][1]),
  ];
  const consuming = [
    () => items.push(...[queue.tryDequeue()].filter((item) => item !== undefined)),
    async () => items.push(await queue.dequeue(orAbort())),
    () => items.push(...(queue.tryDequeueMany?.(3) ?? [])),
    () => items.push(queue.dequeueSync(limits())),
  ];
  while (thread >= 4 || items.length < each) {
    try {
      await (thread < 4 ? producing : consuming)[random(limited ? 3 : 4)](thread * 1e7 + items.length);
      if (thread < 4) Atomics.add(finished, 1, 1);
    } catch (error) {
      if (error.code === "ERR_CLOSED") break;
      if (!impatient || (error.code !== "ERR_TIMEOUT" && error.name !== "TimeoutError")) throw error;
    }
    // These consumers give up at the close, so that items may be left.
    if (impatient && thread >= 4 && queue.closed) break;
  }
  if (thread < 4 && Atomics.add(finished, 0, 1) === 3) queue.close();
  return items;
}

/** Every accepted item is delivered once or is left, and each consumer sees each producer's items in order. */
export async function stress({ name, create }, { maxSize, each = 2000, seed = 1, prelude = "", impatient = false }) {
  const queue = create({ maxSize });
  const finished = sharedWords(2);
  const data = { name, buffer: queue.buffer, each: impatient ? 1e7 : each, seed, finished, prelude, impatient };
  const running = together(spawn, 8, produceOrConsume, data);
  if (impatient) await Promise.race([running, until(() => Atomics.load(finished, 1) > each).then(() => queue.close())]);
  const lists = await running;
  const received = [...lists.slice(4), queue.toArray()];
  const ascending = (items) => items.toSorted((a, b) => a - b);
  expect(ascending(received.flat())).toEqual(lists.slice(0, 4).flat());
  expect(received.flat().length).toBeGreaterThanOrEqual(impatient ? 1 : 4 * each);
  for (const items of received) {
    const byProducer = range(4).flatMap((producer) => items.filter((item) => Math.floor(item / 1e7) === producer));
    expect(byProducer).toEqual(ascending(items));
  }
}

export function histories(
  { name, create },
  { maxSize, seed = 1, attach = `(exports, b) => exports.${name}.attach(b)` },
) {
  const initial = { items: [], maxSize, closed: false };
  return unexplainedHistories(spawn, { ...MODELS[name], create: () => create({ maxSize }), attach, initial, seed });
}

/** A terminated worker leaves whole, distinct items in order, or a clear error; and the queue can still be closed. */
export function terminations({ name, create, args }, { count, seed = 1 }) {
  const text = (n) => `${n},`.repeat(1 + (n % 40));
  const random = seededIntegers(seed);
  return terminateWorkers(spawn, {
    count,
    seed,
    create: () => create({ type: "string", maxSize: 3, lockTimeout: 5 }),
    work: `(tools, buffer) => {
      const queue = tools.${name}.attach(buffer);
      return (n) => { queue.tryEnqueue((${text})(n), 0); if (n > 0) queue.tryDequeue(); };
    }`,
    check: async (queue, finished) => {
      const waited = () =>
        queue.dequeue({ timeout: 60_000 }).catch((error) =>
          unlessStuck(() => {
            throw error;
          }),
        );
      const left = [];
      for (const _ of range(queue.size)) left.push(random(2) ? await waited() : unlessStuck(() => queue.tryDequeue()));
      const whole = left.filter((item) => item !== undefined);
      const first = Number.parseInt(whole[0], 10);
      expect(whole).toEqual(range(whole.length, first).map(text));
      if (whole.length > 0) expect([finished - 1, finished]).toContain(first);
      if (queue.size === 0) {
        expect(queue.tryEnqueue(...args("more"))).toBe(true);
        expect(["more", undefined]).toContain(unlessStuck(() => queue.tryDequeue()));
      }
      queue.close();
      expect(queue.closed).toBe(true);
    },
  });
}

/** Returns a text of 0 to 20,000 characters, which shows any tear. It travels as source text. */
export const pageOf = (id) => `${id},`.repeat([1, 60, 300, 2500][id % 4] + (id % 7));

/** Like `stress`, with items of every size in a store that is often full. All of its room is free at the end. */
export async function longStress({ name, Queue }, { maxSize, each, seed = 1 }) {
  const [queue, finished] = [Queue.create({ maxSize, maxBytes: 150_000 }), sharedWords()];
  const task = `async (tools, { buffer, thread, each, seed, finished }) => {
    const [queue, random, pageOf, ids] = [tools.${name}.attach(buffer), tools.seededIntegers(seed + thread), ${pageOf}, []];
    const rank = queue.has ? [thread] : [];
    for (let id = thread * 1e6; thread < 3 && id < thread * 1e6 + each; ) {
      const way = random(3);
      if (way === 0 && !queue.has) id += queue.tryEnqueueMany([id, id + 1].filter((n) => n < thread * 1e6 + each).map(pageOf));
      else await queue[way === 1 ? "enqueue" : "enqueueSync"](pageOf(id++), ...rank);
    }
    if (thread < 3) return Atomics.add(finished, 0, 1) === 2 ? queue.close() ?? [] : [];
    const checked = (page) => (page === pageOf(parseInt(page)) ? parseInt(page) : NaN);
    for await (const page of queue) {
      ids.push(...[page, ...(queue.tryDequeueMany?.(random(4)) ?? [])].map(checked));
      if (random(50) === 0 && queue.toArray().map(checked).includes(NaN)) ids.push(NaN);
    }
    return ids;
  }`;
  const lists = await together(spawn, 6, task, { buffer: queue.buffer, each, seed, finished });
  const ascending = (ids) => ids.toSorted((a, b) => a - b);
  expect(ascending(lists.flat())).toEqual(range(3).flatMap((thread) => range(each, thread * 1e6)));
  for (const ids of lists)
    expect(ids.toSorted((a, b) => Math.floor(a / 1e6) - Math.floor(b / 1e6))).toEqual(ascending(ids));
  expect([wordsInUse(queue), miscountOf(queue) <= 0]).toEqual([0, true]);
}

/** A thread keeps the queue full of small items. A large one gets in before the queue has turned over twice. */
export async function largeAmongSmall({ name, Queue, args }, { length, rounds }) {
  const queue = Queue.create({ type: "bytes", maxSize: 512, maxBytes: 2 ** 20, lockTimeout: 60_000 });
  const flood = (tools, { name, buffer }) => {
    const queue = tools[name].attach(buffer);
    const item = [new Uint8Array(10_000), ...(queue.has ? [0] : [])];
    try {
      for (let n = 0; ; n++) queue[n % 64 ? "tryEnqueue" : "enqueueSync"](...item);
    } catch ({ code }) {
      return code;
    }
  };
  const [flooding, producer] = [spawn(flood, { name, buffer: queue.buffer }), Queue.attach(queue.buffer)];
  for (const _ of range(rounds)) {
    queue.clear();
    await until(() => queue.size > 70);
    let [isIn, steps] = [false, 0];
    const large = producer.enqueue(...args(new Uint8Array(length))).then(() => (isIn = true));
    while (!isIn && steps < 200) {
      steps += queue.tryDequeue() !== undefined;
      await sleep(1);
    }
    expect(isIn).toBe(true);
    await large;
  }
  queue.close();
  expect(await flooding).toBe("ERR_CLOSED");
}

/** Under `onLost`, workers split long items of mixed sizes into pieces, in a queue that is full by bytes. All finish. */
export async function jobsThatEnqueue({ name, Queue, args }, { seed, roots }) {
  const [queue, random] = [Queue.create({ type: "bytes", maxSize: 64, maxBytes: 2 ** 20 }), seededIntegers(seed)];
  const stop = supervise([queue], { onLost: expect.unreachable });
  const work = async (tools, { name, buffer }) => {
    const queue = tools[name].attach(buffer);
    let count = 0;
    const split = async ({ length }) => {
      count++;
      for (let left = length > 20_000 ? 3 : 0; left > 0; left--)
        await queue.enqueue(new Uint8Array(length >> 3), ...(queue.has ? [1] : []));
    };
    await queue.process(split, { concurrency: 64 });
    return count;
  };
  const working = together(spawn, 3, work, { name, buffer: queue.buffer });
  // Twelve are more than jobs may keep, and leave room for a piece.
  for (let left = roots; left > 0; left -= 12) {
    for (const _ of range(12)) await queue.enqueue(...args(new Uint8Array(68_000 + random(12_000))));
    await Promise.race([working, queue.idle()]);
  }
  queue.close();
  const counts = await working.finally(stop);
  expect([counts.reduce((sum, count) => sum + count), wordsInUse(queue)]).toEqual([4 * roots, 0]);
}

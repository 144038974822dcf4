// Runs on real threads that both the tests and the soak make.

import { unexplainedHistories } from "@heapworks/testing/linearizability";
import { range, seededIntegers } from "@heapworks/testing/random";
import { terminateWorkers, unlessStuck } from "@heapworks/testing/termination";
import { sharedWords, threadsOf, together, until } from "@heapworks/testing/threads";
import { expect } from "vitest";
import { wordsInUse } from "./internals";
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
  expect(wordsInUse(queue)).toBe(0);
}

import { supervise } from "@heapworks/shared-memory";
import { killUnderSupervision } from "@heapworks/testing/supervised-kills";
import { sharedWords, threadsOf } from "@heapworks/testing/threads";
import { expect } from "vitest";
import { IN_WORKERS, wordsInUse } from "./internals";
import { pageOf } from "./scenarios";

const spawn = threadsOf("@heapworks/concurrent", IN_WORKERS);
const textOf = (id) => `${id},`.repeat(1 + (id % 20));
const [TRIED, ADDED] = [1, 2];

/** No item is torn or repeated, and none is lost but those that a dead worker was taking. */
export async function queueKills({ name, create }, { count, seed }) {
  const queue = create({ type: "string", maxSize: 2 + (seed % 30), lockTimeout: 60_000 });
  const [sent, received] = [0, 1].map(() => new Uint8Array(new SharedArrayBuffer(2 ** 23)));
  const next = sharedWords();
  let mayBeLost = 0;
  await killUnderSupervision(spawn, supervise, {
    thing: queue,
    count,
    seed,
    data: { sent, received, next },
    work: `(tools, { buffer, sent, received, next, log }) => {
      const queue = tools.${name}.attach(buffer);
      const [textOf, { add }] = [${textOf}, Atomics];
      return (n) => {
        const size = queue.tryEnqueueMany && n % 3 === 0 ? 3 : 1;
        const ids = Array.from({ length: size }, () => add(next, 0, 1));
        for (const id of ids) sent[id] = ${TRIED};
        const [first] = ids.map(textOf);
        const added = size > 1 ? queue.tryEnqueueMany(ids.map(textOf)) : +queue.tryEnqueue(first, n % 5, n % 4 ? {} : { unique: "item" });
        ids.forEach((id, index) => (sent[id] = index < added ? ${ADDED} : 0));
        queue.tryUpdatePriority?.(first, n % 7);
        for (let left = n % 64 < 32 ? n % 2 : 3; left > 0; left--) {
          log[2] = 1;
          const text = queue.tryDequeue();
          if (text !== undefined && text !== textOf(parseInt(text))) throw new Error("torn: " + text);
          if (text !== undefined) add(received, parseInt(text), 1);
          log[2] = 0;
        }
      };
    }`,
    check: ({ wasTaking }) => {
      mayBeLost += wasTaking;
    },
  });
  const left = queue.toArray();
  expect([queue.size, left.map(() => queue.tryDequeue())]).toEqual([
    left.length,
    left.map((text) => textOf(Number.parseInt(text, 10))),
  ]);
  for (const text of left) received[Number.parseInt(text, 10)]++;
  let [items, lost, wrong] = [0, 0, 0];
  for (let id = 0; id < next[0]; id++) {
    items += received[id];
    lost += +(sent[id] === ADDED && received[id] === 0);
    wrong += +(received[id] > +(sent[id] > 0));
  }
  expect([wrong, next[0] < sent.length, items > count]).toEqual([0, true, true]);
  expect(lost).toBeLessThanOrEqual(mayBeLost);
  await queue.idle({ timeout: 5000 });
  return { items, "lost with the worker that was taking them": lost };
}

/**
 * Workers add items of every size to a store that grows, and start and end jobs, under `onLost`. Every item that was added
 * is finished, reported or left, and only a death in mid-step repeats one. All the room is free at the end.
 */
export async function jobKills({ name, Queue }, { count, seed }) {
  const queue = Queue.create({ maxSize: 2 + (seed % 30), maxBytes: 2 ** 20, lockTimeout: 60_000 });
  const [sent, received] = [0, 1].map(() => new Uint8Array(new SharedArrayBuffer(2 ** 23)));
  const next = sharedWords();
  const counts = { items: 0, reported: 0, repeated: 0, missed: 0, torn: 0 };
  const receive = (page) => {
    const id = Number.parseInt(page, 10);
    counts.torn += page !== pageOf(id) || sent[id] === 0;
    Atomics.add(received, id, 1);
  };
  const onLost = (page) => {
    counts.reported++;
    receive(page);
  };
  const stop = supervise([queue], { onLost });
  await killUnderSupervision(spawn, supervise, {
    thing: queue,
    count,
    seed,
    data: { sent, received, next },
    work: `(tools, { buffer, sent, received, next }) => {
      const [queue, pageOf, { add }, jobs] = [tools.${name}.attach(buffer), ${pageOf}, Atomics, []];
      return (n) => {
        const ids = Array.from({ length: queue.tryEnqueueMany && n % 3 === 0 ? 3 : 1 }, () => add(next, 0, 1));
        for (const id of ids) sent[id] = ${TRIED};
        const added = ids.length > 1 ? queue.tryEnqueueMany(ids.map(pageOf)) : +queue.tryEnqueue(pageOf(ids[0]), n % 5);
        ids.forEach((id, index) => (sent[id] = index < added ? ${ADDED} : 0));
        for (let left = n % 64 < 32 ? n % 2 : 3; left > 0; left--) {
          const job = tools.startJob(queue);
          if (typeof job === "object") jobs.push(job);
        }
        while (jobs.length > 3) {
          const job = jobs.shift();
          if (job.item !== pageOf(parseInt(job.item))) throw new Error("torn: " + job.item);
          add(received, parseInt(job.item), 1);
          tools.endJob(queue, job);
        }
      };
    }`,
    check: () => {},
  });
  // The last worker ends with jobs in hand too.
  queue.close();
  for await (const page of queue) receive(page);
  await queue.idle({ timeout: 60_000 }).finally(stop);
  for (let id = 0; id < next[0]; id++) {
    counts.items += received[id] > 0;
    counts.repeated += Math.max(received[id] - 1, 0);
    counts.missed += sent[id] === ADDED && received[id] === 0;
  }
  expect([counts.missed, counts.torn, wordsInUse(queue), counts.reported > count / 2, next[0] < sent.length]).toEqual([
    0,
    0,
    0,
    true,
    true,
  ]);
  expect(counts.repeated).toBeLessThanOrEqual(count);
  return counts;
}

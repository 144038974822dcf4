import { supervise } from "@heapworks/shared-memory";
import { killUnderSupervision } from "@heapworks/tooling/supervised-kills";
import { sharedWords, threadsOf } from "@heapworks/tooling/threads";
import { expect } from "vitest";

const spawn = threadsOf("@heapworks/concurrent");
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

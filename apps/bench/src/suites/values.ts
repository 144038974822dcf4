// Objects go from a worker to the main thread, through a queue with no type or by postMessage.

import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import type { Case, Gauge, Race, Trial } from "../case.js";
import { spelled } from "../inputs.js";
import { blocking, piped, posted } from "../pipes.js";
import { spreadOf } from "../statistics.js";
import { supervised } from "../supervised.js";
import { PAYLOAD_BATCH, PAYLOADS, type Payload } from "./payloads.js";

const idOf = ({ id }: Payload): number => id;
const sumOfIds = (batch: Payload[]): number => batch.reduce((sum, { id }) => sum + id, 0);

function race(work: string, ours: string, trial: () => Trial, peer: string, peerTrial: () => Trial): Race {
  const comparisons = [{ ours, peers: [peer] }];
  return { name: `Values: ${work}`, ownProcesses: true, contenders: { [ours]: trial, [peer]: peerTrial }, comparisons };
}

function singly(name: string): Race {
  const { words, count, maxSize } = PAYLOADS[name];
  const ours = (): Trial => blocking(`send ${name}`, supervised(SharedQueue.create<Payload>({ maxSize })), idOf, count);
  return race(words, "SharedQueue", ours, "postMessage", () => posted(`post ${name}`, idOf, count));
}

function inBatches(name: string): Race {
  const { words, count, maxSize } = PAYLOADS[name];
  const ours = (): Trial => {
    const queue = supervised(SharedQueue.create<Payload>({ maxSize }));
    const consume = async (left: number): Promise<number> => {
      let sum = 0;
      while (left > 0) {
        const batch = await queue.dequeueMany(PAYLOAD_BATCH);
        sum += sumOfIds(batch);
        left -= batch.length;
      }
      return sum;
    };
    return piped(`sendBatches ${name}`, queue.buffer, consume, count);
  };
  const peer = (): Trial => posted(`postBatches ${name}`, sumOfIds, count, PAYLOAD_BATCH);
  return race(`${words}, in batches of ${PAYLOAD_BATCH}`, "SharedQueue", ours, "postMessage in batches", peer);
}

function ranked(): Race {
  const { words, count, maxSize } = PAYLOADS.job;
  const ours = (): Trial =>
    blocking("sendRanked job", supervised(SharedPriorityQueue.create<Payload>({ maxSize })), idOf, count);
  return race(`${words}; only ours orders by priority`, "SharedPriorityQueue", ours, "postMessage", () =>
    posted("post job", idOf, count),
  );
}

const footprint: Gauge = {
  name: "Memory: SharedQueue of maxSize 1,000, after pages of up to 300 kB have passed one at a time",
  unit: "kB",
  measure: () => {
    const queue = SharedQueue.create<string>({ type: "string", maxSize: 1000, maxItemBytes: 310_000 });
    for (let id = 0; id < 3000; id++) {
      queue.enqueueSync("x".repeat((id * 7919) % 300_000));
      queue.dequeueSync();
    }
    return queue.buffer.byteLength / 1000;
  },
};

/** Each item that leaves makes room for one more, and the next is refused. */
function fullByBytes(kind: "SharedQueue" | "SharedPriorityQueue", held: number): Gauge {
  const measure = (): number => {
    const options = { type: "bytes", maxSize: 2 * held, maxBytes: 4100 * held } as const;
    const queue = kind === "SharedQueue" ? SharedQueue.create(options) : SharedPriorityQueue.create(options);
    const item = new Uint8Array(3000);
    let added = 0;
    const topUp = (): void => {
      while (queue.tryEnqueue(item, (added * 7919) % 1000)) added++;
    };
    topUp();
    const times = Array.from({ length: 9 }, () => {
      const [started, before] = [performance.now(), added];
      while (performance.now() - started < 100) {
        queue.tryDequeue();
        topUp();
      }
      return (1000 * (performance.now() - started)) / (added - before);
    });
    return spreadOf(times).median;
  };
  return { name: `Full by bytes: ${kind}, one item of 3 kB with ${spelled(held)} held`, unit: "microseconds", measure };
}

export function valueCases(): Case[] {
  const full = (["SharedQueue", "SharedPriorityQueue"] as const).flatMap((kind) =>
    [1e4, 1e5].map((held) => fullByBytes(kind, held)),
  );
  return [...Object.keys(PAYLOADS).map(singly), inBatches("job"), inBatches("order"), ranked(), footprint, ...full];
}

// What programs send between threads, and the producers that send it. Each makes a new value, whose `id` is its number.
import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import type { Job } from "../job.js";

export const PAYLOAD_BATCH = 250;

export interface Payload {
  id: number;
}

const LINE = "PUT /v1/carts/4711/items?currency=EUR answered from the regional cache after one retry";
/** Parsing makes it one flat string, as text from a file or a socket is. */
const BODY: string = JSON.parse(
  JSON.stringify("<li>A line of a page, with <a href='/next'>a link</a>.</li>\n".repeat(850)),
);
const BYTES: Uint8Array = Uint8Array.from({ length: 16_384 }, (_, index) => index);

export const PAYLOADS: Record<string, { words: string; count: number; maxSize: number; make(id: number): Payload }> = {
  job: {
    words: "a job of three fields",
    count: 100_000,
    maxSize: 1024,
    make: (id) => ({ id, kind: "resize", score: id + 0.5 }),
  },
  log: {
    words: "a log record of eight fields",
    count: 50_000,
    maxSize: 1024,
    make: (id) => ({
      id,
      level: 30,
      time: 1.7e12 + id,
      host: "api-11",
      msg: LINE,
      status: 200,
      ms: id / 7,
      cached: id % 2 === 0,
    }),
  },
  order: {
    words: "an order of eight nested objects",
    count: 20_000,
    maxSize: 1024,
    make: (id) => ({
      id,
      state: "paid",
      customer: { name: "Example Company", country: "SE", tier: 2 },
      lines: [1, 2, 3, 4, 5, 6].map((count) => ({ sku: "SKU-20931", count, price: 4.95 + count, gift: false })),
      tags: ["app", "repeat"],
      note: null,
    }),
  },
  page: {
    words: "a page of 50 kB",
    count: 3000,
    maxSize: 64,
    make: (id) => ({ id, url: "https://example.com/articles/2026/threads", body: BODY }),
  },
  chunk: { words: "a chunk of 16 kB, copied", count: 5000, maxSize: 64, make: (id) => ({ id, data: BYTES }) },
};

export const priorityOf = (id: number): number => Math.imul(id, 0x9e3779b1) >>> 8;

function jobsOf(make: (id: number) => Payload): Record<string, Job> {
  const batchFrom = (first: number): Payload[] =>
    Array.from({ length: PAYLOAD_BATCH }, (_, index) => make(first + index));
  return {
    post: (_, port) => (count) => {
      for (let id = 0; id < count; id++) port.postMessage(make(id));
    },
    postBatches: (_, port) => (count) => {
      for (let id = 0; id < count; id += PAYLOAD_BATCH) port.postMessage(batchFrom(id));
    },
    send: (buffer) => {
      const queue = SharedQueue.attach<Payload>(buffer);
      return (count) => {
        for (let id = 0; id < count; id++) queue.enqueueSync(make(id));
      };
    },
    sendBatches: (buffer) => {
      const queue = SharedQueue.attach<Payload>(buffer);
      return (count) => {
        for (let id = 0; id < count; id += PAYLOAD_BATCH) {
          const batch = batchFrom(id);
          // When the queue is full, it waits with one item.
          for (
            let done = queue.tryEnqueueMany(batch);
            done < batch.length;
            done += queue.tryEnqueueMany(batch.slice(done))
          )
            queue.enqueueSync(batch[done++]);
        }
      };
    },
    sendRanked: (buffer) => {
      const queue = SharedPriorityQueue.attach<Payload>(buffer);
      return (count) => {
        for (let id = 0; id < count; id++) queue.enqueueSync(make(id), priorityOf(id));
      };
    },
  };
}

/** Each is named for its way and its payload, as in "send job". */
export const PAYLOAD_JOBS: Record<string, Job> = Object.fromEntries(
  Object.entries(PAYLOADS).flatMap(([name, { make }]) =>
    Object.entries(jobsOf(make)).map(([way, job]) => [`${way} ${name}`, job]),
  ),
);

// Items go from a worker to the main thread, or between two tasks.

import { EventEmitter, on } from "node:events";
import { AsyncQueue, SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { pushable } from "it-pushable";
import { RingBuffer } from "ringbuf.js";
import TinyQueue from "tinyqueue";
import type { Case, Gauge, Race, Trial } from "../case.js";
import { blocking, COUNT, piped, posted } from "../pipes.js";
import { spreadOf } from "../statistics.js";
import { supervised } from "../supervised.js";
import { BATCH, type Message } from "./queue-jobs.js";

const MAX_SIZE = 4096;

const numberQueue = (): SharedQueue<number> => supervised(SharedQueue.create({ type: "float64", maxSize: MAX_SIZE }));

function throughRing(job: string, length: number, count: number): Trial {
  const buffer = RingBuffer.getStorageForCapacity(MAX_SIZE, Float64Array);
  const ring = new RingBuffer(buffer, Float64Array);
  const batch = new Float64Array(length);
  const consume = (left: number): number => {
    let sum = 0;
    while (left > 0) {
      const got = ring.pop(batch, length);
      for (let i = 0; i < got; i++) sum += batch[i];
      left -= got;
    }
    return sum;
  };
  return piped(job, buffer, consume, count);
}

async function sumOf<T>(items: AsyncIterable<T>, count: number, read: (item: T) => number): Promise<number> {
  let sum = 0;
  for await (const item of items) {
    sum += read(item);
    if (--count === 0) break;
  }
  return sum;
}

const itself = (value: number): number => value;
const scoreOf = (message: Message): number => message.id + message.kind.length + message.score;

function totalOf(batch: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < batch.length; i++) sum += batch[i];
  return sum;
}

const IN_BATCHES = `postMessage in batches of ${BATCH}`;

const singles: Race = {
  name: "Threads: numbers, one at a time",
  ownProcesses: true,
  contenders: {
    // Both sides spin, as they must with ringbuf.js.
    "SharedQueue, spinning": () => {
      const queue = numberQueue();
      return piped("spinNumbers", queue.buffer, (left) => {
        let sum = 0;
        while (left > 0) {
          const item = queue.tryDequeue();
          if (item === undefined) continue;
          sum += item;
          left--;
        }
        return sum;
      });
    },
    "SharedQueue, blocking": () => blocking("sendNumbers", numberQueue(), itself),
    "SharedQueue, for await": () => {
      const queue = numberQueue();
      return piped("sendNumbers", queue.buffer, (count) => sumOf(queue, count, itself));
    },
    postMessage: () => posted("postNumbers", itself),
    "ringbuf.js": () => throughRing("ringNumbers", 1, COUNT),
  },
  comparisons: [
    { ours: "SharedQueue, for await", peers: ["postMessage"] },
    { ours: "SharedQueue, blocking", peers: ["postMessage"] },
    { ours: "SharedQueue, spinning", peers: ["ringbuf.js"] },
  ],
};

const batches: Race = {
  name: `Threads: numbers in batches of ${BATCH}; all but postMessage spin while they wait`,
  ownProcesses: true,
  contenders: {
    "SharedQueue, tryDequeueInto": () => {
      const queue = numberQueue();
      const batch = new Float64Array(BATCH);
      const consume = (left: number): number => {
        let sum = 0;
        while (left > 0) {
          const got = queue.tryDequeueInto(batch);
          for (let i = 0; i < got; i++) sum += batch[i];
          left -= got;
        }
        return sum;
      };
      return piped("sendBatches", queue.buffer, consume, 16 * COUNT);
    },
    postMessage: () => posted("postNumberBatches", totalOf, 16 * COUNT, BATCH),
    "ringbuf.js": () => throughRing("ringBatches", BATCH, 16 * COUNT),
  },
  comparisons: [
    { ours: "SharedQueue, tryDequeueInto", peers: ["postMessage"] },
    { ours: "SharedQueue, tryDequeueInto", peers: ["ringbuf.js"] },
  ],
};

const objects: Race = {
  name: "Threads: small objects",
  ownProcesses: true,
  contenders: {
    "SharedQueue, blocking": () =>
      blocking("sendObjects", supervised(SharedQueue.create<Message>({ type: "json", maxSize: MAX_SIZE })), scoreOf),
    postMessage: () => posted("postObjects", scoreOf),
    [IN_BATCHES]: () =>
      posted<Message[]>(
        "postObjectBatches",
        (batch) => batch.reduce((sum, each) => sum + scoreOf(each), 0),
        COUNT,
        BATCH,
      ),
  },
  comparisons: ["postMessage", IN_BATCHES].map((peer) => ({ ours: "SharedQueue, blocking", peers: [peer] })),
};

/**
 * multithreading's channel runs out of room at a larger capacity. It gives an object as a view that later sends may
 * overwrite, so this checksum only counts messages.
 */
const channels: Race = {
  name: "Threads: small objects, through a channel with room for 64",
  ownProcesses: true,
  contenders: {
    SharedQueue: () => {
      const queue = supervised(SharedQueue.create<Message>({ type: "json", maxSize: 64 }));
      return piped("sendObjects", queue.buffer, (count) => sumOf(queue, count, () => 1), COUNT / 8);
    },
    multithreading: async () => {
      const { channel, move, spawn } = await import("multithreading");
      const run = (): Promise<number> => {
        const [sender, receiver] = channel<Message>(64);
        spawn(move(sender, COUNT / 8), async (sender, count) => {
          for (let id = 0; id < count; id++) sender.blockingSend({ id, kind: "resize", score: id + 0.5 });
        });
        return sumOf(receiver, COUNT / 8, () => 1);
      };
      return { operations: COUNT / 8, run };
    },
  },
  comparisons: [{ ours: "SharedQueue", peers: ["multithreading"] }],
};

const prioritised: Race = {
  name: "Threads: integers by priority; the peers put theirs through tinyqueue",
  ownProcesses: true,
  contenders: {
    "SharedPriorityQueue, blocking": () =>
      blocking("sendEntries", supervised(SharedPriorityQueue.create({ type: "int32", maxSize: MAX_SIZE })), itself),
    // Each entry leaves as soon as it has come, which is the least that its heap can cost.
    postMessage: () => {
      const heap = new TinyQueue<[number, number]>([], (a, b) => a[1] - b[1]);
      return posted<[number, number]>("postEntries", (entry) => {
        heap.push(entry);
        return heap.pop()?.[0] ?? NaN;
      });
    },
    [IN_BATCHES]: () => {
      const heap = new TinyQueue<[number, number]>([], (a, b) => a[1] - b[1]);
      const read = (batch: Int32Array): number => {
        for (let i = 0; i < batch.length; i += 2) heap.push([batch[i], batch[i + 1]]);
        let sum = 0;
        while (heap.length > 0) sum += heap.pop()?.[0] ?? NaN;
        return sum;
      };
      return posted("postEntryBatches", read, COUNT, BATCH);
    },
  },
  comparisons: ["postMessage", IN_BATCHES].map((peer) => ({ ours: "SharedPriorityQueue, blocking", peers: [peer] })),
};

type Channel = [items: AsyncIterable<number | number[]>, send: (item: number) => void];

/** The producer sends `burst` items, then waits until the consumer has had them. */
function betweenTasks(burst: number, open: () => Channel): Trial {
  const run = (): Promise<number> => {
    const [items, send] = open();
    let sent = 0;
    const produce = (): void => {
      for (let i = 0; i < burst; i++) send(sent++);
    };
    const ready = Promise.resolve();
    ready.then(produce);
    return sumOf(items, COUNT, (item) => {
      const value = typeof item === "number" ? item : item[0];
      if (value === sent - 1) ready.then(produce);
      return value;
    });
  };
  return { operations: COUNT, run };
}

const CHANNELS: Record<string, () => Channel> = {
  AsyncQueue: () => {
    const queue = new AsyncQueue<number>();
    return [queue, (item) => queue.tryEnqueue(item)];
  },
  "it-pushable": () => {
    const source = pushable<number>({ objectMode: true });
    return [source, (item) => source.push(item)];
  },
  "events.on": () => {
    const emitter = new EventEmitter();
    return [on(emitter, "item"), (item) => emitter.emit("item", item)];
  },
};

function tasks(burst: number): Race {
  return {
    name: `Tasks: a producer and a for await loop, ${burst} at a time`,
    contenders: Object.fromEntries(
      Object.entries(CHANNELS).map(([name, open]) => [name, () => betweenTasks(burst, open)]),
    ),
    comparisons: [{ ours: "AsyncQueue", peers: ["it-pushable", "events.on"] }],
  };
}

function wakeUp(form: "dequeue" | "dequeueSync" | "postMessage"): Gauge {
  const measure = async (): Promise<number> => {
    const delays: number[] = [];
    const note = (sent: number): number => delays.push((Number(process.hrtime.bigint()) - sent) / 1000);
    const queue = numberQueue();
    const consume = async (count: number): Promise<number> => {
      while (delays.length < count) note(form === "dequeue" ? await queue.dequeue() : queue.dequeueSync());
      return count;
    };
    await (form === "postMessage"
      ? posted("sendTimes", note, 500)
      : piped("sendTimes", queue.buffer, consume, 500)
    ).run(0);
    return spreadOf(delays).median;
  };
  return { name: `Waking an idle thread: ${form}`, unit: "microseconds, median", measure };
}

export function queueCases(): Case[] {
  return [
    singles,
    batches,
    objects,
    // multithreading does not load on Node 20.
    ...(Number.parseInt(process.versions.node, 10) >= 24 ? [channels] : []),
    prioritised,
    tasks(1),
    tasks(64),
    wakeUp("dequeueSync"),
    wakeUp("dequeue"),
    wakeUp("postMessage"),
  ];
}

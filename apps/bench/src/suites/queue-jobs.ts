// The producers of the queue races.
import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { RingBuffer } from "ringbuf.js";
import type { Job } from "../job.js";
import { priorityOf } from "./payloads.js";

export const BATCH = 256;

export interface Message {
  id: number;
  kind: string;
  score: number;
}

const message = (id: number): Message => ({ id, kind: "resize", score: id + 0.5 });

function fillBatch(batch: Float64Array, from: number): void {
  for (let i = 0; i < BATCH; i++) batch[i] = from + i + 0.5;
}

export const QUEUE_JOBS: Record<string, Job> = {
  postNumbers: (_, port) => (count) => {
    for (let i = 0; i < count; i++) port.postMessage(i + 0.5);
  },
  postObjects: (_, port) => (count) => {
    for (let i = 0; i < count; i++) port.postMessage(message(i));
  },
  postEntries: (_, port) => (count) => {
    for (let i = 0; i < count; i++) port.postMessage([i, priorityOf(i)]);
  },
  postNumberBatches: (_, port) => (count) => {
    const batch = new Float64Array(BATCH);
    for (let sent = 0; sent < count; sent += BATCH) {
      fillBatch(batch, sent);
      port.postMessage(batch);
    }
  },
  postObjectBatches: (_, port) => (count) => {
    for (let sent = 0; sent < count; sent += BATCH)
      port.postMessage(Array.from({ length: BATCH }, (_, i) => message(sent + i)));
  },
  postEntryBatches: (_, port) => (count) => {
    const batch = new Int32Array(2 * BATCH);
    for (let sent = 0; sent < count; sent += BATCH) {
      for (let i = 0; i < BATCH; i++) {
        batch[2 * i] = sent + i;
        batch[2 * i + 1] = priorityOf(sent + i);
      }
      port.postMessage(batch);
    }
  },
  spinNumbers: (buffer) => {
    const queue = SharedQueue.attach<number>(buffer);
    return (count) => {
      for (let i = 0; i < count; ) if (queue.tryEnqueue(i + 0.5)) i++;
    };
  },
  sendNumbers: (buffer) => {
    const queue = SharedQueue.attach<number>(buffer);
    return (count) => {
      for (let i = 0; i < count; i++) queue.enqueueSync(i + 0.5);
    };
  },
  sendObjects: (buffer) => {
    const queue = SharedQueue.attach<Message>(buffer);
    return (count) => {
      for (let i = 0; i < count; i++) queue.enqueueSync(message(i));
    };
  },
  sendEntries: (buffer) => {
    const queue = SharedPriorityQueue.attach<number>(buffer);
    return (count) => {
      for (let i = 0; i < count; i++) queue.enqueueSync(i, priorityOf(i));
    };
  },
  sendBatches: (buffer) => {
    const queue = SharedQueue.attach<number>(buffer);
    const batch = new Float64Array(BATCH);
    return (count) => {
      for (let sent = 0; sent < count; sent += BATCH) {
        fillBatch(batch, sent);
        for (let done = 0; done < BATCH; ) done += queue.tryEnqueueMany(done ? batch.subarray(done) : batch);
      }
    };
  },
  ringNumbers: (buffer) => {
    const ring = new RingBuffer(buffer, Float64Array);
    const one = new Float64Array(1);
    return (count) => {
      for (let i = 0; i < count; i += ring.push(one, 1)) one[0] = i + 0.5;
    };
  },
  ringBatches: (buffer) => {
    const ring = new RingBuffer(buffer, Float64Array);
    const batch = new Float64Array(BATCH);
    return (count) => {
      for (let sent = 0; sent < count; sent += BATCH) {
        fillBatch(batch, sent);
        for (let done = 0; done < BATCH; ) done += ring.push(batch, BATCH - done, done);
      }
    };
  },
  /** Sends the time, on a clock that threads share, whenever the consumer has had 2 ms to fall asleep. */
  sendTimes: (buffer, port) => {
    const queue = buffer && SharedQueue.attach<number>(buffer);
    const pillow = new Int32Array(new SharedArrayBuffer(4));
    return (count) => {
      for (let i = 0; i < count; i++) {
        Atomics.wait(pillow, 0, 0, 2);
        const now = Number(process.hrtime.bigint());
        if (queue) queue.enqueueSync(now);
        else port.postMessage(now);
      }
    };
  },
};

// Values with no type, in the shared queues.
import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { ANYTHING, cloneContract } from "@heapworks/testing/clone-contract";
import { cloneSamples, describeValue } from "@heapworks/testing/clone-samples";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { encoderOf } from "./internals";

describe.each([SharedQueue, SharedPriorityQueue])("$name", (Queue) => {
  function open() {
    const queue = Queue.create({ maxSize: 4 });
    const other = Queue.attach(queue.buffer);
    const rank = Queue === SharedQueue ? [] : [0];
    return {
      put: (value) => queue.enqueueSync(value, ...rank),
      get: () => other.dequeueSync(),
      handle: queue,
      attachAs: (type) => Queue.attach(queue.buffer, { type }),
    };
  }
  cloneContract({ open, root: "item" });
});

test("equal values have equal bytes, whatever each handle encoded before, and with or without Node's Buffer", () => {
  const queue = SharedPriorityQueue.create({ maxSize: 2000 });
  const otherNaN = new Float64Array(Int32Array.of(1, -1).buffer)[0];
  const values = () => [...cloneSamples(), ...fc.sample(ANYTHING, { seed: 1, numRuns: 300 })];
  for (const [priority, value] of values().entries()) queue.tryEnqueue(value, priority);
  onTestFinished(() => vi.unstubAllGlobals());
  for (const names of [[], ["Buffer"], ["Buffer", "TextEncoder", "TextDecoder"]]) {
    for (const name of names) vi.stubGlobal(name, undefined);
    const other = SharedPriorityQueue.attach(queue.buffer);
    const missing = [...values().reverse(), otherNaN].filter((value) => !other.has(value));
    const listed = other.toArray();
    vi.unstubAllGlobals();
    expect([missing, describeValue(listed)]).toEqual([[], describeValue(structuredClone(values()))]);
  }
  expect([{ a: 1 }, { a: 1 }, { a: 1n }].map((item) => queue.tryEnqueue(item, 0, { unique: "item" }))).toEqual([
    true,
    false,
    true,
  ]);
});

test("a handle gives up the staging memory of a huge item", () => {
  const queue = SharedQueue.create({ maxSize: 1 });
  for (const length of [2e7, 1, 1])
    expect(queue.tryEnqueue(new Uint8Array(length)) && queue.tryDequeue().length).toBe(length);
  expect(encoderOf(queue).words.byteLength).toBeLessThan(1000);
});

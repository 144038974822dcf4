// Each size that the guides state, over a sweep of options.
import assert from "node:assert/strict";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { startJob, watchJobs } from "./internals";
import { SHARED } from "./subjects";

const [KIB, MIB] = [2 ** 10, 2 ** 20];
const MAX_SIZES = [1, 8, 100, 257, 400, 1025, 5000, 70_000];
const sweep = (...lists) => lists.reduce((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);

describe.each(SHARED)("$name", ({ Queue, args }) => {
  const add = (queue, length) => queue.tryEnqueue(...args(new Uint8Array(length)));

  test("starts with at most 600 bytes for each of maxSize, and 600 kB", () => {
    for (const [maxSize, type, maxItemBytes, maxBytes] of sweep(
      MAX_SIZES,
      [undefined, "json", "float64"],
      [undefined, 284, 5000],
      [undefined, 64 * MIB],
    )) {
      const { byteLength } = Queue.create({ type, maxSize, maxItemBytes, maxBytes }).buffer;
      assert(byteLength <= 600 * maxSize + 600_000, `${[byteLength, maxSize, type, maxItemBytes, maxBytes]}`);
    }
  });

  test("by default may grow to 256 MiB, or to twice its first size", () => {
    for (const maxSize of [...MAX_SIZES, 1e6]) {
      const { byteLength, maxByteLength } = Queue.create({ maxSize }).buffer;
      expect(maxByteLength / Math.max(256 * MIB, 2 * byteLength)).toBeCloseTo(1, 3);
    }
  });

  test.each([300, 1000, 20_000])("grows by at most twice the peak of items of %i bytes, and 300 each", (length) => {
    for (const held of [...range(30, 1), 100, 700, 1900]) {
      const [queue, random] = [Queue.create({ maxSize: 2048 }), seededIntegers(held)];
      const first = queue.buffer.byteLength;
      for (const _ of range(4 * held)) {
        if (queue.size === held) queue.tryDequeue();
        queue.tryEnqueue(new Uint8Array(length), ...(queue.has ? [random(99)] : []));
      }
      expect(queue.buffer.byteLength - first).toBeLessThanOrEqual(17_000 + 2 * held * (length + 300));
    }
  });

  test("takes the maxBytes that a refusal advises, and then an item of a quarter of it", () => {
    for (const [maxSize, maxBytes, type] of sweep(MAX_SIZES, [1, 5000, 12_000], [undefined, "bytes", "int32"])) {
      const create = (bytes) => Queue.create({ type, maxSize, maxBytes: bytes });
      expect(() => create(maxBytes)).toThrow(coded("ERR_TOO_LARGE", /maxBytes must be \d+ or more/));
      let advice: number;
      try {
        create(maxBytes);
      } catch ({ message }) {
        advice = Number(/\d+(?= or more)/.exec(message)[0]);
      }
      for (const bytes of range(40).map((step) => Math.floor(advice * (1 + step / 20)))) {
        const queue = create(bytes);
        assert(type !== "bytes" || add(queue, Math.floor(bytes / 4)));
      }
    }
  });

  test("with a limit on items, holds maxSize of the largest beside 16 as jobs", () => {
    for (const [maxSize, maxItemBytes] of [...sweep([1, 8, 300, 2000], [300, KIB, 30_000]), [2, 4 * MIB]]) {
      const queue = Queue.create({ type: "bytes", maxSize, maxItemBytes });
      watchJobs(queue, expect.unreachable);
      assert(
        range(16).every(() => add(queue, maxItemBytes) && startJob(queue).item),
        `${[maxSize, maxItemBytes]}`,
      );
      assert(range(maxSize).every(() => add(queue, maxItemBytes)));
    }
  });

  test("keeps a quarter of any maxBytes for the queue, however many jobs run", () => {
    for (const [maxSize, maxBytes] of sweep([8, 300, 1025, 5000], [MIB, 1.7 * MIB, 8 * MIB].map(Math.floor))) {
      const [queue, length] = [Queue.create({ type: "bytes", maxSize, maxBytes }), Math.floor(maxBytes / 64)];
      watchJobs(queue, expect.unreachable);
      let jobs = 0;
      while (add(queue, length) && startJob(queue).item) jobs++;
      queue.clear();
      assert(jobs > 1 && add(queue, Math.floor(maxBytes / 4)), `${[maxSize, maxBytes, jobs]}`);
    }
  });
});

// Items that are too long for a cell, and the memory that they take.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { SharedQueue } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { encoderOf, holdStoreLock, wordsInUse } from "./internals";
import { longStress } from "./scenarios";
import { isPending, SHARED } from "./subjects";

const MIB = 2 ** 20;
const textOf = (id, length) => "".padEnd(length, `${id},`);

describe.each(SHARED)("$name", (subject) => {
  const { Queue, args } = subject;
  const create = (options) => Queue.create({ maxSize: 64, ...options });
  const fill = (queue, item) => range(queue.maxSize).filter(() => queue.tryEnqueue(...args(item))).length;

  test.each([undefined, "string"])("follows an array through items of every size, as %s", (type) => {
    const random = seededIntegers(1);
    const first = create({ type, maxSize: 40, maxBytes: 300_000 });
    const handles = [first, Queue.attach(first.buffer)];
    const model = [];
    const met = { fullOfBytes: 0, fullOfItems: 0 };
    for (const step of range(8000)) {
      const queue = handles[random(2)];
      if (random(100) < (step % 1000 < 500 ? 65 : 35)) {
        const [text, priority] = [
          textOf(step, random([200, 600, 5000, 60_000][random(step % 2000 < 1000 ? 4 : 2)])),
          queue.has ? random(9) : 0,
        ];
        if (queue.has ? queue.tryEnqueue(text, priority) : queue.tryEnqueue(text)) {
          model.splice(model.findLastIndex(([, other]) => other <= priority) + 1, 0, [text, priority]);
        } else if (model.length === 40) met.fullOfItems++;
        else {
          // It is full only when most of the bytes are in use.
          assert(model.reduce((sum, [held]) => sum + held.length, text.length) > 200_000);
          met.fullOfBytes++;
        }
      } else assert.equal(queue.tryDequeue(), model.shift()?.[0]);
      if (step % 500 === 0)
        assert.deepEqual(
          queue.toArray(),
          model.map(([text]) => text),
        );
    }
    first.clear();
    expect([met.fullOfBytes > 50, met.fullOfItems > 50, wordsInUse(first)]).toEqual([true, true, 0]);
    expect(first.buffer.byteLength).toBeLessThanOrEqual(300_000);
  });

  test("takes a few MB for pages that pass one at a time, whatever the limits allow", () => {
    for (const [maxSize, most] of [
      [1000, 2e6],
      [10_000, 6e6],
    ]) {
      const queue = create({ type: "string", maxSize, maxItemBytes: 310_000 });
      for (const id of range(1100)) {
        const text = textOf(id, (id * 7919) % 300_000);
        assert(queue.tryEnqueue(...args(text)) && queue.tryDequeue() === text);
      }
      expect(queue.buffer.byteLength).toBeLessThan(most);
    }
  });

  test.each([1025, 10_000, 100_000])("starts with under 450 bytes for each of a maxSize of %i", (maxSize) => {
    expect(create({ maxSize }).buffer.byteLength / maxSize).toBeLessThan(450);
  });

  test("reuses the room of small items for large ones, and stays under twice its peak", () => {
    const queue = create({ maxSize: 4096 });
    const empty = queue.buffer.byteLength;
    for (const length of [1000, 1e6, 4000, 250_000, 4e6, 1000]) {
      for (const _ of range(4e6 / length)) assert(queue.tryEnqueue(...args(new Uint8Array(length))));
      queue.clear();
    }
    expect(queue.buffer.byteLength - empty).toBeLessThan(2 * 4.2e6);
  });

  test.each([300, 1024, 5000])(
    "always holds maxSize items of a limit of %i, however its room was cut up",
    (maxItemBytes) => {
      const [queue, random] = [create({ type: "bytes", maxSize: 300, maxItemBytes }), seededIntegers(2)];
      for (const step of range(12_000)) {
        const item = new Uint8Array(step % 4000 < 3000 ? random(maxItemBytes) : maxItemBytes);
        if (queue.size === 300) queue.tryDequeue();
        assert(queue.has ? queue.tryEnqueue(item, random(1000)) : queue.tryEnqueue(item));
      }
      expect(queue.size).toBe(300);
    },
  );

  test.each([
    [4, 32_768],
    [500, 100_000],
    [2000, MIB],
  ])(
    "at a maxSize of %i, a quarter of %i bytes gets into an empty queue, and so does the largest that is not refused",
    (maxSize, maxBytes) => {
      const [queue, random] = [create({ type: "bytes", maxSize, maxBytes }), seededIntegers(4)];
      const refusal = (() => {
        try {
          queue.tryEnqueue(...args(new Uint8Array(maxBytes)));
        } catch (error) {
          return error;
        }
      })();
      expect(refusal).toEqual(coded("ERR_TOO_LARGE", /raise maxBytes/));
      const largest = Number(/limit is (\d+)/.exec(refusal.message)[1]);
      for (const length of range(20).map((round) => (round % 2 ? largest : maxBytes / 4))) {
        fill(queue, new Uint8Array(random(maxBytes / 8)));
        queue.clear();
        assert(queue.tryEnqueue(...args(new Uint8Array(length))) && queue.tryDequeue().length === length);
      }
      expect(queue.buffer.byteLength).toBeLessThanOrEqual(maxBytes);
    },
  );

  test("by default, takes an item of 64 MiB with no type, and of 1,024 bytes with one", () => {
    const queue = create();
    expect(queue.tryEnqueue(...args(new Uint8Array(64 * MIB))) && queue.tryDequeue().length).toBe(64 * MIB);
    for (const [options, length] of [
      [{ type: "string" }, 1025],
      [{ maxItemBytes: 5000 }, 5001],
      [{ type: "string", maxItemBytes: 9, maxBytes: MIB }, 10],
    ])
      expect(() => create(options).tryEnqueue(...args("x".repeat(length)))).toThrow(
        coded("ERR_TOO_LARGE", /raise maxItemBytes/),
      );
  });

  test("refuses a maxBytes that is no count, or too small for maxSize", () => {
    for (const maxBytes of [0, 1.5, "1", NaN])
      expect(() => create({ maxBytes })).toThrow(coded("ERR_INVALID_ARGUMENT"));
    for (const options of [{ maxBytes: 2 ** 31 }, { maxBytes: 4096 }, { type: "int32", maxSize: MIB, maxBytes: MIB }])
      expect(() => create(options)).toThrow(coded("ERR_TOO_LARGE", /maxBytes/));
  });

  test("an enqueue waits for bytes as it does for a place, and a close or a timeout ends that", async () => {
    const [queue, item] = [create({ maxBytes: MIB }), new Uint8Array(MIB / 4)];
    expect([fill(queue, item), queue.tryEnqueue(...args("short"))]).toEqual([3, true]);
    expect(() => queue.enqueueSync(...args(item, { timeout: 1 }))).toThrow(coded("ERR_TIMEOUT"));
    const [waiting, last] = [queue.enqueue(...args(item)), queue.enqueue(...args(item))];
    expect(await isPending(queue, waiting)).toBe(true);
    Queue.attach(queue.buffer).tryDequeue();
    await waiting;
    queue.close();
    await expect(last).rejects.toThrow(coded("ERR_CLOSED"));
    expect(queue.size).toBe(4);
  });

  test("a long item that waits is not copied again until there may be room", async () => {
    const [queue, item] = [create({ maxBytes: MIB }), new Uint8Array(MIB / 4)];
    fill(queue, item);
    const load = vi.spyOn(encoderOf(queue), "load");
    await expect(queue.enqueue(...args(item, { timeout: 5 }))).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect(load).not.toHaveBeenCalled();
  });

  test("short items and consumers pass a thread that has stopped with the store's lock", async () => {
    const [queue, long] = [create({ lockTimeout: 5 }), textOf(1, 9999)];
    queue.tryEnqueue(...args(long));
    holdStoreLock(Queue.attach(queue.buffer));
    expect(() => queue.tryEnqueue(...args(long))).toThrow(coded("ERR_LOCK_TIMEOUT"));
    await expect(queue.enqueue(...args(long))).rejects.toThrow(coded("ERR_LOCK_TIMEOUT"));
    expect([queue.tryEnqueue(...args(1)), queue.tryDequeue(), queue.tryDequeue()]).toEqual([true, long, 1]);
  });

  test("growth that the engine refuses is a coded error, and changes nothing", () => {
    const queue = create();
    queue.tryEnqueue(...args(textOf(1, 999)));
    const used = wordsInUse(queue);
    const grow = vi.spyOn(SharedArrayBuffer.prototype, "grow").mockImplementation(() => JSON.parse("{"));
    onTestFinished(() => grow.mockRestore());
    expect(() => queue.tryEnqueue(...args(textOf(2, MIB)))).toThrow(coded("ERR_OUT_OF_MEMORY"));
    grow.mockRestore();
    expect([wordsInUse(queue), queue.tryEnqueue(...args(textOf(2, MIB))), queue.size]).toEqual([used, true, 2]);
  });

  test("works where a buffer cannot grow", () => {
    const { prototype } = SharedArrayBuffer;
    const grow = Object.getOwnPropertyDescriptor(prototype, "grow");
    delete prototype.grow;
    onTestFinished(() => Object.defineProperty(prototype, "grow", grow));
    const queue = create({ maxBytes: 4 * MIB });
    expect([queue.buffer.growable, fill(queue, textOf(1, MIB)), queue.tryDequeue() === textOf(1, MIB)]).toEqual([
      false,
      3,
      true,
    ]);
  });

  test.each([2, 64])("threads pass items of every size whole, once and in order at maxSize %i", (maxSize) =>
    longStress(subject, { maxSize, each: 1000 }),
  );
});

test("SharedPriorityQueue finds, moves and removes long items", () => {
  const queue = SHARED[1].Queue.create({ maxSize: 9 });
  const [a, b, c] = ["a", "b", "c"].map((end) => "x".repeat(9999) + end);
  const unique = { unique: "item" };
  expect([a, b, a].map((item) => queue.tryEnqueue(item, 5, unique))).toEqual([true, true, false]);
  expect([queue.tryEnqueue(b, 9), queue.has(c), queue.tryUpdatePriority(b, 1), queue.tryPeek() === b]).toEqual([
    true,
    false,
    true,
    true,
  ]);
  expect([queue.tryRemove(b), queue.tryGetPriority(b), queue.removeWhere((item) => item === a)]).toEqual([true, 9, 1]);
  expect([queue.tryDequeue() === b, wordsInUse(queue)]).toEqual([true, 0]);
});

describe("SharedQueue's batches", () => {
  test("of mixed sizes go in as far as the bytes allow", () => {
    const [queue, random, model] = [SharedQueue.create({ maxSize: 50, maxBytes: 200_000 }), seededIntegers(5), []];
    let cutShort = 0;
    for (const step of range(1000)) {
      const items = range(random(12), step).map((id) => ({ text: textOf(id, random(random(3) ? 300 : 30_000)) }));
      const added = queue.tryEnqueueMany(items);
      model.push(...items.slice(0, added));
      cutShort += added < items.length && model.length < 50;
      const max = random(10);
      assert.deepEqual(queue.tryDequeueMany(max), model.splice(0, max));
    }
    expect([queue.tryDequeueMany(Infinity), cutShort > 20, wordsInUse(queue)]).toEqual([model, true, 0]);
  });

  test("keep no room if one item is refused", () => {
    const queue = SharedQueue.create({ maxSize: 4 });
    expect(() => queue.tryEnqueueMany([textOf(1, 9999), () => {}])).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect([queue.size, wordsInUse(queue)]).toEqual([0, 0]);
  });

  test("of more than a megabyte come out whole", () => {
    const [queue, items] = [SharedQueue.create({ maxSize: 9 }), range(9).map((id) => textOf(id, 300_001))];
    expect([queue.tryEnqueueMany(items), String(queue.tryDequeueMany(9)) === String(items)]).toEqual([9, true]);
  });
});

test.runIf(process.platform === "linux")(
  "small queues with a type need no mapping and little address space",
  { tags: ["long"] },
  () => {
    const program = `import { SharedQueue } from "@heapworks/concurrent";
    const kept = Array.from({ length: 34000 }, (_, n) => SharedQueue.create({ type: n % 9 ? "int32" : "string", maxSize: 16 }));
    console.log(kept.filter((queue) => queue.buffer.growable).length);`;
    const limited = 'ulimit -v 4000000; exec "$0" --input-type=module -e "$1"';
    expect(spawnSync("sh", ["-c", limited, process.execPath, program], { encoding: "utf8" }).stdout).toBe("0\n");
  },
);

test("a queue of millions with no type keeps most of its buffer for long items", () => {
  const { buffer } = SharedQueue.create({ maxSize: 2 ** 23 });
  expect(buffer.byteLength).toBeLessThanOrEqual(0.51 * buffer.maxByteLength);
});

import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { collectionContract } from "@heapworks/testing/collection-contract";
import { coded } from "@heapworks/testing/errors";
import { range, seededIntegers } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { ALL, isPending } from "./subjects";

describe.each(ALL)("$name", ({ name, create, args }) => {
  const filled = (items, maxSize = items.length) => {
    const queue = create({ maxSize });
    for (const item of items) queue.tryEnqueue(...args(item));
    return queue;
  };

  collectionContract({
    name: name.split(".")[0],
    filled: (count) => filled(range(count), count + 1),
    use: (queue) => [
      queue.tryEnqueue(...args(99)),
      queue.tryDequeue(),
      queue.has?.(7),
      queue.tryRemove?.(9),
      [...queue],
    ],
  });

  test("waits on one signal share one listener, and all end when it aborts", async () => {
    const controller = new AbortController();
    const queue = create();
    const waits = range(3000).map(() => queue.dequeue({ signal: controller.signal }).catch((reason) => reason));
    expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
    controller.abort("why");
    expect([new Set(await Promise.all(waits)), getEventListeners(controller.signal, "abort")]).toEqual([
      new Set(["why"]),
      [],
    ]);
  });

  test("loses and repeats no item, at whatever step a signal aborts", async () => {
    const random = seededIntegers(1);
    for (const _ of range(60)) {
      const queue = create({ maxSize: 2 });
      const other = queue.buffer ? queue.constructor.attach(queue.buffer) : queue;
      const controllers = range(3).map(() => new AbortController());
      const [added, taken, waits] = [[], [], []];
      for (const item of range(30)) {
        const controller = controllers[random(3)];
        const { signal } = controller;
        const roll = random(10);
        if (roll < 3) waits.push(queue.dequeue({ signal }).then((each) => taken.push(each)));
        else if (roll < 6) waits.push(queue.enqueue(...args(item, { signal })).then(() => added.push(item)));
        else if (roll < 9) other.tryEnqueue(...args(item)) && added.push(item);
        else controller.abort();
        waits.at(-1)?.catch(() => {});
      }
      for (const controller of controllers) controller.abort();
      await Promise.allSettled(waits);
      expect([...taken, ...queue].sort()).toEqual(added.sort());
    }
  });

  test("an item that comes in the same tick as the abort stays", async () => {
    const queue = create();
    const controller = new AbortController();
    const { signal } = controller;
    const other = queue.buffer ? queue.constructor.attach(queue.buffer) : queue;
    signal.addEventListener("abort", () => other.tryEnqueue(...args(7)));
    const waits = [queue.dequeue({ signal }), queue.dequeue({ signal })];
    controller.abort("why");
    expect([await Promise.all(waits.map((wait) => wait.catch(String))), queue.toArray()]).toEqual([
      ["why", "why"],
      [7],
    ]);
  });

  test("a signal with no reason, as older polyfills make, gives an AbortError", async () => {
    const signal = Object.assign(new EventTarget(), { aborted: true });
    await expect(create().dequeue({ signal })).rejects.toMatchObject({ name: "AbortError" });
  });

  test.each([1, 2, 3, 7, 64])("matches an array at maxSize %i", (maxSize) => {
    const random = seededIntegers(maxSize);
    const queue = create({ maxSize });
    const model = [];
    for (const item of range(3000)) {
      const roll = random(100);
      if (roll < 55) expect(queue.tryEnqueue(...args(item))).toBe(model.length < maxSize && model.push(item) > 0);
      else if (roll < 95) expect(queue.tryDequeue()).toBe(model.shift());
      else if (roll < 99) expect(queue.toArray()).toEqual(model);
      else queue.clear(model.splice(0));
      expect(queue.size).toBe(model.length);
    }
    expect(queue.maxSize).toBe(maxSize);
  });

  test("reading consumes nothing", () => {
    const queue = filled([1, 2]);
    expect([[...queue], [...queue], inspect(queue)]).toEqual([[1, 2], [1, 2], `${name.split(".")[0]}(2) [ 1, 2 ]`]);
  });

  test("enqueues land in call order, awaited or not, and flush waits for them", async () => {
    const queue = create({ maxSize: 2 });
    for (const item of range(20)) queue.enqueue(...args(item));
    const flushed = queue.flush();
    expect([queue.pendingEnqueues, await isPending(queue, flushed)]).toEqual([18, true]);
    expect(queue.tryEnqueue(...args(99))).toBe(false);
    await expect(queue.flush({ timeout: 1 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect(await Promise.all(range(20).map(() => queue.dequeue()))).toEqual(range(20));
    await flushed;
    expect(queue.pendingEnqueues).toBe(0);
  });

  test("a try call does not pass a waiter", async () => {
    const queue = filled([], 1);
    const waiting = queue.dequeue();
    queue.tryEnqueue(...args(1));
    expect([queue.tryDequeue(), await waiting]).toEqual([undefined, 1]);
    queue.tryEnqueue(...args(2));
    queue.enqueue(...args(3));
    expect([queue.tryDequeue(), queue.tryEnqueue(...args(4)), queue.tryDequeue()]).toEqual([2, false, 3]);
  });

  test("close fails every enqueue, and lets consumers drain", async () => {
    const queue = filled([1, 2]);
    const waiting = queue.enqueue(...args(3));
    expect(queue.closed).toBe(false);
    queue.close();
    queue.close();
    await expect(waiting).rejects.toThrow(coded("ERR_CLOSED"));
    await expect(queue.enqueue(...args(4))).rejects.toThrow(coded("ERR_CLOSED"));
    expect([queue.closed, await queue.dequeue()]).toEqual([true, 1]);
    expect(() => queue.tryEnqueue(...args(4))).toThrow(coded("ERR_CLOSED"));
    const rest = [];
    for await (const item of queue) rest.push(item);
    expect([rest, queue.tryDequeue()]).toEqual([[2], undefined]);
    await expect(queue.dequeue()).rejects.toThrow(coded("ERR_CLOSED"));
  });

  test("close ends waiting consumers", async () => {
    const queue = create();
    const [step, waiting] = [queue[Symbol.asyncIterator]().next(), queue.dequeue()];
    queue.close();
    await expect(waiting).rejects.toThrow(coded("ERR_CLOSED"));
    expect((await step).done).toBe(true);
  });

  test("clear lets a waiting producer in, and leaves a consumer waiting", async () => {
    const queue = filled([1]);
    const producer = queue.enqueue(...args(2));
    queue.clear();
    await producer;
    expect(queue.tryDequeue()).toBe(2);
    const consumer = queue.dequeue();
    queue.clear();
    expect(await isPending(queue, consumer)).toBe(true);
    queue.tryEnqueue(...args(3));
    expect(await consumer).toBe(3);
  });

  test("a signal that is already aborted changes nothing", async () => {
    const queue = filled([1], 2);
    const signal = AbortSignal.abort("why");
    await expect(queue.enqueue(...args(2, { signal }))).rejects.toBe("why");
    await expect(queue.dequeue({ signal })).rejects.toBe("why");
    await expect(queue.flush({ signal })).rejects.toBe("why");
    expect(queue.toArray()).toEqual([1]);
  });

  test("a waiter that is aborted or timed out takes nothing from the next", async () => {
    const queue = filled([], 1);
    const controller = new AbortController();
    const { signal } = controller;
    const consumers = [queue.dequeue({ signal }), queue.dequeue({ timeout: 1 }), queue.dequeue()];
    await expect(consumers[1]).rejects.toThrow(coded("ERR_TIMEOUT"));
    controller.abort("why");
    queue.tryEnqueue(...args(7));
    await expect(consumers[0]).rejects.toBe("why");
    expect(await consumers[2]).toBe(7);

    queue.tryEnqueue(...args(1));
    const producers = [queue.enqueue(...args(2, { timeout: 1 })), queue.enqueue(...args(3))];
    await expect(producers[0]).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect([await queue.dequeue(), await queue.dequeue(), queue.size]).toEqual([1, 3, 0]);
  });

  test("leaving a loop, even while it waits, loses no item and leaves the queue open", async () => {
    const queue = filled([1, 2]);
    for await (const _ of queue) break;
    expect(queue.tryDequeue()).toBe(2);
    const iterator = queue[Symbol.asyncIterator]();
    const step = iterator.next();
    await iterator.return();
    queue.tryEnqueue(...args(3));
    expect([(await step).done, (await iterator.next()).done, queue.toArray()]).toEqual([true, true, [3]]);
  });

  test("a finished wait leaves no timer or listener, however long its timeout", async () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
    const queue = create();
    const { signal } = new AbortController();
    const waiting = queue.dequeue({ signal, timeout: 2 ** 40 });
    expect(await isPending(queue, waiting)).toBe(true);
    const during = timers();
    queue.tryEnqueue(...args(1));
    await waiting;
    expect(getEventListeners(signal, "abort")).toEqual([]);
    expect(timers()).toBeLessThanOrEqual(during - (name.startsWith("Shared") ? 2 : 1));
  });

  test("refuses bad options", async () => {
    for (const maxSize of [0, -1, 1.5, NaN, "1"])
      expect(() => create({ maxSize })).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(() => create({ maxSize: 2 ** 24 + 1 })).toThrow(coded("ERR_TOO_LARGE"));
    expect(() => create({ maxsize: 1 })).toThrow(coded("ERR_INVALID_ARGUMENT"));
    const queue = filled([1], 2);
    for (const options of [{ timeout: -1 }, { timeout: "1" }, { signal: {} }, { wait: 1 }, 100, null]) {
      await expect(queue.dequeue(options)).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
      await expect(queue.enqueue(...args(2, options))).rejects.toThrow(coded("ERR_INVALID_ARGUMENT"));
    }
    expect(queue.toArray()).toEqual([1]);
  });
});

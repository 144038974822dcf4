// States that take billions of calls or a rare accident to reach. These tests set them up.
import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { claimTickets, holdLock, readRoom, setNextArrival, ticketsOf, windTo } from "./internals";
import { stress } from "./scenarios";
import { SHARED } from "./subjects";

/** Runs `action` just before the next call of `object[method]`. */
function before(object, method, action) {
  const spy = vi.spyOn(object, method).mockImplementation((...args) => {
    spy.mockRestore();
    action();
    return object[method](...args);
  });
  onTestFinished(() => spy.mockRestore());
}

describe.each(SHARED)("$name", (subject) => {
  const { Queue, create, args } = subject;

  test.each([2 ** 31, 2 ** 32])("order and counts hold past %i", async (limit) => {
    const queue = windTo(create({ maxSize: 3 }), limit - 16);
    for (const item of range(30)) {
      expect(Queue.attach(queue.buffer).tryEnqueue(...args(item))).toBe(true);
      if (item < 2) continue;
      expect([queue.size, queue.tryEnqueue(...args(-1)), queue.toArray()]).toEqual([3, false, range(3, item - 2)]);
      expect(Queue.attach(queue.buffer).tryDequeue()).toBe(item - 2);
    }
    await stress({ ...subject, create: (o) => windTo(create(o), limit - 800) }, { maxSize: 3, each: 300 });
  });

  test("a handle that is new, or sat idle while the tickets went round, trusts no old guess", () => {
    const queue = create({ maxSize: 4 });
    const idle = Queue.attach(queue.buffer);
    readRoom(idle);
    for (const quarter of [1, 2, 3]) readRoom(Queue.attach(windTo(queue, quarter * 2 ** 30).buffer));
    windTo(queue, -8);
    for (const item of range(4)) queue.tryEnqueue(...args(item));
    for (const handle of [idle, Queue.attach(queue.buffer)]) expect(handle.tryEnqueue(...args(9))).toBe(false);
    expect(range(5).map(() => idle.tryDequeue())).toEqual([...range(4), undefined]);
  });

  test("a consumer does not call the queue empty while an item is in transit ahead of others", () => {
    const queue = create({ lockTimeout: 5 });
    claimTickets(Queue.attach(queue.buffer));
    queue.tryEnqueue(...args(1));
    expect(() => queue.tryDequeue()).toThrow(coded("ERR_LOCK_TIMEOUT"));
  });

  test("a producer that others overtake between its two loads sees no more room than there is", () => {
    const queue = create({ maxSize: 2 });
    const other = Queue.attach(queue.buffer);
    before(ticketsOf(queue), "head", () => other.tryEnqueue(...args(1)) && other.tryDequeue());
    expect(readRoom(queue)).toBe(2);
  });

  test("a producer that waits behind a stopped one gets an error", async () => {
    const queue = create({ maxSize: 1, lockTimeout: 5 });
    claimTickets(queue);
    await expect(queue.enqueue(...args(1))).rejects.toThrow(coded("ERR_LOCK_TIMEOUT"));
    expect(() => queue.enqueueSync(...args(1))).toThrow(coded("ERR_LOCK_TIMEOUT"));
    expect(() => queue.clear()).toThrow(coded("ERR_LOCK_TIMEOUT"));
  });
});

test("a plain enqueue passes a stopped holder of the lock, until there is no room", async () => {
  const queue = SharedPriorityQueue.create({ type: "int32", maxSize: 1, lockTimeout: 5 });
  holdLock(SharedPriorityQueue.attach(queue.buffer));
  expect(queue.enqueueSync(1, 0)).toBe(true);
  await expect(queue.enqueue(2, 0)).rejects.toThrow(coded("ERR_LOCK_TIMEOUT"));
});

test("toArray shows no unwritten cell, though the ring laps it", () => {
  const queue = SharedQueue.create({ type: "int32", maxSize: 4 });
  const other = SharedQueue.attach(queue.buffer);
  other.tryEnqueue(1);
  before(ticketsOf(queue), "readyFrom", () => {
    claimTickets(other);
    other.tryDequeue();
    other.tryEnqueueMany([3, 4, 5]);
  });
  expect(queue.toArray()).toEqual([]);
});

test("ties stay in order when the arrival counter starts again", () => {
  const queue = SharedPriorityQueue.create({ type: "int32", maxSize: 20 });
  setNextArrival(queue, 2 ** 53 - 5);
  for (const item of range(20)) queue.tryEnqueue(item, 0);
  expect(range(20).map(() => queue.tryDequeue())).toEqual(range(20));
});

// A death at every write of the calls that use the store.
import assert from "node:assert/strict";
import { asThread, crashPoints, repaired, tryRepair } from "@heapworks/testing/crash-points";
import { range } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { endJob, miscountOf, spareWordOf, startJob, watchJobs, wordsInUse } from "./internals";
import { SHARED } from "./subjects";

const [DEAD, ALSO_DEAD] = [1001, 1002];
const textOf = (id, length = 700) => `${id},`.repeat(length).slice(0, length);

describe.each(SHARED)("$name", ({ name, Queue, args }) => {
  /** Four long items, the first short if asked, in a store that has been cut up and whose cursor is near its end. */
  function prepared({ isFirstShort = false } = {}) {
    const queue = Queue.create({ maxSize: 8, maxBytes: 2 ** 20, lockTimeout: 50 });
    for (const id of range(11)) queue.tryEnqueue(...args(textOf(id, 1100))) && queue.tryDequeue();
    for (const id of range(4)) queue.tryEnqueue(...args(textOf(id, id === 0 && isFirstShort ? 9 : 400 + 300 * id)));
    return queue;
  }

  /** The queue can be emptied, all its room is then free, and it can all be used again. */
  async function expectRoomFree(queue, items) {
    assert.deepEqual(
      items.map(() => queue.tryDequeue()),
      items,
    );
    assert.deepEqual([queue.tryDequeue(), wordsInUse(queue)], [undefined, 0]);
    await queue.idle({ timeout: 0 });
    const more = range(3).map((id) => textOf(id, 9000));
    assert(more.every((item) => queue.tryEnqueue(...args(item))));
    assert.deepEqual(queue.toArray(), more);
  }

  const CALLS = {
    "an enqueue that wraps, merges and splits": (queue) => queue.tryEnqueue(...args(textOf(9, 2000))),
    "an enqueue that makes the buffer grow": (queue) => queue.tryEnqueue(...args(textOf(9, 30_000))),
    dequeue: (queue) => queue.tryDequeue(),
    clear: (queue) => queue.clear(),
    ...(name === "SharedQueue"
      ? {
          "a batch in": (queue) => queue.tryEnqueueMany([textOf(7), "short", textOf(8)]),
          "a batch out": (queue) => queue.tryDequeueMany(2),
        }
      : { "a unique enqueue": (queue) => queue.tryEnqueue(textOf(9), 0, { unique: "item" }) }),
  };

  test.each(Object.entries(CALLS))("a death at any write of %s leaks no room", async (_, call) => {
    const queue = prepared();
    const points = crashPoints(Queue, queue.buffer, DEAD, call);
    const states = [prepared().toArray(), queue.toArray()].map(String);
    expect([points.length > 0, states[0] === states[1]]).toEqual([true, false]);
    for (const buffer of points) {
      const handle = repaired(Queue, buffer, DEAD);
      const items = handle.toArray();
      assert(states.includes(String(items)) && miscountOf(handle) === 0);
      await expectRoomFree(handle, items);
    }
  });

  test.runIf(name === "SharedQueue")(
    "a consumer of long items that dies with no supervisor harms nothing",
    async () => {
      for (const buffer of crashPoints(
        Queue,
        prepared().buffer,
        DEAD,
        (queue) => queue.tryDequeue() && queue.tryDequeueMany(2),
      )) {
        const handle = Queue.attach(buffer);
        await expectRoomFree(handle, handle.toArray());
      }
    },
  );

  /** Repairs a copy of a watched queue, and returns it with the items that are reported. */
  async function reported(buffer, ...dead) {
    const [queue, lost] = [repaired(Queue, buffer, ...dead), []];
    assert(watchJobs(queue, (item) => lost.push(item)).report());
    await undefined;
    return [queue, lost];
  }

  describe.each([{ isFirstShort: true }, { isFirstShort: false }])("under onLost, with %o", (options) => {
    const watchedQueue = () => {
      const queue = prepared(options);
      watchJobs(queue, expect.unreachable);
      return queue;
    };
    const [first, ...rest] = prepared(options).toArray();

    test("a death at any write of taking a job leaves it queued or reported", async () => {
      const outcomes = new Set();
      for (const buffer of crashPoints(Queue, watchedQueue().buffer, DEAD, startJob)) {
        const [queue, lost] = await reported(buffer, DEAD);
        const isQueued = queue.size === 4;
        outcomes.add(`${isQueued ? "queued" : "taken"}, ${lost.length} reported`);
        assert(lost.every((item) => item === first));
        await expectRoomFree(queue, isQueued ? [first, ...rest] : rest);
      }
      expect([...outcomes]).toEqual(["queued, 0 reported", "queued, 1 reported", "taken, 1 reported"]);
    });

    test("a death at any write of ending a job leaks no room", async () => {
      const points = crashPoints(Queue, watchedQueue().buffer, DEAD, (queue) => endJob(queue, startJob(queue)));
      const reports = [];
      for (const point of points) {
        const [queue, lost] = await reported(point, DEAD);
        reports.push(lost.length);
        await expectRoomFree(queue, queue.toArray());
      }
      expect(reports.join("")).toMatch(/^0+1+0+$/);
    });

    test("a supervisor that dies before its onLost has been called leaves the job to another", async () => {
      const { buffer } = watchedQueue();
      asThread(DEAD, () => startJob(Queue.attach(buffer)));
      let pointsBeforeCall = 0;
      // A mark in the buffer shows which copies were taken after the call.
      const mark = spareWordOf(Queue.attach(buffer));
      const supervisor = (queue) => {
        tryRepair(queue, DEAD);
        watchJobs(queue, () => new Promise(() => mark.fill(1))).report();
      };
      for (const point of crashPoints(Queue, buffer, ALSO_DEAD, supervisor)) {
        const wasCalled = spareWordOf(Queue.attach(point))[0] === 1;
        const [queue, lost] = await reported(point, DEAD, ALSO_DEAD);
        if (!wasCalled) assert.deepEqual(lost, [first]);
        pointsBeforeCall += !wasCalled;
        await expectRoomFree(queue, rest);
      }
      expect(pointsBeforeCall).toBeGreaterThan(15);
    });
  });
});

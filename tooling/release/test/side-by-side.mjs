// Runs in a project that has each package from its own tarball, and so several copies of what they share.
import assert from "node:assert/strict";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { AsyncPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { ConcurrentHashSet } from "@heapworks/concurrent-set";
import { FastPriorityQueue, PriorityQueueNode } from "@heapworks/intrusive-queue";
import { GenericPriorityQueue } from "@heapworks/priority-queue";
import { hasCode, Mutex, supervise } from "@heapworks/shared-memory";

if (isMainThread) {
  const [node, fast, generic] = [new PriorityQueueNode(), new FastPriorityQueue(), new GenericPriorityQueue()];
  fast.enqueue(node, 1);
  assert.throws(
    () => generic.enqueue(node, 1),
    (error) => hasCode(error, "ERR_ALREADY_QUEUED"),
  );
  generic.enqueue(fast.dequeue(), 2);
  assert.equal(await AsyncPriorityQueue.wrap(generic).dequeue(), node);

  const [mutex, set] = [Mutex.create(), ConcurrentHashSet.create({ type: "int32" })];
  const queue = SharedQueue.create({ type: "int32", maxSize: 1 });
  supervise([mutex, queue, set]);
  await queue.enqueue(7);
  new Worker(new URL(import.meta.url), { workerData: [mutex.buffer, queue.buffer, set.buffer] });
  await queue.idle({ timeout: 60_000 });
  await assert.rejects(mutex.lock({ timeout: 60_000 }), { code: "ERR_OWNER_DIED" });
  console.log(...set.toArray().map(String));
} else {
  // It dies with a lock held and an item in progress.
  await SharedQueue.attach(workerData[1]).process((item) => {
    Mutex.attach(workerData[0]).lockSync();
    ConcurrentHashSet.attach(workerData[2]).add(item);
    process.exit();
  });
}

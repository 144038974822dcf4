// Puts every shared class through fixed calls, and takes a digest of its buffer after each.
import { createHash } from "node:crypto";
import { SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { Cooldown, CyclicCounter, Mutex, Once, RwLock, supervise } from "@heapworks/shared-memory";

const each = (count, call) => Array.from({ length: count }, (_, index) => call(index));

async function useQueue(queue, note, rank) {
  each(9, (index) => note(queue.tryEnqueue(`item ${index}`, ...rank(index)), index % 3 || queue.tryDequeue()));
  queue.fail(new RangeError("ended"));
  await queue.process(note).catch(note);
}

/** A value of each tag, and then long ones, under an `onLost`. */
async function useStore(queue, note, rank) {
  const stop = supervise([queue], { onLost() {} });
  const error = Object.assign(new TypeError("x"), { stack: "" });
  const binary = [Int16Array.of(1), new ArrayBuffer(1, { maxByteLength: 2 })];
  note(
    queue.tryEnqueue(
      { a: [1, 0.5, null, -1n, "é", "日"], b: [new Date(1), /a/g, Object(1), error, ...binary] },
      ...rank(0),
    ),
  );
  note(queue.tryEnqueue(new Map([[1, new Set([2])]]), ...rank(1)));
  each(4, (index) => note(queue.tryEnqueue("x".repeat(5000 * index), ...rank(index))));
  queue.close();
  await queue.process(note);
  stop();
}

const SCENES = {
  Mutex: [() => Mutex.create(), (mutex, note) => mutex.withLock(note)],
  RwLock: [() => RwLock.create(), (lock, note) => lock.withRead(note).then(() => lock.withWrite(note))],
  Once: [() => Once.create(), (once) => once.tryClaim()],
  Cooldown: [() => Cooldown.create({ ms: 5 }), (cooldown) => cooldown.tryClaim()],
  CyclicCounter: [() => CyclicCounter.create({ min: 1, max: 3 }), (counter) => each(5, () => counter.next())],
  SharedQueue: [
    () => SharedQueue.create({ type: "string", maxSize: 6, maxItemBytes: 20 }),
    (queue, note) => note(queue.tryEnqueueMany(["é", "\ud800"])) ?? useQueue(queue, note, () => []),
  ],
  SharedPriorityQueue: [
    () => SharedPriorityQueue.create({ type: "string", maxSize: 6, maxItemBytes: 20, order: "max" }),
    (queue, note) => {
      note(queue.tryEnqueue("a", 7, { unique: "priority" }), queue.tryUpdatePriority("a", 1));
      return useQueue(queue, note, (index) => [index % 4]);
    },
  ],
  "SharedQueue with no type": [
    () => SharedQueue.create({ maxSize: 6 }),
    (queue, note) => useStore(queue, note, () => []),
  ],
  "SharedPriorityQueue with no type": [
    () => SharedPriorityQueue.create({ maxSize: 6 }),
    (queue, note) => useStore(queue, note, (index) => [index % 3]),
  ],
  ConcurrentHashSet: [
    () => ConcurrentHashSet.create({ type: "int32", maxBytes: 2 ** 17 }),
    (set, note) => each(300, (key) => note(set.add(key), key % 3 || set.delete(key / 3))),
  ],
  ConcurrentHashMap: [
    () => ConcurrentHashMap.create({ keyType: "string", valueType: "json", maxBytes: 2 ** 17 }),
    (map, note) =>
      each(300, (key) => note(map.set(`key ${key % 200}`, [key]), key % 7 || map.delete(`key ${key / 7}`))),
  ],
};

/** Returns the layout version in the headers, and a digest for each class. The caller fixes the clock and the seeds. */
export async function sharedLayouts() {
  const digests = {};
  let version;
  for (const [name, [create, use]] of Object.entries(SCENES)) {
    const shared = create();
    const hash = createHash("sha256");
    const note = () => void hash.update(new Uint8Array(shared.buffer).slice());
    const stop = supervise([shared]);
    note(await use(shared, note));
    stop();
    digests[name] = hash.digest("hex").slice(0, 16);
    version = new Int32Array(shared.buffer, 0, 2)[1];
  }
  return { version, digests };
}

import {
  AsyncPriorityQueue,
  type AsyncQueue,
  type Codec,
  type DelayQueue,
  hasCode,
  Limiter,
  type ProcessOptions,
  SharedPriorityQueue,
  SharedQueue,
  type SuperviseOptions,
  supervise,
  type WorkQueue,
} from "@heapworks/concurrent";
import { expectTypeOf, test } from "vitest";

declare const date: Codec<Date>;
declare const buffer: SharedArrayBuffer;

test("the item type follows from type", () => {
  expectTypeOf(SharedQueue.create({ type: "int32", maxSize: 1 })).toEqualTypeOf<SharedQueue<number>>();
  expectTypeOf(SharedQueue.create({ type: "json", maxSize: 1 })).toEqualTypeOf<SharedQueue<unknown>>();
  expectTypeOf(SharedPriorityQueue.create({ type: date, maxSize: 1 })).toEqualTypeOf<SharedPriorityQueue<Date>>();
  expectTypeOf(SharedQueue.attach(buffer, { type: "bigint64" })).toEqualTypeOf<SharedQueue<bigint>>();
});

test("a named item type must suit type", () => {
  expectTypeOf(SharedQueue.create<{ id: number }>({ type: "json", maxSize: 1 }).dequeueSync().id).toBeNumber();
  expectTypeOf(SharedQueue.attach<string>(buffer).tryDequeue()).toEqualTypeOf<string | undefined>();
  // @ts-expect-error An int32 holds no strings.
  SharedQueue.create<string>({ type: "int32", maxSize: 1 });
});

test("entries carry the priority type", () => {
  expectTypeOf(new AsyncPriorityQueue<string, Date>().dequeueEntry()).toEqualTypeOf<Promise<[string, Date]>>();
});

test("bytes come out fit for a Blob, and go in on any buffer", () => {
  const queue = SharedQueue.create({ type: "bytes", maxSize: 1 });
  queue.tryEnqueue(new Uint8Array(buffer));
  expectTypeOf(new Blob([queue.dequeueSync()])).toEqualTypeOf<Blob>();
  expectTypeOf(queue).toExtend<SharedQueue<Uint8Array>>();
});

test("an option may be undefined", (_: unknown, signal?: AbortSignal) => {
  expectTypeOf(new AsyncPriorityQueue<string>({ maxSize: undefined }).dequeue({ signal })).resolves.toBeString();
});

test("hasCode narrows an error, and knows the codes", (error: unknown) => {
  if (hasCode(error, "ERR_CLOSED")) expectTypeOf(error.code).toEqualTypeOf<"ERR_CLOSED">();
  // @ts-expect-error There is no such code.
  hasCode(error, "ERR_CLOSD");
});

test("every queue that waits is a WorkQueue", () => {
  type Queues = AsyncQueue<1> | AsyncPriorityQueue<1> | DelayQueue<1> | SharedQueue<1> | SharedPriorityQueue<1>;
  expectTypeOf<Queues>().toExtend<WorkQueue<1>>();
});

test("run has the type of its job's result", () => {
  expectTypeOf(new Limiter().run(async ({ signal }) => signal.aborted)).toEqualTypeOf<Promise<boolean>>();
  expectTypeOf(new Limiter().map(new Set(["a"]), async (_, { index }) => index)).toEqualTypeOf<Promise<number[]>>();
  expectTypeOf(new Limiter().mapIterable([1], String, { weight: (n) => n })).toEqualTypeOf<
    AsyncIterableIterator<string>
  >();
  // @ts-expect-error A rate has a count or a weight.
  new Limiter({ rate: { count: 1, weight: 1, ms: 1 } });
  expectTypeOf(new Limiter().run(() => 1)).toEqualTypeOf<Promise<number>>();
});

test("a job of process has a context only with a jobTimeout", (_: unknown, queue?: AsyncQueue<string>) => {
  queue?.process((_item, { signal }) => expectTypeOf(signal).toEqualTypeOf<AbortSignal>(), { jobTimeout: 1 });
  queue?.process(Number.parseInt, { limiter: new Limiter() });
  // @ts-expect-error There is no second argument.
  queue?.process((_item: string, context: { signal: AbortSignal }) => context);
  // @ts-expect-error It is no Limiter.
  queue?.process(String, { limiter: { concurrency: 1 } });
});

test("a class with only the plain form of process is a WorkQueue", () => {
  type Own = Omit<WorkQueue<1>, "process"> & {
    process(fn: (item: 1) => unknown, options?: ProcessOptions<1>): Promise<void>;
  };
  expectTypeOf<Own>().toExtend<WorkQueue<1>>();
});

test("with no type, the item type is named or unknown", () => {
  expectTypeOf(SharedQueue.create({ maxSize: 1 })).toEqualTypeOf<SharedQueue<unknown>>();
  expectTypeOf(SharedQueue.create<Date>({ maxSize: 1, maxBytes: 1e6 })).toEqualTypeOf<SharedQueue<Date>>();
  expectTypeOf(SharedQueue.create<string>({ maxSize: 1, type: undefined })).toEqualTypeOf<SharedQueue<string>>();
  expectTypeOf(SharedPriorityQueue.create<Date>({ maxSize: 1, order: "max" })).toEqualTypeOf<
    SharedPriorityQueue<Date>
  >();
});

test("onLost knows the items of the queues, and may narrow them", () => {
  const [dates, texts] = [SharedQueue.create<Date>({ maxSize: 1 }), SharedPriorityQueue.create<string>({ maxSize: 1 })];
  supervise([dates, { buffer }], { onLost: (item, { queue }) => queue.enqueue(item) });
  supervise([dates, texts], { onLost: (item) => expectTypeOf(item).toEqualTypeOf<Date | string>() });
  supervise([dates, texts], { onLost: (item: Date) => item.getTime() });
  const options: SuperviseOptions = { workers: [], onLost: undefined };
  supervise([{ buffer }], options);
  supervise([dates], options);
});

import { AsyncPriorityQueue, type Codec, SharedPriorityQueue, SharedQueue } from "@heapworks/concurrent";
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

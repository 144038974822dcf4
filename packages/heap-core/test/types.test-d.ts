import { FlatHeap, Heap, mergeSorted, mergeSortedAsync, QuickHeap, topK } from "@heapworks/heap-core";
import { expectTypeOf, test } from "vitest";

test("item types are inferred", () => {
  expectTypeOf(Heap.from(["a"]).pop()).toEqualTypeOf<string | undefined>();
  expectTypeOf(new Heap({ compare: (a: Date, b: Date) => +a - +b }).toArray()).toEqualTypeOf<Date[]>();
  expectTypeOf([...FlatHeap.from(new Map([["a", 1]])).entries()]).toEqualTypeOf<[string, number][]>();
  expectTypeOf(QuickHeap.from([[true, 1]]).pushPop(false, 2)).toEqualTypeOf<boolean>();
  expectTypeOf(topK([{ n: 1 }], 1, { compare: (a, b) => a.n - b.n })).toEqualTypeOf<{ n: number }[]>();
});

test("a merge infers the items of arrays, generators and streams for its compare", () => {
  const array = [{ n: 1 }];
  const generator = (function* () {
    yield* array;
  })();
  const stream = (async function* () {
    yield* array;
  })();
  type Merged = IterableIterator<{ n: number }>;
  type Streamed = AsyncIterableIterator<{ n: number }>;
  expectTypeOf(mergeSorted([array], { compare: (a, b) => a.n - b.n })).toEqualTypeOf<Merged>();
  expectTypeOf(mergeSorted([generator], { compare: (a, b) => a.n - b.n })).toEqualTypeOf<Merged>();
  expectTypeOf(mergeSortedAsync([array], { compare: (a, b) => a.n - b.n })).toEqualTypeOf<Streamed>();
  expectTypeOf(mergeSortedAsync([generator], { compare: (a, b) => a.n - b.n })).toEqualTypeOf<Streamed>();
  expectTypeOf(mergeSortedAsync([stream], { compare: (a, b) => a.n - b.n })).toEqualTypeOf<Streamed>();
});

test("misuse does not compile", () => {
  // @ts-expect-error a priority is a number
  new FlatHeap<string>().push("a", "1");
  // @ts-expect-error compare returns a number
  new Heap<number>({ compare: (a, b) => a < b });
});

import { FlatHeap, Heap, QuickHeap, topK } from "@heapworks/heap-core";
import { expectTypeOf, test } from "vitest";

test("item types are inferred", () => {
  expectTypeOf(Heap.from(["a"]).pop()).toEqualTypeOf<string | undefined>();
  expectTypeOf(new Heap({ compare: (a: Date, b: Date) => +a - +b }).toArray()).toEqualTypeOf<Date[]>();
  expectTypeOf([...FlatHeap.from(new Map([["a", 1]])).entries()]).toEqualTypeOf<[string, number][]>();
  expectTypeOf(QuickHeap.from([[true, 1]]).pushPop(false, 2)).toEqualTypeOf<boolean>();
  expectTypeOf(topK([{ n: 1 }], 1, { compare: (a, b) => a.n - b.n })).toEqualTypeOf<{ n: number }[]>();
});

test("misuse does not compile", () => {
  // @ts-expect-error a priority is a number
  new FlatHeap<string>().push("a", "1");
  // @ts-expect-error compare returns a number
  new Heap<number>({ compare: (a, b) => a < b });
});

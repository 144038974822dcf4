import { ConcurrentHashMap, ConcurrentHashSet, withoutBlocking } from "@heapworks/concurrent-set";
import { expectTypeOf, test } from "vitest";

test("key and value types follow from the options, or may be named", () => {
  expectTypeOf(ConcurrentHashSet.create({ type: "string" })).toEqualTypeOf<ConcurrentHashSet<string>>();
  const totals = ConcurrentHashMap.create({ keyType: "int32", valueType: "bigint64" });
  expectTypeOf(totals.increment(1, 2n)).toEqualTypeOf<bigint>();
  // @ts-expect-error A number cannot be added to a bigint.
  totals.increment(1, 2);
  const jobs = ConcurrentHashMap.create<string, { id: number }>({ keyType: "string", valueType: "json" });
  expectTypeOf(jobs.toArray()).toEqualTypeOf<[string, { id: number }][]>();
});

test("compute may delete, and a scan yields what iteration does", () => {
  const map = ConcurrentHashMap.create({ keyType: "string", valueType: "int32" });
  expectTypeOf(map.compute("a", (old) => old && old - 1)).toEqualTypeOf<number | undefined>();
  expectTypeOf([...map.scan()]).toEqualTypeOf<[string, number][]>();
  expectTypeOf(withoutBlocking(() => map.take("a"))).toEqualTypeOf<Promise<number | undefined>>();
  // @ts-expect-error A promise is no value.
  map.compute("a", async () => 1);
});

test("they are a ReadonlySet and a ReadonlyMap", () => {
  expectTypeOf<ConcurrentHashSet<string>>().toExtend<ReadonlySet<string>>();
  expectTypeOf<ConcurrentHashMap<string, number>>().toExtend<ReadonlyMap<string, number>>();
});

test("with no valueType, the value type is named or unknown", () => {
  expectTypeOf(ConcurrentHashMap.create({ keyType: "string" })).toEqualTypeOf<ConcurrentHashMap<string, unknown>>();
  expectTypeOf(ConcurrentHashMap.create<number, Date>({ keyType: "int32" }).get(1)).toEqualTypeOf<Date | undefined>();
  // @ts-expect-error Keys need a type.
  ConcurrentHashMap.create({});
});

import { WeightedTable } from "@heapworks/weighted-random";
import { expectTypeOf, test } from "vitest";

test("the item type comes from the entries and the fallback", () => {
  expectTypeOf(new WeightedTable(new Map([["a", 1]])).pick()).toBeString();
  expectTypeOf(WeightedTable.fromChances(new Map([["a", 1]]), { fallback: null }).pick()).toEqualTypeOf<
    string | null
  >();
});

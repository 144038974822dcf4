import { soak } from "@heapworks/testing/soak";
import { expect } from "vitest";
import { histories, raceForKeys, readWhileWriting, terminations } from "./scenarios";

soak({
  "races for keys": (seed) => raceForKeys(seed % 2 ? "int32" : "string", 4 * seed),
  "reads during writes": readWhileWriting,
  histories: async (seed) => expect(await histories(seed)).toEqual([]),
  terminations: (seed) => terminations(40, seed),
});

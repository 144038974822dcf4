import { soak } from "@heapworks/testing/soak";
import { expect } from "vitest";
import { drainCounters, histories, raceForKeys, readWhileWriting, scanWhileChanging, terminations } from "./scenarios";

soak({
  "races for keys": (seed) => raceForKeys(seed % 2 ? "int32" : "string", 4 * seed),
  "reads during writes": readWhileWriting,
  "drained counters": (seed) => drainCounters(seed, 200_000),
  "scans during changes": scanWhileChanging,
  histories: async (seed) => expect(await histories(seed)).toEqual([]),
  terminations: (seed) => terminations(40, seed),
});

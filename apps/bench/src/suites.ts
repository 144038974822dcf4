import type { Case } from "./case.js";

/** Lists the cases of each suite. A contender loads its own suite only, and nothing is built until it is called. */
export const SUITES: Record<string, (dataFolder: string | undefined) => Promise<Case[]>> = {
  small: async () => (await import("./suites/small-queues.js")).smallQueueRaces(),
  programs: async () => (await import("./suites/programs.js")).programRaces(),
  heaps: async () => (await import("./suites/heaps.js")).heapRaces(),
  selection: async () => (await import("./suites/selection.js")).selectionRaces(),
  search: async (dataFolder) => (await import("./suites/search.js")).searchRaces(dataFolder),
  queues: async () => (await import("./suites/queues.js")).queueCases(),
  values: async () => (await import("./suites/values.js")).valueCases(),
  work: async () => (await import("./suites/work.js")).workRaces(),
  limiter: async () => (await import("./suites/limiter.js")).limiterCases(),
  redis: async () => (await import("./suites/redis.js")).redisCases(),
  sets: async () => (await import("./suites/sets.js")).setCases(),
  weights: async () => (await import("./suites/weights.js")).weightRaces(),
  rolls: async () => (await import("./suites/rolls.js")).rollCases(),
  footprint: async () => (await import("./suites/footprint.js")).footprintGauges(),
  pauses: async () => (await import("./suites/pauses.js")).pauseGauges(),
};

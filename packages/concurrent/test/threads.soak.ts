import { soak } from "@heapworks/testing/soak";
import { describe, expect } from "vitest";
import { histories, jobsThatEnqueue, largeAmongSmall, longStress, stress, terminations } from "./scenarios";
import { SHARED } from "./subjects";

describe.each(SHARED)("$name", (subject) =>
  soak({
    delivery: (seed) => stress(subject, { seed, maxSize: 1 + (seed % 9), each: 20_000 }),
    "closes, aborts and timeouts": (seed) => stress(subject, { seed, maxSize: 1 + (seed % 9), impatient: true }),
    "items of every size": (seed) => longStress(subject, { seed, maxSize: 1 + (seed % 99), each: 5000 }),
    "a large item among small ones": (seed) => largeAmongSmall(subject, { length: 20_000 + 8 * seed, rounds: 5 }),
    "jobs that enqueue, under onLost": (seed) => jobsThatEnqueue(subject, { seed, roots: 600 }),
    histories: async (seed) => expect(await histories(subject, { seed, maxSize: 1 + (seed % 5) })).toEqual([]),
    terminations: (seed) => terminations(subject, { seed, count: 40 }),
  }),
);

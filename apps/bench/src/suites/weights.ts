import { createRequire } from "node:module";
import { createRandom, WeightedSet, WeightedTable } from "@heapworks/weighted-random";
import type { Case, Gauge, Race, Trial } from "../case.js";
import { randomFloats, scientific } from "../inputs.js";
import { allocatedBytes } from "../memory.js";

const PICKS = 1e6;

/** Items are numbers from 0, and the odd ones weigh three times as much on average. */
function entriesOf(n: number): [number, number][] {
  return Array.from(randomFloats(n), (random, item) => [item, (item % 2 ? 3 : 1) * (0.5 + random)]);
}

/** Methods differ in their picks, so the checksum is how often an odd item came, against its chance, to within 5%. */
function checksum(odd: number, picks: number, entries: [number, number][]): number {
  let [oddWeight, total] = [0, 0];
  for (const [item, weight] of entries.slice(0, 2000)) {
    total += weight;
    oddWeight += (item % 2) * weight;
  }
  return Math.round((10 * odd) / picks / (oddWeight / total));
}

function picking(n: number, make: (entries: [number, number][]) => () => number): Trial {
  const entries = entriesOf(n);
  const pick = make(entries);
  const run = (): number => {
    let odd = 0;
    for (let i = 0; i < PICKS; i++) odd += pick() & 1;
    return checksum(odd, PICKS, entries);
  };
  return { operations: PICKS, run };
}

function tablePicks(n: number): Trial {
  return picking(n, (entries) => {
    const table = new WeightedTable(entries, { seed: 1 });
    return () => table.pick();
  });
}

function aliasPicks(n: number, random: () => number): Trial {
  return picking(n, (entries) => {
    const { default: sample } = createRequire(import.meta.url)("@keystonehq/alias-sampling");
    const sampler = sample(
      entries.map(([, weight]) => weight),
      entries.map(([item]) => item),
      random,
    );
    return () => sampler.next();
  });
}

function tables(n: number): Race {
  return {
    name: `weights: a pick from a fixed table, n = ${n < 100 ? n : scientific(n)}`,
    contenders: {
      WeightedTable: () => tablePicks(n),
      "alias-sampling": () => aliasPicks(n, Math.random),
      "alias-sampling, seeded": () => aliasPicks(n, createRandom(1)),
    },
    comparisons: [{ ours: "WeightedTable", peers: ["alias-sampling", "alias-sampling, seeded"], target: 2 }],
  };
}

interface Changing {
  set(item: number, weight: number): unknown;
  pick(): number;
}

function linearScan(entries: [number, number][]): Changing {
  const weights = Float64Array.from(entries, ([, weight]) => weight);
  const random = createRandom(1);
  let total = weights.reduce((sum, weight) => sum + weight);
  return {
    set: (item, weight) => {
      total += weight - weights[item];
      weights[item] = weight;
    },
    pick: () => {
      let item = 0;
      for (let left = random() * total - weights[0]; left >= 0 && item < weights.length - 1; ) left -= weights[++item];
      return item;
    },
  };
}

function changing(n: number, steps: number, make: (entries: [number, number][]) => Changing): Trial {
  const entries = entriesOf(n);
  const weights = make(entries);
  const randoms = randomFloats(steps + 1);
  const run = (): number => {
    let odd = 0;
    for (let step = 0; step < steps; step++) {
      const item = (randoms[step] * n) | 0;
      weights.set(item, (1 + 2 * (item & 1)) * (0.5 + randoms[step + 1]));
      odd += weights.pick() & 1;
    }
    return checksum(odd, steps, entries);
  };
  return { operations: steps, run };
}

const seededSet = (entries: [number, number][]): Changing => new WeightedSet(entries, { seed: 1 });

const sets: Race = {
  name: "weights: one change and one pick, n = 1e5",
  contenders: {
    WeightedSet: () => changing(1e5, 2e5, seededSet),
    "WeightedSet at n = 1e3": () => changing(1e3, 2e5, seededSet),
    "linear scan": () => changing(1e5, 4000, linearScan),
  },
  comparisons: [
    { ours: "WeightedSet", peers: ["linear scan"], target: 100 },
    { ours: "WeightedSet", peers: ["WeightedSet at n = 1e3"], target: 0.33 },
  ],
};

const garbage: Gauge = {
  name: "allocation: WeightedTable",
  unit: "bytes a pick",
  limit: 0.1,
  measure: () => allocatedBytes(tablePicks(13).run) / PICKS,
};

export function weightCases(): Case[] {
  return [tables(13), tables(1e5), sets, garbage];
}

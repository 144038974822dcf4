import { createRequire } from "node:module";
import { createRandom, WeightedSet, WeightedTable } from "@heapworks/weighted-random";
import type { Race, Trial } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";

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
    name: `Weighted picks: from a fixed table of ${spelled(n)}`,
    contenders: {
      WeightedTable: () => tablePicks(n),
      "alias-sampling": () => aliasPicks(n, Math.random),
      "alias-sampling, seeded": () => aliasPicks(n, createRandom(1)),
    },
    comparisons: [{ ours: "WeightedTable", peers: ["alias-sampling", "alias-sampling, seeded"] }],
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

function sets(n: number): Race {
  return {
    name: `Weighted picks: change one weight of ${spelled(n)}, and pick`,
    contenders: {
      WeightedSet: () => changing(n, 2e5, (entries) => new WeightedSet(entries, { seed: 1 })),
      "a linear scan": () => changing(n, Math.min(2e5, 1e8 / n), linearScan),
    },
    comparisons: [{ ours: "WeightedSet", peers: ["a linear scan"] }],
  };
}

export function weightRaces(): Race[] {
  return [tables(13), tables(1e5), sets(100), sets(1e4)];
}

// Single random choices, in which setting up is most of the work.
import { createRequire } from "node:module";
import * as ours from "@heapworks/weighted-random";
import { MersenneTwister19937, nativeMath, shuffle } from "random-js";
import { type Case, type Gauge, type Race, raceOf } from "../case.js";
import { spelled } from "../inputs.js";
import { retainedBytes } from "../memory.js";

const { default: aliasSampling } = createRequire(import.meta.url)("@keystonehq/alias-sampling");

interface Roll {
  work: string;
  /** The mean of the results. Methods differ in their picks, so the checksum is their mean against it, to within 5%. */
  mean: number;
  operations: number;
  /** Ours, and then the forms of the peer. */
  contenders: Record<string, () => number>;
}

function raceOfRoll({ work, mean, operations, contenders }: Roll): Race {
  const [first, ...peers] = Object.keys(contenders);
  return raceOf(`Rolls: ${work}`, [first], peers, (contender) => {
    const roll = contenders[contender];
    const run = (): number => {
      let sum = 0;
      for (let i = 0; i < operations; i++) sum += roll();
      return Math.round((10 * sum) / operations / mean);
    };
    return { operations, run };
  });
}

const numbersTo = (last: number): number[] => Array.from({ length: last }, (_, index) => index + 1);

function smallTable(): Roll {
  const items = numbersTo(5);
  const weights = items.map((item) => item / 2);
  const entries = items.map((item, index): [number, number] => [item, weights[index]]);
  return {
    work: "make a table of 5, and pick once",
    mean: 55 / 15,
    operations: 1e5,
    contenders: {
      WeightedTable: () => new ours.WeightedTable(entries).pick(),
      "alias-sampling": () => aliasSampling(weights, items).next(),
    },
  };
}

function die(): Roll {
  const random = ours.createRandom(1);
  return {
    work: "a die, from a seeded generator; Math.floor checks nothing",
    mean: 3.5,
    operations: 1e6,
    contenders: {
      randomInt: () => ours.randomInt(1, 6, { random }),
      "Math.floor": () => 1 + Math.floor(random() * 6),
    },
  };
}

function changingOdds(): Roll {
  const foes = numbersTo(8).map((id) => ({ id, threat: id / 2 }));
  const threatOf = (foe: { threat: number }): number => foe.threat;
  const byLoops = (): number => {
    let total = 0;
    for (let i = 0; i < foes.length; i++) total += foes[i].threat;
    let left = Math.random() * total;
    for (let i = 0; i < foes.length - 1; i++) {
      left -= foes[i].threat;
      if (left < 0) return foes[i].id;
    }
    return foes[foes.length - 1].id;
  };
  return {
    work: "one of 8 by weight, with no table; the loops check nothing",
    mean: 204 / 36,
    operations: 5e5,
    contenders: { weightedPick: () => ours.weightedPick(foes, threatOf).id, "two plain loops": byLoops },
  };
}

function deck(): Roll {
  const [cards, twister] = [numbersTo(52), MersenneTwister19937.seed(1)];
  return {
    work: "a shuffled copy of 52",
    mean: 26.5,
    operations: 3e4,
    contenders: {
      shuffle: () => ours.shuffle(cards)[0],
      "random-js": () => shuffle(nativeMath, cards.slice())[0],
      "random-js, seeded": () => shuffle(twister, cards.slice())[0],
    },
  };
}

const TABLES = 1e5;

const smallTables: Gauge = {
  name: `Memory: WeightedTable, ${spelled(TABLES)} tables of 2 to 7 entries`,
  unit: "megabytes",
  measure: () => {
    const entriesOf = (id: number): [number, number][] => numbersTo(2 + (id % 6)).map((item) => [item, item + id / 7]);
    return retainedBytes(() => Array.from({ length: TABLES }, (_, id) => new ours.WeightedTable(entriesOf(id)))) / 1e6;
  },
};

export function rollCases(): Case[] {
  return [...[smallTable(), die(), changingOdds(), deck()].map(raceOfRoll), smallTables];
}

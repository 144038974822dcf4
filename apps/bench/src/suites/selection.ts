// Keeping the best of many, and copying a heap.
import * as heaps from "@heapworks/heap-core";
import FastPriorityQueue from "fastpriorityqueue";
import { OrderedMap } from "js-sdsl";
import { Heap as MnemonistHeap } from "mnemonist";
import { type Race, raceOf } from "../case.js";
import { randomFloats, spelled } from "../inputs.js";

interface Scored {
  score: number;
}

/** Its types lack this. */
const { nsmallest } = MnemonistHeap as unknown as {
  nsmallest: {
    (k: number, items: number[]): number[];
    <T>(compare: (a: T, b: T) => number, k: number, items: T[]): T[];
  };
};

const byScore = (a: Scored, b: Scored): number => a.score - b.score;
const scored = (n: number): Scored[] => Array.from(randomFloats(n), (score) => ({ score }));
const sumOf = (numbers: number[]): number => numbers.reduce((sum, each) => sum + each);

function top(k: number, n: number, what: "numbers" | "objects"): Race {
  return raceOf(`Selection: the first ${k} of ${spelled(n)} ${what}`, ["topK"], ["mnemonist"], (contender) => {
    const isOurs = contender === "topK";
    const [numbers, objects] = what === "numbers" ? [Array.from(randomFloats(n)), []] : [[], scored(n)];
    const select = {
      numbers: (): number[] => (isOurs ? heaps.topK(numbers, k) : nsmallest(k, numbers)),
      objects: (): number[] =>
        (isOurs ? heaps.topK(objects, k, { compare: byScore }) : nsmallest(byScore, k, objects)).map(
          ({ score }) => score,
        ),
    }[what];
    const rounds = Math.ceil(2e6 / n / (n < 1e4 ? 5 : 1));
    const run = (): number => {
      let sum = 0;
      for (let round = 0; round < rounds; round++) sum += sumOf(select());
      return sum;
    };
    return { operations: rounds * n, run };
  });
}

interface Beam {
  push(id: number, priority: number): unknown;
  pop(): number | undefined;
}

/** Its keys must differ, as these do. */
function sortedMapBeam(maxSize: number): Beam {
  const map = new OrderedMap<number, number>();
  return {
    push: (id, priority) => {
      if (map.size() === maxSize) {
        const [worst] = map.back() as [number, number];
        if (priority >= worst) return;
        map.eraseElementByKey(worst);
      }
      map.setElement(priority, id);
    },
    pop: () => {
      const [priority, id] = map.front() as [number, number];
      map.eraseElementByKey(priority);
      return id;
    },
  };
}

function beam(maxSize: number): Race {
  const name = `Selection: keep ${spelled(maxSize)}: push, drop the worst, and pop at every third`;
  return raceOf(name, ["MinMaxHeap"], ["js-sdsl's OrderedMap"], (contender) => {
    const kept: Beam = contender === "MinMaxHeap" ? new heaps.MinMaxHeap<number>({ maxSize }) : sortedMapBeam(maxSize);
    const steps = randomFloats(2e5);
    // The priorities drift, as those of a search do. Otherwise nearly every push would be the worst, and be dropped at once.
    const drift = 0.25 / maxSize;
    let base = 0;
    const run = (): number => {
      let sum = 0;
      for (let id = 0; id < steps.length; id++) {
        base -= drift;
        kept.push(id, base + steps[id]);
        if (id % 3 === 2) sum += kept.pop() as number;
      }
      return sum;
    };
    return { operations: steps.length, run };
  });
}

function cloning(n: number): Race {
  return raceOf(`Selection: clone a heap of ${spelled(n)} objects`, ["Heap"], ["fastpriorityqueue"], (contender) => {
    const items = scored(n);
    const theirs = new FastPriorityQueue<Scored>((a, b) => a.score < b.score);
    for (const item of items) theirs.add(item);
    const heap = contender === "Heap" ? heaps.Heap.from(items, { compare: byScore }) : theirs;
    const operations = 2e7 / (n + 100);
    const run = (): number => {
      let sum = 0;
      for (let round = 0; round < operations; round++) sum += (heap.clone().peek() as Scored).score;
      return sum;
    };
    return { operations, run };
  });
}

export function selectionRaces(): Race[] {
  return [
    top(100, 5e5, "numbers"),
    top(100, 5e5, "objects"),
    top(10, 200, "objects"),
    beam(1000),
    beam(20),
    cloning(1000),
    cloning(20),
  ];
}

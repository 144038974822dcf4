// Fills a million blocks of rock, each ore at its own odds. The seed, which may be given, decides the world.
import { WeightedTable } from "@heapworks/weighted-random";

const BLOCKS = 1_000_000;
const seed: string = process.argv[2] ?? "world 1";

const chances = new Map([
  ["copper", 1 / 15],
  ["iron", 1 / 35],
  ["gold", 1 / 50],
  ["ruby", 1 / 75],
  ["diamond", 1 / 1000],
]);
const spawner = WeightedTable.fromChances(chances, { fallback: "rock", seed });

const counts = new Map<string, number>();
for (const ore of spawner.pickMany(BLOCKS)) counts.set(ore, (counts.get(ore) ?? 0) + 1);

const percent = (share: number): string => `${(100 * share).toFixed(3)}%`.padStart(10);
console.log(`${"".padEnd(8)}  expected  observed`);
for (const ore of spawner) {
  console.log(ore.padEnd(8) + percent(spawner.probabilityOf(ore)) + percent((counts.get(ore) ?? 0) / BLOCKS));
}

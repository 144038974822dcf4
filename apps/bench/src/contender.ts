// The process of one contender or gauge. It prints one `Sample` as JSON.
import type { Trial } from "./case.js";
import { allCases } from "./cases.js";
import { spreadOf } from "./statistics.js";

export interface Sample {
  /** Nanoseconds an operation, or a gauge's figure. */
  value: number;
  checksum?: number;
}

/** Returns the milliseconds of each run: at least `runs` of them, lasting at least `milliseconds` together. */
async function repeat(trial: Trial, runs: number, milliseconds: number): Promise<number[]> {
  const times: number[] = [];
  for (const end = performance.now() + milliseconds; times.length < runs || performance.now() < end; ) {
    const started = performance.now();
    if (!Number.isFinite(await trial.run())) throw new Error("a run gave no checksum");
    times.push(performance.now() - started);
  }
  return times;
}

async function time(trial: Trial): Promise<Sample> {
  const started = performance.now();
  const checksum = await trial.run();
  // A long run is its own warm-up, and averages out short disturbances by itself.
  const isLong = performance.now() - started > 500;
  if (!isLong) await repeat(trial, 1, 100);
  return { value: (spreadOf(await repeat(trial, isLong ? 1 : 3, 150)).median * 1e6) / trial.operations, checksum };
}

const [name, contender, dataFolder] = process.argv.slice(2);
const chosen = allCases(dataFolder || undefined).find((candidate) => candidate.name === name);
if (!chosen) throw new Error(`there is no case named ${name}`);
const sample =
  "measure" in chosen ? { value: await chosen.measure() } : await time(await chosen.contenders[contender]());
// Exiting ends any worker that the contender started.
process.stdout.write(JSON.stringify(sample), () => process.exit());

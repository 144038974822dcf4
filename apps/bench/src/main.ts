// Runs the cases that match a filter, prints the ratios and writes them as JSON.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { redisVersion, startRedis } from "@heapworks/testing/redis-server";
import type { Case, Comparison, Gauge, Race } from "./case.js";
import { benchmarksOn, commitOf } from "./other-build.js";
import { duel, fastest, readGauge } from "./paired.js";
import { describeGauge, describeRace, environment, type GaugeResult, type RaceResult } from "./results.js";
import type { Entrant } from "./runner.js";
import { SUITES } from "./suites.js";

const USAGE =
  "Usage: npm run bench -- [WORD...] [--against REF] [--supervised] [--data FOLDER] [--rounds N] [--out FILE]";

/** A race whose control is further than this from 1 is run again, up to MOST_RUNS times in all. */
const CONTROL_TOLERANCE = 0.1;
const MOST_RUNS = 3;

function stop(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

function readArguments(): {
  words: string[];
  against?: string;
  supervised?: boolean;
  data?: string;
  rounds?: string;
  out?: string;
} {
  const text = { type: "string" } as const;
  try {
    const options = { against: text, supervised: { type: "boolean" } as const, data: text, rounds: text, out: text };
    const { values, positionals } = parseArgs({ allowPositionals: true, options });
    return { ...values, words: positionals.map((word) => word.toLowerCase()) };
  } catch (error) {
    stop((error as Error).message);
  }
}

const { words, against, supervised, data, rounds, out } = readArguments();
// The contenders inherit it.
if (supervised) process.env.BENCH_SUPERVISED = "1";
const fromUser = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);
const here = dirname(fileURLToPath(import.meta.url));
const dataFolder = data && fromUser(data);
const outFile = out ? fromUser(out) : join(here, "../out/results.json");
if (rounds !== undefined && !/^[1-9]\d*$/.test(rounds)) stop(`--rounds must be a positive whole number, not ${rounds}`);

const matches = (...texts: string[]): boolean => words.every((word) => texts.join(" ").toLowerCase().includes(word));

/** Returns the part of a case that was asked for, if any. */
function selected(candidate: Case): Case[] {
  if ("measure" in candidate) return matches(candidate.name) ? [candidate] : [];
  const comparisons = candidate.comparisons.filter(({ ours, peers }) => matches(candidate.name, ours, ...peers));
  return comparisons.length > 0 ? [{ ...candidate, comparisons }] : [];
}

const cases: [suite: string, chosen: Case][] = [];
for (const [suite, list] of Object.entries(SUITES)) {
  const chosen = (await list(dataFolder)).flatMap(selected);
  if (suite === "redis" && chosen.length > 0 && !redisVersion())
    console.log("Skipping Redis: no redis-server on PATH.");
  else for (const each of chosen) cases.push([suite, each]);
}
if (cases.length === 0) stop(`No case matches "${words.join(" ")}".`);

const otherBuild =
  against && benchmarksOn(commitOf(against, here) ?? stop(`--against must name a commit, not ${against}`), here);

async function runRace(suite: string, race: Race, runs = 1): Promise<RaceResult> {
  const { name, ownProcesses = false } = race;
  const pairs = Number(rounds ?? race.pairs ?? 5);
  const entrant = (contender: string, build = here): Entrant => ({
    build,
    suite,
    name,
    contender,
    dataFolder,
    ownProcess: ownProcesses,
  });
  const label = ({ contender, build }: Entrant): string => (build === here ? contender : `${contender} at ${against}`);
  const fastestOf = new Map<string, Entrant>();
  const rivalOf = async ({ ours, peers }: Comparison): Promise<Entrant> => {
    if (otherBuild) return entrant(ours, otherBuild);
    const rival = fastestOf.get(peers.join()) ?? (await fastest(peers.map((peer) => entrant(peer))));
    fastestOf.set(peers.join(), rival);
    return rival;
  };

  const ratios: RaceResult["ratios"] = [];
  for (const comparison of race.comparisons) {
    const { ours } = comparison;
    const rival = await rivalOf(comparison);
    const figures = await duel(entrant(ours), rival, pairs);
    ratios.push({ ours, peer: label(rival), ...figures });
  }
  const rival = await rivalOf(race.comparisons[0]);
  const control = { ours: label(rival), peer: "itself", ...(await duel(rival, rival, pairs)) };
  const wasDisturbed = Math.abs(control.median - 1) > CONTROL_TOLERANCE;
  return wasDisturbed && runs < MOST_RUNS ? runRace(suite, race, runs + 1) : { name, pairs, runs, ratios, control };
}

async function runGauge(suite: string, { name, unit }: Gauge): Promise<GaugeResult> {
  const read = (build: string): Promise<number> =>
    readGauge({ build, suite, name, contender: "", dataFolder, ownProcess: true });
  return { name, unit, value: await read(here), against: otherBuild ? await read(otherBuild) : undefined };
}

const results = { ...environment(), against, races: [] as RaceResult[], gauges: [] as GaugeResult[] };
const rounded = (_: string, value: unknown): unknown => (typeof value === "number" ? +value.toPrecision(4) : value);
mkdirSync(dirname(outFile), { recursive: true });
for (const [index, [suite, chosen]] of cases.entries()) {
  // Each case gets an empty server of its own, which its contenders share.
  const server = suite === "redis" ? await startRedis() : undefined;
  process.env.BENCH_REDIS_PORT = `${server?.port}`;
  const result = await ("measure" in chosen ? runGauge(suite, chosen) : runRace(suite, chosen));
  await server?.stop();
  if ("unit" in result) results.gauges.push(result);
  else results.races.push(result);
  console.log(`[${index + 1}/${cases.length}] ${"unit" in result ? describeGauge(result) : describeRace(result)}`);
  writeFileSync(outFile, `${JSON.stringify(results, rounded, 2)}\n`);
}
console.log(`Wrote ${outFile} after ${(performance.now() / 60_000).toFixed(1)} minutes`);

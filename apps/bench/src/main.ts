// Runs the cases that match a filter, prints the ratios and writes them as JSON.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import type { Race } from "./case.js";
import { allCases } from "./cases.js";
import type { Sample } from "./contender.js";
import { describeGauge, describeRace, environment, type GaugeResult, type RaceResult } from "./results.js";
import { spreadOf } from "./statistics.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { data: { type: "string" }, rounds: { type: "string", default: "5" }, out: { type: "string" } },
});
const fromUser = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);
const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const dataFolder = values.data && fromUser(values.data);
const out = values.out ? fromUser(values.out) : beside("../out/results.json");
const rounds = Number(values.rounds);

function stop(problem: string): never {
  console.error(`${problem}\nUsage: npm run bench -- [WORD...] [--data FOLDER] [--rounds N] [--out FILE]`);
  process.exit(2);
}

function sample(name: string, contender = ""): Sample {
  const args = ["--expose-gc", beside("contender.js"), name, contender, dataFolder ?? ""];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }));
}

function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text.slice(0, process.stderr.columns - 1)}`);
}

function runRace({ name, contenders, comparisons }: Race): RaceResult {
  const names = Object.keys(contenders);
  const times = Object.fromEntries(names.map((contender): [string, number[]] => [contender, []]));
  let agreed: number | undefined;
  for (let round = 1; round <= rounds; round++) {
    for (const contender of round % 2 ? names : [...names].reverse()) {
      progress(`round ${round} of ${rounds}: ${contender}, ${name}`);
      const { value, checksum } = sample(name, contender);
      agreed ??= checksum;
      if (checksum !== agreed) throw new Error(`${name}: ${contender} gave checksum ${checksum}, not ${agreed}`);
      times[contender].push(value);
    }
  }
  progress("");
  const nanoseconds = Object.fromEntries(names.map((contender) => [contender, spreadOf(times[contender])]));
  const ratios = comparisons.map(({ ours, peers, target }) => {
    const peer = peers.reduce((a, b) => (nanoseconds[a].median <= nanoseconds[b].median ? a : b));
    return { ours, peer, target, ...spreadOf(times[ours].map((time, round) => times[peer][round] / time)) };
  });
  return { name, nanoseconds, ratios };
}

if (!Number.isInteger(rounds) || rounds < 1) stop(`--rounds must be a positive whole number, not ${values.rounds}`);
const cases = allCases(dataFolder).filter((candidate) => {
  const text = [candidate.name, ...("measure" in candidate ? [] : Object.keys(candidate.contenders))].join(" ");
  return positionals.every((word) => text.toLowerCase().includes(word.toLowerCase()));
});
if (cases.length === 0) stop(`No case matches "${positionals.join(" ")}".`);

const results = { ...environment(), rounds, races: [] as RaceResult[], gauges: [] as GaugeResult[] };
mkdirSync(dirname(out), { recursive: true });
for (const [index, chosen] of cases.entries()) {
  const result =
    "measure" in chosen
      ? { name: chosen.name, unit: chosen.unit, limit: chosen.limit, value: sample(chosen.name).value }
      : runRace(chosen);
  if ("unit" in result) results.gauges.push(result);
  else results.races.push(result);
  console.log(`[${index + 1}/${cases.length}] ${"unit" in result ? describeGauge(result) : describeRace(result)}`);
  writeFileSync(
    out,
    `${JSON.stringify(results, (_, v) => (typeof v === "number" ? Number(v.toPrecision(4)) : v), 2)}\n`,
  );
}
console.log(`Wrote ${out}`);

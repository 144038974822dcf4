// Solves shortest-path problems with A* and draws the longest. The search itself is in grid/a-star.ts.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { type Path, Pathfinder } from "./grid/a-star.js";
import { draw } from "./grid/draw.js";
import { generate } from "./grid/generate.js";
import type { Grid, Problem } from "./grid/grid.js";
import { InputError, readMap, readScenarios } from "./grid/moving-ai.js";

const USAGE = "Usage: npm start [-- --map FILE --scenarios FILE]";
/** Published lengths have about six digits. */
const TOLERANCE = 1e-5;

function load(map: string | undefined, scenarios: string | undefined): [Grid, Problem[]] {
  if (map === undefined && scenarios === undefined) return generate(79, 23, 5000, Math.random);
  if (map === undefined || scenarios === undefined) throw new InputError(`--map and --scenarios go together. ${USAGE}`);
  // npm runs scripts from the project's root, and keeps the user's own folder in INIT_CWD.
  const here = process.env.INIT_CWD ?? ".";
  const grid = readMap(resolve(here, map));
  return [grid, readScenarios(resolve(here, scenarios), grid)];
}

function solve(grid: Grid, problems: Problem[]): void {
  const pathfinder = new Pathfinder(grid);
  let longest: Path | undefined;
  let solved = 0;
  let matched = 0;
  const started = performance.now();
  for (const { start, goal, published } of problems) {
    const path = pathfinder.find(start, goal);
    if (path) solved++;
    if (path && path.length >= (longest?.length ?? 0)) longest = path;
    if (!published) continue;
    if (path && Math.abs(path.length - published.length) <= TOLERANCE * published.length) matched++;
    else
      console.error(`Line ${published.line}: the optimum is ${published.length}, found ${path?.length ?? "no path"}`);
  }
  const seconds = (performance.now() - started) / 1000;

  if (longest)
    console.log(`${draw(grid, longest, process.stdout.columns || 80)}\nLongest path: ${longest.length.toFixed(2)}`);
  console.log(
    `Solved ${solved} of ${problems.length} paths in ${seconds.toFixed(2)} s (${Math.round(solved / seconds)} a second).`,
  );
  if (!problems[0].published) return;
  console.log(`${matched} of ${problems.length} match the published optimum.`);
  if (matched < problems.length) process.exitCode = 1;
}

try {
  const { values } = parseArgs({
    options: { map: { type: "string" }, scenarios: { type: "string" }, help: { type: "boolean" } },
  });
  if (values.help) console.log(USAGE);
  else solve(...load(values.map, values.scenarios));
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException;
  if (!(error instanceof InputError || code?.startsWith("ERR_PARSE_ARGS"))) throw error;
  console.error(code ? `${message}\n${USAGE}` : message);
  process.exitCode = 2;
}

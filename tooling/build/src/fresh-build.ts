// Vitest's global setup. Workers, child processes and browsers load the built packages, and the type tests read their
// declarations. So a run that Turborepo did not start asks it first to build what the chosen test files depend on.
import { spawnSync } from "node:child_process";
import { join, relative, sep } from "node:path";
import type { TestProject } from "vitest/node";
import { ROOT } from "./workspace.js";

/** Without the declarations, so that a type error does not keep a test from running. */
const CODE_ALONE = ["node-version", "--only", "--filter=//"];

function buildFor(testFiles: string[]): void {
  const needsTypes = testFiles.some((file) => /\.(types|test-d)\.ts$/.test(file));
  const workspaces = new Set(testFiles.map((file) => relative(ROOT, file).split(sep, 2).join("/")));
  // The site's own build is not for its tests.
  const filters = Array.from(workspaces, (folder) => `--filter={./${folder}}${folder === "apps/docs" ? "^" : ""}...`);
  const args = [
    join(ROOT, "tooling/commands/turbo.mjs"),
    "run",
    "build",
    ...(needsTypes ? [] : CODE_ALONE),
    ...filters,
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });
  if (status !== 0) throw new Error(`The build failed:\n${stdout}${stderr}`);
}

export default function setup(project: TestProject): void {
  if (process.env.TURBO_HASH) return;
  project.onTestsRerun((specifications) => buildFor(specifications.map(({ moduleId }) => moduleId)));
  buildFor(project.vitest.state.getPaths());
}

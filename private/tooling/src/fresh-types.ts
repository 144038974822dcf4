// Vitest's global setup for the tests that read the built declarations.
import { spawnSync } from "node:child_process";
import type { TestProject } from "vitest/node";
import { ROOT } from "./workspace.js";

function buildTypes(): void {
  const { status, stdout, stderr } = spawnSync("npm run -s build:types", { cwd: ROOT, shell: true, encoding: "utf8" });
  if (status !== 0) throw new Error(`The declarations did not build:\n${stdout}${stderr}`);
}

export default function setup(project: TestProject): void {
  project.onTestsRerun(buildTypes);
  buildTypes();
}

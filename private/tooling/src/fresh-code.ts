// Vitest's global setup. Workers, child processes and browsers load the built packages, so every run builds them first.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "rolldown";
import type { TestProject } from "vitest/node";
import { packagesAndExamples } from "./bundles.js";

/** A file that has not changed is left alone, since another run may be loading it. */
function update(file: string, text: string): void {
  if (existsSync(file) && readFileSync(file, "utf8") === text) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

async function buildCode(): Promise<void> {
  for (const options of packagesAndExamples()) {
    const { output } = await build({ ...options, write: false });
    for (const file of output)
      if (file.type === "chunk") update(join(options.output?.dir ?? "", file.fileName), file.code);
  }
}

export default function setup(project: TestProject): Promise<void> {
  project.onTestsRerun(buildCode);
  return buildCode();
}

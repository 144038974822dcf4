import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { emptyFolder, ROOT, SAMPLES } from "./samples";

const folder = emptyFolder("types");

test("every sample type-checks", () => {
  expect(SAMPLES.length).toBeGreaterThan(40);
  for (const { name, code } of SAMPLES) writeFileSync(join(folder, `${name}.mts`), code);
  const options = "--noEmit --strict --skipLibCheck --target es2022 --module nodenext --types node".split(" ");
  const args = [join(ROOT, "node_modules/typescript/bin/tsc"), ...options, ...SAMPLES.map(({ name }) => `${name}.mts`)];
  expect(spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
});

// Every code sample in the site, the READMEs and the TSDoc is a whole program. It is type-checked and run, and a
// comment after a `console.log` is what it must print.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import { globSync } from "tinyglobby";
import { beforeAll, expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const FOLDER = join(ROOT, "apps/docs/.samples");

const patterns = ["README.md", "packages/*/README.md", "packages/*/src/**/*.ts", "apps/docs/pages/**/*.md"];
const samples = globSync(patterns, { cwd: ROOT, ignore: ["**/reference/**"] }).flatMap((file) => {
  const source = readFileSync(join(ROOT, file), "utf8");
  const text = file.endsWith(".ts") ? source.replace(/^ +\* ?/gm, "") : source;
  return [...text.matchAll(/^```(?:[jt]s|javascript|typescript)\b.*\n([\s\S]*?)^```/gm)].map(([, code], index) => ({
    name: `${file.replaceAll("/", "-")}-${index + 1}`,
    code,
  }));
});

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  for (const { name, code } of samples) writeFileSync(join(FOLDER, `${name}.mts`), code);
});

test("every sample type-checks", () => {
  expect(samples.length).toBeGreaterThan(40);
  const options = [
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--target",
    "es2022",
    "--module",
    "nodenext",
    "--types",
    "node",
  ];
  const args = [join(ROOT, "node_modules/typescript/bin/tsc"), ...options, ...samples.map(({ name }) => `${name}.mts`)];
  expect(spawnSync(process.execPath, args, { cwd: FOLDER, encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
});

test.each(samples.map(({ name, code }) => [name, code]))("%s prints what it says", (name, code) => {
  const file = join(FOLDER, `${name}.mjs`);
  writeFileSync(file, transformSync(code, { loader: "ts" }).code);
  const printed = execFileSync(process.execPath, [file], { encoding: "utf8", env: { NO_COLOR: "1" }, timeout: 60_000 });
  const promised = [...code.matchAll(/console\.log\(.*\/\/ (.*)/g)].map(([, output]) => output);
  expect(printed.trim().split("\n").join(", ")).toBe(promised.join(", "));
});

// Every code sample in the site, the READMEs and the TSDoc is a whole program. It is type-checked and run, and a
// comment after a `console.log`, or one that starts with "Prints:", is what it must print.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import { globSync } from "tinyglobby";
import { expect } from "vitest";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

const patterns = ["README.md", "packages/*/README.md", "packages/*/src/**/*.ts", "apps/docs/pages/**/*.md"];
export const SAMPLES = globSync(patterns, { cwd: ROOT, ignore: ["**/reference/**"] }).flatMap((file) => {
  const source = readFileSync(join(ROOT, file), "utf8");
  const text = file.endsWith(".ts") ? source.replace(/^ +\* ?/gm, "") : source;
  return [...text.matchAll(/^```(?:[jt]s|javascript|typescript)\b.*\n([\s\S]*?)^```/gm)].map(([, code], index) => ({
    name: `${file.replaceAll("/", "-")}-${index + 1}`,
    code,
    needsRedis: code.includes("REDIS_URL"),
  }));
});

export function emptyFolder(name) {
  const folder = join(ROOT, "apps/docs/.samples", name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Writes a sample as JavaScript, and returns the file. */
export function programOf(folder, { name, code }) {
  const file = join(folder, `${name}.mjs`);
  writeFileSync(file, transformSync(code, { loader: "ts" }).code);
  return file;
}

export function outputOf(folder, sample, settings = {}) {
  const file = programOf(folder, sample);
  const env = { NO_COLOR: "1", ...settings };
  return execFileSync(process.execPath, [file], { encoding: "utf8", env, timeout: 60_000 });
}

export function expectItsOutput(folder, sample, settings = {}) {
  const { code } = sample;
  const lines = outputOf(folder, sample, settings).trim().split("\n").join(", ");
  const [, each] = /\/\/ Each prints: (.*)/.exec(code) ?? [];
  const promised = [...code.matchAll(/(?:console\.log\(.*\/\/|\/\/ Prints:) (.*)/g)].map(([, output]) => output);
  if (each) expect(lines).toMatch(new RegExp(`^${each}(, ${each})+$`));
  else expect(lines).toBe(promised.join(", "));
}

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createLinter } from "actionlint";
import { expect, test } from "vitest";
import { CHECKOUT } from "./sandbox";

const FOLDER = join(CHECKOUT, ".github/workflows");

test.each(readdirSync(FOLDER))("actionlint accepts %s, and would catch a slip in it", async (name) => {
  const text = readFileSync(join(FOLDER, name), "utf8");
  const problems = async (source) =>
    (await createLinter())(source, name).map(({ line, message }) => `${line}: ${message}`);
  // This build of actionlint is older than the runner that is pinned.
  expect(await problems(text.replaceAll("ubuntu-24.04", "ubuntu-22.04"))).toEqual([]);
  expect(text).not.toMatch(/runs-on: .*latest/);
  expect(await problems(text.replace("runs-on: ubuntu-24.04", "run-on: ubuntu-22.04"))).not.toEqual([]);
});

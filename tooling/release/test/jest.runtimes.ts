import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { emptyProject } from "./consumer";
import { CHECKOUT, INSTALLS, run, temporaryFolder } from "./sandbox";

const folder = temporaryFolder();
const project = join(folder, "project");
const tool = (path) => join(INSTALLS, "jest/node_modules", path);

beforeAll(async () => {
  await run(CHECKOUT, process.execPath, ["tooling/release/src/pack.mjs", folder]);
  const tarballs = readdirSync(folder).map((file) => join(folder, file));
  await run(emptyProject(project), "npm", ["install", "--offline", "--no-audit", ...tarballs]);
  cpSync(join(import.meta.dirname, "jest-project"), project, { recursive: true });
}, 180_000);

test.each(["node", "jsdom"])("the packed packages work in Jest's %s environment", async (environment) => {
  const config = { testEnvironment: tool(`jest-environment-${environment}`), testRegex: "spec.cjs$", transform: {} };
  const args = [tool("jest/bin/jest.js"), "--json", "--config", JSON.stringify(config)];
  const { numPassedTests, numTotalTests } = JSON.parse(await run(project, process.execPath, args));
  expect(numPassedTests).toBe(numTotalTests);
  expect(numPassedTests).toBeGreaterThan(6);
});

// Turborepo's cache, in a copy of the repository where only three workspaces have tasks, which do nothing.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { CHECKOUT, copyRepository, run, temporaryFolder, USER_ENV } from "./sandbox";

const folder = temporaryFolder();
const repository = join(folder, "repository");

const tasksOf = (name) => [`${name}:build`, `${name}:test`, `${name}:typecheck`];
const TESTS = ["docs:test", "heap-core:test", "redis:test"];
const EVERYTHING = ["docs:test", ...tasksOf("heap-core"), ...tasksOf("redis")];

/** Returns the tasks that are not found in the cache. */
async function tasksThatRun(settings = {}) {
  const args = [join(CHECKOUT, "tooling/commands/turbo.mjs"), "run", "test", "--output-logs=hash-only"];
  const log = await run(repository, process.execPath, args, { ...USER_ENV, NO_COLOR: "1", ...settings });
  return Array.from(log.matchAll(/^@heapworks\/(\S+): cache miss/gm), ([, task]) => task).sort();
}

describe("the cache", { tags: ["long"] }, () => {
  beforeAll(async () => {
    await copyRepository(repository);
    const manifests = await run(repository, "git", ["ls-files", "*/package.json"]);
    for (const file of manifests.split("\n").map((path) => join(repository, path))) {
      const manifest = JSON.parse(readFileSync(file, "utf8"));
      const tasks = EVERYTHING.map((task) => task.split(":")).filter(([name]) => manifest.name.endsWith(`/${name}`));
      const scripts = Object.fromEntries(tasks.map(([, script]) => [script, "exit"]));
      writeFileSync(file, JSON.stringify({ ...manifest, scripts }));
    }
    expect(await tasksThatRun()).toEqual(EVERYTHING);
  }, 180_000);

  test("runs nothing twice", async () => {
    expect(await tasksThatRun()).toEqual([]);
  });

  test.each([
    ["packages/redis/src/lua/lib/clock.lua", ["docs:test", ...tasksOf("redis")]],
    ["packages/checks/src/errors.ts", EVERYTHING],
    ["packages/heap-core/test/top-k.test.ts", ["heap-core:test"]],
    ["packages/redis/README.md", ["docs:test", "redis:test"]],
    ["README.md", ["docs:test"]],
    ["tooling/build/src/presets.ts", EVERYTHING],
    ["tooling/testing/queue-contract.ts", TESTS],
    ["vitest.config.ts", TESTS],
    ["tsconfig.base.json", EVERYTHING],
  ])("runs again what depends on %s", async (file, tasks) => {
    appendFileSync(join(repository, file), "\n");
    expect(await tasksThatRun()).toEqual(tasks);
  });

  test("runs the tests again when a variable that they read changes", async () => {
    expect(await tasksThatRun({ REDIS_SERVER_PATH: "another" })).toEqual(TESTS);
  });

  test("runs everything again under another Node", async () => {
    const pretend = 'data:text/javascript,Object.defineProperty(process,"version",{value:"v20.99.0"})';
    writeFileSync(join(folder, "node"), `#!/bin/sh\nexec "${process.execPath}" --import '${pretend}' "$@"\n`, {
      mode: 0o755,
    });
    expect(await tasksThatRun({ PATH: folder + delimiter + process.env.PATH })).toEqual(EVERYTHING);
  });
});

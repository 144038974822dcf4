// The tests run in order: each needs what those before it published.
import { createHash } from "node:crypto";
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { emptyProject, expectTypes, expectUsable, PACKAGES } from "./consumer";
import { MANAGER_NAMES, managersFor } from "./managers";
import { startRegistry } from "./registry";
import {
  CHECKOUT,
  copyRepository,
  pathWithNpm,
  run,
  temporaryFolder,
  USER_ENV,
  WITHOUT_PUBLIC_API,
  writeFiles,
} from "./sandbox";

const NAMES = Object.keys(PACKAGES);
const folder = temporaryFolder();
const repository = join(folder, "repository");
const PATHS = { 10: pathWithNpm(10, folder), 12: pathWithNpm(12, folder) };
let registry;
let managers;
let checkoutBefore;

const TYPES_TOGETHER = `
  import { AsyncPriorityQueue } from "@heapworks/concurrent";
  import { PriorityQueueNode } from "@heapworks/intrusive-queue";
  import { Limiter } from "@heapworks/limiter";
  import { GenericPriorityQueue } from "@heapworks/priority-queue";
  import type { WorkQueue } from "@heapworks/redis";
  class Unit extends PriorityQueueNode {}
  const queue: WorkQueue<Unit> = AsyncPriorityQueue.wrap(new GenericPriorityQueue<Unit>());
  queue.process(String, { limiter: new Limiter() });`;

/** Uses a package through `import` and `require`. */
function sevensIn(manager, project, name) {
  const source = `
    import { createRequire } from "node:module";
    const libs = [await import("@heapworks/${name}"), createRequire(import.meta.url)("@heapworks/${name}")];
    console.log(libs.map((lib) => ${PACKAGES[name].seven}).join(" "));`;
  return managers[manager].node(writeFiles(project, { "sevens.mjs": source }), "sevens.mjs");
}

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const manifestOf = (name) => readJson(repository, "packages", name, "package.json");
const versions = () => Object.fromEntries(NAMES.map((name) => [name, manifestOf(name).version]));
const offline = (cwd, ...args) => run(cwd, "npm", args, { ...registry.env, PATH: PATHS[12] });
const online = (major, cwd, ...args) => run(cwd, "npm", args, { ...USER_ENV, PATH: PATHS[major] });
const checkoutState = () =>
  Promise.all(["status --porcelain", "diff", "tag"].map((line) => run(CHECKOUT, "git", line.split(" "))));

beforeAll(async () => {
  checkoutBefore = await checkoutState();
  registry = await startRegistry(join(folder, "registry"));
  managers = managersFor(registry, join(folder, "home"), PATHS[12]);
  await copyRepository(repository);
  // Only the development tools come from the user's registry.
  await online(12, repository, "run", "build");
});

afterAll(() => registry?.stop());

test("each pending changeset reaches the changelogs of the packages that it names", async () => {
  expect(await offline(folder, "--version")).toMatch(/^12\./);
  const changesets = () => readdirSync(join(repository, ".changeset")).filter((file) => file.endsWith(".md"));
  const pending = changesets().map((file) => readFileSync(join(repository, ".changeset", file), "utf8").split("---\n"));
  if (pending.length > 0) await online(12, repository, "run", "release:version");
  for (const [, bumps, summary] of pending) {
    for (const [, name] of bumps.matchAll(/@heapworks\/([\w-]+)/g))
      expect(readFileSync(join(repository, "packages", name, "CHANGELOG.md"), "utf8")).toContain(summary.trim());
  }
  expect(changesets()).toEqual([]);
});

test("a changeset bumps its package and the dependents, and every package is published", async () => {
  expect(readdirSync(join(repository, "packages")).sort()).toEqual(NAMES.toSorted());
  const before = versions();
  writeFiles(repository, {
    ".changeset/rehearsal.md": '---\n"@heapworks/intrusive-queue": patch\n---\n\nA rehearsal.\n',
  });
  await online(12, repository, "run", "release:version");
  const after = versions();
  expect(NAMES.filter((name) => before[name] !== after[name])).toEqual([
    "intrusive-queue",
    "priority-queue",
    "concurrent",
  ]);
  expect(manifestOf("priority-queue").dependencies["@heapworks/intrusive-queue"]).toBe(after["intrusive-queue"]);
  await online(12, repository, "run", "setup");

  // These two are all that could outrank the registry of the environment.
  expect([existsSync(join(repository, ".npmrc")), NAMES.filter((name) => manifestOf(name).publishConfig)]).toEqual([
    false,
    [],
  ]);
  expect(await offline(repository, "config", "get", "@heapworks:registry")).toBe(registry.url);
  await run(repository, "bash", [".github/publish"], {
    ...registry.env,
    PATH: PATHS[12],
    GITHUB_REPOSITORY: "owner/name",
  });
  expect(await offline(folder, "view", "@heapworks/limiter", "repository.url")).toBe(
    "git+https://github.com/owner/name.git",
  );
  expect(readdirSync(join(registry.storage, "@heapworks")).sort()).toEqual(NAMES.toSorted());
  for (const name of NAMES) expect(await offline(folder, "view", `@heapworks/${name}`, "version")).toBe(after[name]);
});

test.each(NAMES)("%s installs alone, brings only what it needs, and works", async (name) => {
  const project = emptyProject(join(folder, name));
  await offline(project, "install", `@heapworks/${name}`);
  const installed = Object.keys(readJson(project, "package-lock.json").packages).slice(1);
  expect(installed.sort()).toEqual(
    [name, ...PACKAGES[name].siblings].map((each) => `node_modules/@heapworks/${each}`).sort(),
  );
  await expectUsable(project, "@heapworks", [name]);
});

test("npm ci refuses an impostor of the same name and version", async () => {
  const project = join(folder, "heap-core");
  const cleanInstall = (cache) => offline(project, "ci", "--cache", join(folder, cache));
  await cleanInstall("honest-cache");

  const { version } = manifestOf("heap-core");
  const impostor = join(project, "node_modules/@heapworks/heap-core");
  appendFileSync(join(impostor, "dist/index.js"), "\n// Not what was published.\n");
  const bytes = readFileSync(join(impostor, await offline(impostor, "pack", "--ignore-scripts", "--silent")));
  // The registry vouches for it too, so that only the lock file knows better.
  const stored = join(registry.storage, "@heapworks/heap-core");
  const listing = readJson(stored, "package.json");
  listing.versions[version].dist.integrity = `sha512-${createHash("sha512").update(bytes).digest("base64")}`;
  listing.versions[version].dist.shasum = createHash("sha1").update(bytes).digest("hex");
  writeFileSync(join(stored, "package.json"), JSON.stringify(listing));
  writeFileSync(join(stored, `heap-core-${version}.tgz`), bytes);
  await expect(cleanInstall("fooled-cache")).rejects.toThrow("EINTEGRITY");
});

test.each(MANAGER_NAMES)("%s installs one package from the registry, and only what that needs", async (manager) => {
  const project = emptyProject(join(folder, `registry-${manager}`));
  await managers[manager].add(project, "@heapworks/priority-queue");
  const lock = readFileSync(
    join(
      project,
      readdirSync(project).find((file) => file.includes("lock")),
    ),
    "utf8",
  );
  const installed = new Set(Array.from(lock.matchAll(/@heapworks\/([a-z-]+)/g), ([, name]) => name));
  expect(installed).toEqual(new Set(["priority-queue", ...PACKAGES["priority-queue"].siblings]));
  expect(await sevensIn(manager, project, "priority-queue")).toBe("7 7");
});

describe("the tarballs of npm run pack", () => {
  const tarballs = {};

  beforeAll(async () => {
    await online(12, repository, "run", "pack");
    // Nothing may come from the registry now, or from beside a tarball.
    rmSync(join(registry.storage, "@heapworks"), { recursive: true });
    for (const [name, version] of Object.entries(versions())) {
      const file = `heapworks-${name}-${version}.tgz`;
      tarballs[name] = join(folder, "copied", name, file);
      cpSync(join(repository, "artifacts", file), tarballs[name]);
    }
    rmSync(join(repository, "artifacts"), { recursive: true });
  });

  test.each(MANAGER_NAMES)("each install alone with %s", async (manager) => {
    for (const name of NAMES.filter((each) => !WITHOUT_PUBLIC_API.includes(each))) {
      const project = emptyProject(join(folder, `alone-${manager}-${name}`));
      await managers[manager].add(project, tarballs[name]);
      expect(await sevensIn(manager, project, name)).toBe("7 7");
    }
  });

  test.each(MANAGER_NAMES)("work side by side with %s", async (manager) => {
    const project = emptyProject(join(folder, `together-${manager}`));
    await managers[manager].add(project, ...Object.values(tarballs));
    cpSync(join(import.meta.dirname, "side-by-side.mjs"), join(project, "main.mjs"));
    expect(await managers[manager].node(project, "main.mjs")).toBe("7");
    // Yarn 4 keeps packages in zip files, which tsc reads only once Yarn has patched it.
    if (manager === "Yarn 4") return;
    if (manager === "npm") await expectUsable(project, "@heapworks", NAMES);
    await expectTypes(writeFiles(project, { "together.mts": TYPES_TOGETHER }), ["together.mts"]);
  });

  test.each(["ioredis@5", "redis@4"])("install beside %s", async (client) => {
    const project = emptyProject(join(folder, `beside-${client}`));
    await online(12, project, "install", client);
    await online(12, project, "install", tarballs.redis);
    expect(await sevensIn("npm", project, "redis")).toBe("7 7");
    expect(manifestOf("redis").peerDependencies).toBeUndefined();
  });
});

test.each([10, 12])("an install from git with npm %d gives one package with an entry for each", async (major) => {
  const project = emptyProject(join(folder, `from-git-${major}`));
  await online(major, project, "install", "--allow-git=root", `git+${pathToFileURL(repository)}`);
  expect(Object.keys(readJson(project, "package-lock.json").packages)).toEqual(["", "node_modules/heapworks"]);
  await expectUsable(
    project,
    "heapworks",
    NAMES.filter((name) => !WITHOUT_PUBLIC_API.includes(name)),
  );
});

test("the checkout is as it was", async () => {
  expect(await checkoutState()).toEqual(checkoutBefore);
});

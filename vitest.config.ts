// It serves a run at the root, for all workspaces, and a run in one of them, for that one alone.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { LINK_LUA_IN_VITEST } from "./tooling/build/src/link-lua.js";
import { entriesOf, inPackage, PACKAGES, ROOT } from "./tooling/build/src/workspace.js";

const IS_AT_ROOT = process.cwd() === resolve(ROOT);

const filesOf = (kind: string) => [`${IS_AT_ROOT ? "{packages,apps,tooling}/*/" : ""}test/**/*.${kind}.ts`];

const SOURCES = PACKAGES.flatMap((name) =>
  entriesOf(inPackage(name)).map((entry) => ({
    find: new RegExp(`^@heapworks/${name}${entry === "index" ? "" : `/${entry}`}$`),
    replacement: inPackage(name, "src", `${entry}.ts`),
  })),
);

const TYPE_TESTS = IS_AT_ROOT ? "tooling/build/tsconfig.type-tests.json" : "test/tsconfig.json";

function project(name: string, test = {}) {
  return { extends: true as const, root: process.cwd(), test: { name, include: filesOf(name), ...test } };
}

// Tests import the source. With `--mode built` they import the built packages, as a user's program would.
export default defineConfig(({ mode }) => ({
  resolve: { alias: mode === "built" ? [] : SOURCES },
  plugins: [LINK_LUA_IN_VITEST],
  test: {
    server: { deps: { external: [/\/dist\//] } },
    execArgv: ["--expose-gc"],
    testTimeout: 180_000,
    // The default keeps one core free, which on a small machine is half of them.
    maxWorkers: Math.max(availableParallelism() - 1, 2),
    tags: [{ name: "long", description: "Takes seconds, so npm test leaves it to npm run test:built." }],
    globalSetup: join(ROOT, "tooling/build/src/fresh-build.ts"),
    coverage: { include: ["packages/*/src/**/*.ts"], reporter: [["text", { skipFull: true }], "html"] },
    projects: [
      project("node", { include: filesOf("test") }),
      project("types", {
        typecheck: { enabled: existsSync(TYPE_TESTS), include: filesOf("test-d"), tsconfig: TYPE_TESTS },
      }),
      project("browser"),
      ...["firefox", "firefox-polling", "webkit"].map((name) =>
        project(name, { include: ["packages/*/test/**/*.browser.ts"], env: { BROWSER_ENGINE: name } }),
      ),
      project("redis", { maxWorkers: 2 }),
      project("soak"),
      project("runtimes"),
      project("rehearsal", { testTimeout: 900_000, hookTimeout: 900_000 }),
    ],
  },
}));

import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { LINK_LUA } from "./private/tooling/src/link-lua.js";
import { entriesOf, inPackage, PACKAGES } from "./private/tooling/src/workspace.js";

const filesOf = (kind: string) => [`{packages,apps,private}/*/test/**/*.${kind}.ts`];

const SOURCES = PACKAGES.flatMap((name) =>
  entriesOf(name).map((entry) => ({
    find: new RegExp(`^@heapworks/${name}${entry === "index" ? "" : `/${entry}`}$`),
    replacement: inPackage(name, "src", `${entry}.ts`),
  })),
);

function project(name: string, test = {}) {
  return { extends: true as const, test: { name, include: filesOf(name), ...test } };
}

// Tests import the source. With `--mode built` they import the built packages, as a user's program would.
export default defineConfig(({ mode }) => ({
  resolve: { alias: mode === "built" ? [] : SOURCES },
  plugins: [LINK_LUA],
  test: {
    server: { deps: { external: [/\/dist\//] } },
    execArgv: ["--expose-gc"],
    testTimeout: 180_000,
    // The default keeps one core free, which on a small machine is half of them.
    maxWorkers: Math.max(availableParallelism() - 1, 2),
    tags: [{ name: "long", description: "Takes seconds, so npm test leaves it to npm run test:built." }],
    globalSetup: "private/tooling/src/fresh-code.ts",
    coverage: { include: ["packages/*/src/**/*.ts"], reporter: [["text", { skipFull: true }], "html"] },
    projects: [
      project("node", { include: filesOf("test") }),
      project("types", {
        globalSetup: "private/tooling/src/fresh-types.ts",
        typecheck: { enabled: true, include: filesOf("test-d"), tsconfig: "tsconfig.type-tests.json" },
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

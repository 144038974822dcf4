// What Rolldown builds. It takes about a second, so nothing is cached, and nothing can be stale.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { BuildOptions, OutputOptions } from "rolldown";
import { LINK_LUA } from "./link-lua.js";
import { markPure } from "./mark-pure.js";
import { entriesOf, inPackage, PACKAGES, ROOT } from "./workspace.js";

const EXAMPLES = join(ROOT, "apps/examples");

/** The private workspaces export their TypeScript source, so only they are bundled in. */
function isExternal(specifier: string): boolean {
  return /^(?!@heapworks\/(tooling|examples)\/)[@\w][^:\\]|^node:/.test(specifier);
}

function bundleOf(folder: string, entries: string[], output: OutputOptions): BuildOptions {
  return {
    cwd: folder,
    input: entries.map((entry) => `src/${entry}.ts`),
    tsconfig: join(ROOT, "tsconfig.base.json"),
    platform: "neutral",
    external: isExternal,
    plugins: [LINK_LUA],
    transform: { target: "es2022" },
    // An array literal of plain numbers is shared until it is written, which `id-heap.ts` avoids by naming one.
    optimization: { inlineConst: false },
    output: { dir: join(folder, "dist"), minify: false, comments: { jsdoc: false }, ...output },
  };
}

function bundlesOfPackage(name: string): BuildOptions[] {
  const [folder, entries] = [inPackage(name), entriesOf(name)];
  const plugins = [{ name: "mark-pure", renderChunk: (code: string) => ({ code: markPure(code), map: null }) }];
  const commonJs = { format: "cjs", entryFileNames: "[name].cjs", esModule: true, strict: true } as const;
  return [
    bundleOf(folder, entries, { chunkFileNames: "shared.js", minifyInternalExports: false, plugins }),
    // Each entry is whole, since a call from one CommonJS file to another goes through a getter.
    ...entries.map((entry) => bundleOf(folder, [entry], { ...commonJs, plugins })),
  ];
}

/** Returns the bundle of some programs in `folder/src`. They import the packages and their peers as users do. */
export function programs(folder: string, entries: string[]): BuildOptions {
  return bundleOf(folder, entries, { chunkFileNames: "[name].js" });
}

export function packagesAndExamples(): BuildOptions[] {
  const examples = readdirSync(join(EXAMPLES, "src")).flatMap((file) => /.*(?=\.ts$)/.exec(file) ?? []);
  return [...PACKAGES.flatMap(bundlesOfPackage), programs(EXAMPLES, examples)];
}

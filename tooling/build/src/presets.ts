// What tsup builds, in the working directory. Declarations are built apart, since tsup's own take a minute.
import type { Options } from "tsup";
import { LINK_LUA_IN_ESBUILD } from "./link-lua.js";
import { polishOutput } from "./polish-output.js";
import { entriesOf } from "./workspace.js";

const POLISH: Options["plugins"] = [{ name: "polish-output", renderChunk: (code) => ({ code: polishOutput(code) }) }];

/** A package's ESM and CommonJS. Each format cleans only its own files, since all are built side by side. */
export function packagePreset(): Options[] {
  const shared: Options = {
    entry: entriesOf(".").map((entry) => `src/${entry}.ts`),
    target: "es2022",
    platform: "neutral",
    esbuildPlugins: [LINK_LUA_IN_ESBUILD],
    plugins: POLISH,
  };
  return [
    {
      ...shared,
      format: "esm",
      clean: ["!*.cjs", "!*.d.{ts,cts}"],
      // A name with no hash in it, so that a build from the cache replaces every file of the one before.
      esbuildOptions: (options) => {
        options.chunkNames = "shared";
      },
    },
    {
      ...shared,
      format: "cjs",
      clean: ["!*.js", "!*.d.{ts,cts}"],
      // With this, Rollup writes the exports as plain properties. Those of esbuild are getters, which slow each call
      // between packages, and which a test cannot spy on.
      treeshake: "safest",
      footer: { js: 'Object.defineProperty(exports, "__esModule", { value: true });' },
    },
  ];
}

/** Programs for Node, which import the packages and their peers as users do. */
export function programPreset(entry: string[]): Options {
  return {
    entry,
    format: "esm",
    target: "es2022",
    clean: true,
    // The private workspaces export their TypeScript source, so only they are bundled in.
    external: [/^[@\w][^:\\]/],
    noExternal: [/^@heapworks\/(testing|examples)\//],
    plugins: POLISH,
  };
}

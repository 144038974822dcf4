import { existsSync } from "node:fs";
import { defineConfig } from "tsup";

/** esbuild calls a class that refers to itself `_Name`, which users would then see in logs and stack traces. */
function restoreClassNames(code: string): { code: string } {
  const names = Array.from(code.matchAll(/var (\w+) = class _\1\b/g), ([, name]) => name);
  return { code: names.reduce((text, name) => text.replace(new RegExp(`\\b_${name}\\b`, "g"), name), code) };
}

/** Builds the package in the working directory. */
export default defineConfig({
  entry: ["src/index.ts", "src/internal.ts"].filter((entry) => existsSync(entry)),
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  clean: true,
  plugins: [{ name: "restore-class-names", renderChunk: restoreClassNames }],
  // The checks are never published, so their code and their types are copied in.
  noExternal: ["@heapworks/checks"],
  dts: { compilerOptions: { paths: { "@heapworks/checks": ["../../private/checks/src/index.ts"] }, baseUrl: "." } },
});

import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";
import { publicTypes } from "./public-types.js";

/** esbuild calls a class that refers to itself `_Name`, which users would then see in logs and stack traces. */
function restoreClassNames(code: string): { code: string } {
  const names = Array.from(code.matchAll(/var (\w+) = class _\1\b/g), ([, name]) => name);
  return { code: names.reduce((text, name) => text.replace(new RegExp(`\\b_${name}\\b`, "g"), name), code) };
}

/** esbuild turns a top-level `const` into a `var`, which V8 must load at every use instead of folding it in. */
function restoreConstants(code: string): { code: string } {
  return { code: code.replace(/^var (?=[A-Z][A-Z\d_]+ = )/gm, "const ") };
}

async function writePublicTypes(): Promise<void> {
  const types = publicTypes();
  for (const file of ["dist/index.d.ts", "dist/index.d.cts"]) writeFileSync(file, types);
}

/** Builds the package in the working directory. */
export default defineConfig(() => {
  // tsup's own cleaning runs beside the build, and could delete the public types after they are written.
  rmSync("dist", { recursive: true, force: true });
  const entry = ["src/index.ts", "src/internal.ts"].filter((file) => existsSync(file));
  const hasPublicApi = JSON.parse(readFileSync("package.json", "utf8")).name !== "@heapworks/checks";
  const internal = entry.slice(+hasPublicApi);
  return {
    entry,
    format: ["esm", "cjs"],
    target: "es2022",
    platform: "neutral",
    loader: { ".lua": "text" },
    plugins: [
      { name: "restore-class-names", renderChunk: restoreClassNames },
      { name: "restore-constants", renderChunk: restoreConstants },
    ],
    dts: internal.length > 0 && { entry: internal },
    onSuccess: hasPublicApi ? writePublicTypes : undefined,
  };
});

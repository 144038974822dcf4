import { existsSync, rmSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";
import { polishOutput } from "./polish-output.js";
import { publicTypes } from "./public-types.js";

async function writePublicTypes(): Promise<void> {
  const types = publicTypes();
  for (const file of ["dist/index.d.ts", "dist/index.d.cts"]) writeFileSync(file, types);
}

/** Builds the package in the working directory. */
export default defineConfig(() => {
  // tsup's own cleaning runs beside the build, and could delete the public types after they are written.
  rmSync("dist", { recursive: true, force: true });
  const entry = ["src/index.ts", "src/internal.ts"].filter((file) => existsSync(file));
  const hasPublicApi = existsSync("api-extractor.json");
  const internal = entry.slice(+hasPublicApi);
  return {
    entry,
    format: ["esm", "cjs"],
    target: "es2022",
    platform: "neutral",
    loader: { ".lua": "text" },
    plugins: [{ name: "polish-output", renderChunk: (code) => ({ code: polishOutput(code) }) }],
    dts: internal.length > 0 && { entry: internal },
    onSuccess: hasPublicApi ? writePublicTypes : undefined,
  };
});

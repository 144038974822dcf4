import { existsSync } from "node:fs";
import { defineConfig } from "tsup";

/** Builds the package in the working directory. */
export default defineConfig({
  entry: ["src/index.ts", "src/internal.ts"].filter((entry) => existsSync(entry)),
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  clean: true,
  // The checks are never published, so their code and their types are copied in.
  noExternal: ["@heapworks/checks"],
  dts: { compilerOptions: { paths: { "@heapworks/checks": ["../../private/checks/src/index.ts"] }, baseUrl: "." } },
});

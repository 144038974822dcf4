import { defineConfig } from "tsup";
import { swapQueues } from "./src/swap-queues.js";

// The packages and their peers stay external, so that each runs as its users get it.
export default defineConfig({
  entry: ["src/main.ts", "src/contender.ts", "src/worker.ts"],
  format: "esm",
  target: "es2022",
  // The bundlers come with the tooling.
  external: ["esbuild", "vite"],
  clean: true,
  onSuccess: swapQueues,
});

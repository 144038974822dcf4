import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts"],
    // Tests run on the built packages, loaded by Node as a user's program would load them.
    server: { deps: { external: [/\/dist\//] } },
    execArgv: ["--expose-gc"],
    testTimeout: 120_000,
    typecheck: { enabled: true, include: ["packages/*/test/**/*.test-d.ts"], tsconfig: "tsconfig.type-tests.json" },
  },
});

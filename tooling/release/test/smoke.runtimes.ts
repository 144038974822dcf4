import { join } from "node:path";
import { expect, test } from "vitest";
import golden from "../../../packages/weighted-random/test/golden.json";
import { INSTALLS, run, USER_ENV } from "./sandbox";

const binary = (path) => join(INSTALLS, "runtimes/node_modules", path);

test.each([
  ["this Node", process.execPath, []],
  ...[22, 24, 26].map((major) => [`Node ${major}`, binary(`node-${major}/bin/node`), []]),
  ["Bun", binary("@oven/bun-linux-x64/bin/bun"), ["--no-install"]],
  ["Deno", binary("@deno/linux-x64-glibc/deno"), ["run", "--allow-read", "--allow-env", "--no-lock", "--cached-only"]],
])("every package works on %s", async (name, command, args) => {
  const env = { ...USER_ENV, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const seen = JSON.parse(await run(import.meta.dirname, command, [...args, "smoke.mjs"], env));
  const recovery = name === "Deno" ? "ERR_UNSUPPORTED" : "ERR_OWNER_DIED";
  expect(seen).toEqual({ sorts: [true, true, true], first: 1, echoed: true, counted: 2000, recovery, picks: golden });
});

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Runs a built example as npm would for a user who is in `folder`. */
export function run(example, args = [], folder = ".", settings = {}) {
  const file = fileURLToPath(new URL(`../dist/${example}.js`, import.meta.url));
  const env = { ...process.env, INIT_CWD: folder, ...settings };
  return spawnSync(process.execPath, [file, ...args], { encoding: "utf8", env, timeout: 60_000 });
}

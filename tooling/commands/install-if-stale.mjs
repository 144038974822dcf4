// Runs `npm ci`, in the root or in the folder given, when node_modules is missing or was installed from another lock file.
// It runs before anything is installed, so it may use Node's own modules only.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const root = new URL(`../../${process.argv[2] ?? "."}/`, import.meta.url);
const stamp = new URL("node_modules/.lock-hash", root);
const hash = createHash("sha256")
  .update(readFileSync(new URL("package-lock.json", root)))
  .digest("hex");

if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error", {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
  writeFileSync(stamp, hash);
}

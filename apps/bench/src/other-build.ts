import { execFileSync } from "node:child_process";
import { cpSync, existsSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Builds the packages of a commit, once, and returns a folder in which the present benchmarks import those packages.
 * The clone lies inside this checkout, so a peer that the commit lacks is still found.
 */
export function benchmarksOn(commit: string, compiled: string): string {
  const root = join(compiled, "../../..");
  const clone = join(compiled, "../out/builds", commit);
  const stamp = join(clone, "node_modules/.built");
  const run = (cwd: string, command: string, ...args: string[]): unknown =>
    execFileSync(command, args, { cwd, stdio: ["ignore", 2, 2] });
  if (!existsSync(stamp)) {
    rmSync(clone, { recursive: true, force: true });
    run(root, "git", "clone", "--quiet", "--shared", "--no-checkout", ".", clone);
    run(clone, "git", "checkout", "--quiet", "--detach", commit);
    run(clone, "npm", "run", "--silent", "build");
    writeFileSync(stamp, "");
  }
  const copy = join(clone, "apps/bench/dist");
  rmSync(copy, { recursive: true, force: true });
  cpSync(compiled, copy, { recursive: true });
  // The peers that are not hoisted would otherwise be found in another version.
  symlinkSync(join(compiled, "../node_modules"), join(copy, "node_modules"), "junction");
  return copy;
}

/** Returns the commit that `ref` names, or `undefined`. */
export function commitOf(ref: string, cwd: string): string | undefined {
  try {
    const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`];
    return execFileSync("git", args, { cwd, encoding: "utf8" }).trim();
  } catch {
    return undefined;
  }
}

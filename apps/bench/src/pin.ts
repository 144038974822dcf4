import { execFileSync } from "node:child_process";
import { readFileSync, readlinkSync } from "node:fs";
import { basename } from "node:path";

/**
 * Keeps this thread on the first core that it may use. The cores of a shared machine can differ in speed by half for
 * seconds on end, so two contenders that take turns must use the same one. The engine's own threads stay free.
 */
export function pinThread(): void {
  try {
    const core = /^Cpus_allowed_list:\s*(\d+)/m.exec(readFileSync("/proc/self/status", "utf8"))?.[1] ?? "0";
    execFileSync("taskset", ["--pid", "--cpu-list", core, basename(readlinkSync("/proc/thread-self"))], {
      stdio: "ignore",
    });
  } catch {
    // Only Linux can do it. Elsewhere the figures are noisier, as the control shows.
  }
}

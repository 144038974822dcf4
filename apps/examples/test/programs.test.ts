import { expect, test } from "vitest";
import { run } from "./run";

test("the worker pool does every job once and ends", () => {
  const { status, stdout } = run("worker-pool");
  expect(status).toBe(0);
  expect(new Set(stdout.match(/^job \d+/gm)).size).toBe(24);
  expect(stdout.trim().split("\n")).toHaveLength(25);
  expect(stdout).toContain("job 10: 78498 primes up to 1000000");
});

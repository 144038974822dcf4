import { expect, test } from "vitest";
import { run } from "./run";

test("the worker pool does every job once and ends", () => {
  const { status, stdout } = run("worker-pool");
  expect(status).toBe(0);
  expect(new Set(stdout.match(/^job \d+/gm)).size).toBe(24);
  expect(stdout.trim().split("\n")).toHaveLength(25);
  expect(stdout).toContain("job 10: 78498 primes up to 1000000");
});

test("the pipeline counts every record once", () => {
  const { status, stdout } = run("pipeline");
  expect([status, stdout.split("\n")[0]]).toEqual([0, "accepted 450, rejected 50, still in work 0"]);
});

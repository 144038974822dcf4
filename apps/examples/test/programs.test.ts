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

test("it processes each of 10,000 records and leaves no claim, while workers die", { tags: ["long"] }, () => {
  const { status, stdout, stderr } = run("pipeline", ["10000"]);
  const [counts, deaths] = stdout.split("\n");
  expect([status, stderr, counts]).toEqual([0, "", "accepted 9000, rejected 1000, still in work 0"]);
  expect(Number.parseInt(deaths, 10)).toBeGreaterThan(10);
});

test("the ore spawner's observed odds are close to the expected, and follow its seed", () => {
  const { stdout } = run("ores");
  const rows = [...stdout.matchAll(/([\d.]+)% +([\d.]+)%/g)];
  expect(rows.map(([, expected]) => expected)).toEqual(["6.667", "2.857", "2.000", "1.333", "0.100", "87.043"]);
  for (const [, expected, observed] of rows) expect(Math.abs(observed - expected)).toBeLessThan(0.15);
  expect(run("ores", ["another"]).stdout).not.toBe(stdout);
});

test("the crawler fetches every page once, and reports the missing ones", () => {
  const { status, stdout } = run("crawler");
  expect([status, stdout.match(/^skipped \/1[012]99: .*404/gm).length]).toEqual([0, 3]);
  expect(stdout).toContain("Found 303 links with 303 requests.");
});

test("the scheduler cancels by id, retries with back-off and ends", () => {
  const { status, stdout } = run("scheduler");
  expect([status, stdout.match(/(?<=^webhook: .*in )\d+/gm)]).toEqual([0, ["50", "100", "200"]]);
  expect(stdout).toMatch(/^checkout: done; reminder cancelled: true.*sent at attempt 3.*Nothing is left/s);
  expect(stdout).not.toContain("basket");
});

test("the cluster example says how to get a server when there is none", () => {
  const { status, stderr } = run("cluster", [], ".", { REDIS_URL: "", REDIS_SERVER_PATH: "no-such-program" });
  expect([status, stderr]).toEqual([1, expect.stringContaining("apt install redis-server")]);
});

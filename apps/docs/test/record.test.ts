import { readFileSync } from "node:fs";
import { environment } from "@heapworks/bench/results";
import { expect, test } from "vitest";

test("a record names the version of each library that the benchmarks load, not that of another copy", () => {
  const { packages } = JSON.parse(readFileSync(new URL("../../../package-lock.json", import.meta.url), "utf8"));
  const libraries = Object.entries(environment().versions).filter(([name]) => !name.startsWith("@heapworks/"));
  expect(libraries.map(([name]) => name)).toContain("p-limit");
  for (const [name, version] of libraries) {
    const installed = packages[`apps/bench/node_modules/${name}`] ?? packages[`node_modules/${name}`];
    expect(version, name).toBe(installed.version);
  }
});

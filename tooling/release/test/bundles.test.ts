import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BUNDLERS } from "@heapworks/testing/bundlers";
import { describe, expect, test } from "vitest";
import { CHECKOUT, WITHOUT_PUBLIC_API } from "./sandbox";

const PACKAGES = readdirSync(join(CHECKOUT, "packages"));
const distOf = (name) => join(CHECKOUT, "packages", name, "dist");

/** Each package's exports, as `[package, name]`. */
const EXPORTS = [];
for (const from of PACKAGES) {
  if (WITHOUT_PUBLIC_API.includes(from)) continue;
  for (const name of Object.keys(await import(join(distOf(from), "index.js")))) EXPORTS.push([from, name]);
}
const PUBLIC = new Set(EXPORTS.map(([, name]) => name));

/** The other public classes that an export is built on. */
const BUILT_ON = {
  AsyncPriorityQueue: ["SimplePriorityQueue"],
  BucketQueue: ["FastPriorityQueue", "PriorityQueueNode"],
  DelayQueue: ["SimplePriorityQueue"],
  QuickHeap: ["FlatHeap"],
  topK: ["Heap"],
  weightedSample: ["IndexedHeap"],
};

const classesIn = (code) => Array.from(code.matchAll(/^\w+ (\w+) = (?:.*\(\(\) => )?class\b/gm), ([, name]) => name);

describe.each(Object.entries(BUNDLERS))("under %s", (_, bundle) => {
  test.each(EXPORTS)("%s's %s brings no unrelated class", async (from, name) => {
    const code = await bundle(`export { ${name} } from "@heapworks/${from}";`, CHECKOUT, false);
    const expected = [...(/^[A-Z]/.test(name) ? [name] : []), ...(BUILT_ON[name] ?? [])];
    expect(
      classesIn(code)
        .filter((each) => PUBLIC.has(each))
        .sort(),
    ).toEqual(expected.sort());
  });

  // Whatever stays when nothing is imported, a private class or a constant, would come with every import.
  test.each(PACKAGES)("nothing of %s stays if nothing is used", async (name) => {
    const files = readdirSync(distOf(name)).filter((file) => file.endsWith(".js"));
    expect(files).toContain("index.js");
    for (const file of files) {
      const unexported = readFileSync(join(distOf(name), file), "utf8").replace(/^export \{[^}]*\};/m, "");
      const code = await bundle(unexported, distOf(name), false);
      expect(code.replace(/^\s*\/\/.*/gm, "").trim(), file).toBe("");
    }
  });
});

test("a constant stays const, which V8 folds in, where it would load a var at every use", () => {
  const files = PACKAGES.flatMap((name) => readdirSync(distOf(name)).map((file) => join(distOf(name), file)));
  const code = files.flatMap((file) => (/\.c?js$/.test(file) ? readFileSync(file, "utf8") : [])).join("");
  expect(new Set(code.match(/^(const|let|var)(?= [A-Z][A-Z\d_]+ = )/gm))).toEqual(new Set(["const"]));
});

test.each(["index.js", "index.cjs"])("each export of %s has its own name, as logs show it", async (file) => {
  for (const [from, name] of EXPORTS) expect((await import(join(distOf(from), file)))[name].name).toBe(name);
});

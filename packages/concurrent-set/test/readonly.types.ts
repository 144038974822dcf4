import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";

const SOURCE = `import type { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
  declare const set: ConcurrentHashSet<string>;
  declare const map: ConcurrentHashMap<string, number>;
  export const copies: [ReadonlySet<string>, ReadonlyMap<string, number>] = [new Set(set), new Map(map)];
  export const union: Set<string> = new Set(["a"]).union(set);`;

test("under the newest lib, a copy is a ReadonlySet or a ReadonlyMap, and a Set's methods take the set itself", () => {
  const folder = join(import.meta.dirname, "../node_modules/.cache/esnext");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "main.mts"), SOURCE);
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const options =
    "--noEmit --strict --skipLibCheck --target esnext --lib esnext,webworker --module nodenext --types node".split(" ");
  expect(spawnSync(process.execPath, [tsc, ...options, "main.mts"], { cwd: folder, encoding: "utf8" })).toMatchObject({
    stdout: "",
    status: 0,
  });
});

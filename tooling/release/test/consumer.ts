import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect } from "vitest";
import { CHECKOUT, run, writeFiles } from "./sandbox";

/** For each package, the siblings that it may bring, and an expression of its exports, `lib`, that gives 7. */
export const PACKAGES = {
  checks: { siblings: [], seven: 'lib.checkCount("call", "count", 7)' },
  "heap-core": { siblings: ["checks"], seven: "lib.topK([9, 7, 8], 1)[0]" },
  "intrusive-queue": { siblings: ["checks", "heap-core"], seven: "new lib.FastPriorityQueue({ maxSize: 7 }).maxSize" },
  "priority-queue": {
    siblings: ["checks", "heap-core", "intrusive-queue"],
    seven: "lib.SimplePriorityQueue.from([[7, 1]]).dequeue()",
  },
  "concurrent-core": { siblings: ["checks"], seven: "lib.sizedWords(24)" },
  limiter: {
    siblings: ["checks", "heap-core", "concurrent-core"],
    seven: "new lib.Limiter({ concurrency: 7 }).concurrency",
  },
  "shared-memory": {
    siblings: ["checks", "concurrent-core"],
    seven: "lib.CyclicCounter.create({ min: 7, max: 8 }).next()",
  },
  concurrent: {
    siblings: [
      "checks",
      "heap-core",
      "intrusive-queue",
      "priority-queue",
      "concurrent-core",
      "limiter",
      "shared-memory",
    ],
    seven: 'lib.SharedQueue.create({ type: "int32", maxSize: 7 }).tryEnqueueMany(new Int32Array(9))',
  },
  "concurrent-set": {
    siblings: ["checks", "concurrent-core", "shared-memory"],
    seven: 'lib.ConcurrentHashMap.create({ keyType: "string", valueType: "int32" }).increment("a", 7)',
  },
  redis: { siblings: ["checks", "concurrent-core"], seven: "lib.RedisQueue.open.length + 4" },
  "weighted-random": { siblings: ["checks", "heap-core"], seven: "new lib.WeightedTable([[7, 1]]).pick()" },
};

export const emptyProject = (folder) => writeFiles(folder, { "package.json": '{ "private": true }' });

/** Uses each package, under `prefix`, through `import`, `require`, two settings of `tsc`, and a bundler. */
export async function expectUsable(project, prefix, names) {
  const typed = [];
  for (const name of names) {
    const [from, { seven }] = [`"${prefix}/${name}"`, PACKAGES[name]];
    // The marked line fails to compile only if the types were really found.
    const types = `export const value: number = ${seven};\n// @ts-expect-error\nexport const wrong: string = ${seven};`;
    writeFiles(project, {
      "import.mjs": `import * as lib from ${from}; console.log(String(${seven}));`,
      "require.cjs": `const lib = require(${from}); console.log(String(${seven}));`,
      [`${name}.mts`]: `import * as lib from ${from};\n${types}`,
      [`${name}.cts`]: `import lib = require(${from});\n${types}`,
    });
    typed.push(`${name}.mts`, `${name}.cts`);
    const outfile = join(project, "bundle.mjs");
    buildSync({ entryPoints: [join(project, "import.mjs")], bundle: true, minify: true, format: "esm", outfile });
    for (const file of ["import.mjs", "require.cjs", outfile])
      expect(await run(project, process.execPath, [file])).toBe("7");
  }
  await expectTypes(project, typed);
}

/** Compiles the files under two settings of `tsc`. */
export async function expectTypes(project, typed) {
  const tsc = [
    join(CHECKOUT, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--target",
    "es2022",
    ...typed,
  ];
  await run(project, process.execPath, [...tsc, "--module", "nodenext"]);
  await run(project, process.execPath, [...tsc, "--module", "preserve", "--moduleResolution", "bundler"]);
}

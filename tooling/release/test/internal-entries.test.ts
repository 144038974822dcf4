import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT, WITHOUT_PUBLIC_API } from "./sandbox";

const PACKAGES = join(CHECKOUT, "packages");
const namesIn = (list) => list.split(",").flatMap((part) => part.replace(/\btype\b/, "").match(/\w+/) ?? []);

const SOURCES = readdirSync(PACKAGES).flatMap((name) =>
  readdirSync(join(PACKAGES, name, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => readFileSync(join(PACKAGES, name, "src", file), "utf8")),
);

const ENTRIES = readdirSync(PACKAGES)
  .map((name) =>
    WITHOUT_PUBLIC_API.includes(name)
      ? [name, `${name}/src/index.ts`]
      : [`${name}/internal`, `${name}/src/internal.ts`],
  )
  .filter(([, file]) => existsSync(join(PACKAGES, file)));

test.each(ENTRIES)("%s exports only what a sibling imports", (entry, file) => {
  const listed = (source, from) =>
    Array.from(source.matchAll(new RegExp(`\\{([^{}]*)\\} from "${from}"`, "g")), ([, list]) => namesIn(list)).flat();
  const imported = new Set(SOURCES.flatMap((source) => listed(source, `@heapworks/${entry}`)));
  const exported = listed(readFileSync(join(PACKAGES, file), "utf8"), '[^"]*');
  expect(exported).not.toEqual([]);
  expect(exported.filter((name) => !imported.has(name))).toEqual([]);
});

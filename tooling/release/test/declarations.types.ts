import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT, WITHOUT_PUBLIC_API } from "./sandbox";

const names = readdirSync(join(CHECKOUT, "packages")).filter((name) => !WITHOUT_PUBLIC_API.includes(name));

test.each(names)("the types of %s show only what a user can name", (name) => {
  const types = readFileSync(join(CHECKOUT, "packages", name, "dist/index.d.ts"), "utf8");
  const code = types.replace(/\/\*\*[\s\S]*?\*\//g, "");
  expect(code).toMatch(/^export declare class/m);
  expect(code).toMatch(/^export declare function hasCode/m);
  expect(code.match(/^(declare|abstract|class|interface|type) .*/gm)).toBeNull();
  expect(code).not.toMatch(/\bprotected\b|\/internal|@heapworks\/checks|from "\./);
});

test.each(names)("%s exports each type that it takes from a sibling, so that an inferred type can be named", (name) => {
  const types = readFileSync(join(CHECKOUT, "packages", name, "dist/index.d.ts"), "utf8");
  const namesIn = (pattern) => Array.from(types.matchAll(pattern), ([, each]) => each).sort();
  expect(namesIn(/^export (?:type )?\{ (\w+) \}/gm)).toEqual(namesIn(/^import \{ (\w+) \}/gm));
});

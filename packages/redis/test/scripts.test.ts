// The Lua has no imports and no types, so these hold its headers and its constants true.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (path) => readFileSync(new URL(`../src/${path}`, import.meta.url), "utf8");
const filesIn = (folder) =>
  readdirSync(new URL(`../src/lua/${folder}`, import.meta.url)).map((file) => [folder, file.replace(".lua", "")]);
const codeOf = (source) => source.replace(/--.*/g, "");

const LIB = filesIn("lib").map(([, name]) => name);

test.each([...filesIn("lib"), ...filesIn("commands")])("%s/%s.lua says what it needs", (folder, name) => {
  const source = read(`lua/${folder}/${name}.lua`);
  const used = LIB.filter((each) => each !== name && new RegExp(`\\b${each}\\.\\w`).test(codeOf(source)));
  expect(/^-- Needs: (.*)/m.exec(source)?.[1]).toBe(used.toSorted().join(", ") || "nothing");
  if (folder === "commands") expect(source).toMatch(/^-- Input:.*^-- Reply:/ms);
});

test("the constants of the wire format are the same in TypeScript and in Lua", () => {
  const constants = (source, pattern) =>
    Object.fromEntries(Array.from(source.matchAll(pattern), ([, name, value]) => [name, value.replace(/[_"']/g, "")]));
  const lua = constants(read("lua/lib/wire.lua"), /^ {2}([A-Z_]+) = ([^,]*),/gm);
  // Those that only the client needs are marked by a type annotation.
  const client = constants(read("wire-format.ts"), /^(?:export )?const ([A-Z_]+) = (.*);/gm);
  expect(Object.keys(client).length).toBeGreaterThan(20);
  expect(lua).toMatchObject(client);
  expect(+lua.BATCH).toBeLessThanOrEqual(+lua.LEASES_PER_REQUEST);
});

test("the rights to every command that a script calls are asked for", () => {
  const all = [...filesIn("lib"), ...filesIn("commands")].map(([folder, name]) => read(`lua/${folder}/${name}.lua`));
  const namesIn = (source, pattern) => Array.from(source.matchAll(pattern), ([, name]) => name);
  const askedIn = (source) => namesIn(source, /'([A-Z]+) [^']*KEY/g);
  for (const source of all) {
    const called = namesIn(source, /\bcall\(\s*'([A-Z]+)'/g);
    expect([...askedIn(read("lua/commands/open.lua")), ...askedIn(source)]).toEqual(expect.arrayContaining(called));
  }
});

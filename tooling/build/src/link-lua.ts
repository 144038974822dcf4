/*
 * Redis scripts cannot import. So a module that imports `lua/commands/NAME.lua` gets a whole script, with its digest:
 * the files of `lua/lib` that the command's `Needs` line names, those that they need, and then the command.
 */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "tsup";
import type { Plugin } from "vitest/config";

/** A line of the table in `wire.lua`. */
const CONSTANT = /^ {2}([A-Z_]+) = ([^,]*),/gm;

/** Returns the paths of the files that `file` needs, each after its own needs, and then its own. */
function withNeeds(file: string, importers: string[] = []): string[] {
  if (importers.includes(file)) throw new Error(`these need each other: ${importers.join(", ")}`);
  const needs = /^-- Needs: (.*)/m.exec(readFileSync(file, "utf8"))?.[1];
  if (!needs) throw new Error(`${file} has no Needs line`);
  const paths = needs === "nothing" ? [] : needs.split(", ").map((name) => join(file, `../../lib/${name}.lua`));
  return [...new Set([...paths.flatMap((path) => withNeeds(path, [...importers, file])), file])];
}

/** Redis runs a script from its first line at every call, so a table of constants would be built each time. */
function withConstantsInPlace(script: string, wire: string): string {
  const values = new Map(Array.from(wire.matchAll(CONSTANT), ([, name, value]) => [name, value]));
  return script
    .replace(wire, () => wire.replace(CONSTANT, ""))
    .replace(/\bwire\.([A-Z_]+)\b/g, (whole, name) => {
      const value = values.get(name);
      if (value === undefined) throw new Error(`wire.lua has no constant for ${whole}`);
      return value;
    });
}

function link(command: string, files: string[]): string {
  const read = (file: string): string => readFileSync(file, "utf8");
  const whole = withConstantsInPlace(files.map(read).join(""), read(join(command, "../../lib/wire.lua")));
  const lines = whole.split("\n").map((line) => line.replace(/(^|\s)--( .*|$)/, "").trim());
  // The line of flags must come first.
  const flags = lines.filter((line) => line.startsWith("#!"));
  return [...flags, ...lines.filter((line) => line && !flags.includes(line))].join("\n");
}

/** Returns the JavaScript that stands for a command, and the files that it is made of. */
function moduleOf(command: string): { code: string; files: string[] } {
  const files = withNeeds(command);
  const source = link(command, files);
  const digest = createHash("sha1").update(source).digest("hex");
  return { code: `export default ${JSON.stringify({ source, digest })};`, files };
}

export const LINK_LUA_IN_ESBUILD: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "link-lua",
  setup(build): void {
    build.onLoad({ filter: /\.lua$/ }, ({ path }) => {
      const { code, files } = moduleOf(path);
      return { contents: code, loader: "js", watchFiles: files };
    });
  },
};

export const LINK_LUA_IN_VITEST: Plugin = {
  name: "link-lua",
  load(id): { code: string; moduleType: "js" } | null {
    if (!id.endsWith(".lua")) return null;
    const { code, files } = moduleOf(id);
    for (const file of files) this.addWatchFile(file);
    return { code, moduleType: "js" };
  },
};

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../../..");
export const PACKAGES = readdirSync(join(ROOT, "packages")).filter((name) => !name.startsWith("."));

/**
 * Copies a package's built files into the folder `to`, with its imports of siblings made relative, so that it needs
 * nothing from a registry. `folderOf(sibling)` is where a sibling's files are, from there.
 */
export function copyBuilt(name, to, folderOf, edit = (text) => text) {
  const from = join(ROOT, "packages", name, "dist");
  mkdirSync(to, { recursive: true });
  for (const file of readdirSync(from)) {
    const extension = /\.c[jt]s$/.test(file) ? "cjs" : "js";
    const text = edit(readFileSync(join(from, file), "utf8")).replace(
      /(?<!^ +\* .*)(["'])@heapworks\/([\w-]+)(?:\/(internal))?\1/gm,
      (_, quote, sibling, entry = "index") => `${quote}${folderOf(sibling)}/${entry}.${extension}${quote}`,
    );
    writeFileSync(join(to, file), text);
  }
}

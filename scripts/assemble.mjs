// Gathers the built packages into dist/, as the one package `heapworks` that an install from git gives.
// Imports between them become relative, so that it needs nothing from a registry.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
rmSync(new URL("dist", root), { recursive: true, force: true });

for (const name of readdirSync(new URL("packages", root)).filter((name) => !name.startsWith("."))) {
  const [from, to] = [`packages/${name}/dist/`, `dist/${name}/`].map((path) => new URL(path, root));
  mkdirSync(to, { recursive: true });
  for (const file of readdirSync(from)) {
    const extension = /\.c[jt]s$/.test(file) ? "cjs" : "js";
    const text = readFileSync(new URL(file, from), "utf8")
      .replace(/^( +\* .*)"@heapworks\//gm, '$1"heapworks/')
      .replace(/(["'])@heapworks\/([\w-]+)(?:\/(internal))?\1/g, (_, quote, sibling, entry = "index") => {
        return `${quote}../${sibling}/${entry}.${extension}${quote}`;
      });
    writeFileSync(new URL(file, to), text);
  }
}

// Gathers the built packages into dist/, as the one package `heapworks` that an install from git gives.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { copyBuilt, PACKAGES, ROOT } from "./copy-built.mjs";

const renameInExamples = (text) => text.replace(/^( +\* .*)"@heapworks\//gm, '$1"heapworks/');

rmSync(join(ROOT, "dist"), { recursive: true, force: true });
for (const name of PACKAGES) copyBuilt(name, join(ROOT, "dist", name), (sibling) => `../${sibling}`, renameInExamples);

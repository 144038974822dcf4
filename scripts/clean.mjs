// Empties each package's dist, so that nothing from an earlier build can be published.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { PACKAGES, ROOT } from "./copy-built.mjs";

for (const name of PACKAGES) rmSync(join(ROOT, "packages", name, "dist"), { recursive: true, force: true });

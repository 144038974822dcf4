// Empties each package's dist, so that nothing from an earlier build can be published. A build from the cache only adds.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { PACKAGES, ROOT } from "../release/src/copy-built.mjs";

for (const name of PACKAGES) rmSync(join(ROOT, "packages", name, "dist"), { recursive: true, force: true });

// Turborepo does not know which Node runs its tasks. They take this file as an input, so another Node runs them again.
import { writeFileSync } from "node:fs";

writeFileSync(new URL(".node-version", import.meta.url), `${process.version} ${process.platform} ${process.arch}\n`);

// Builds what the rolldown.config.ts of the working directory lists. Rolldown's own command cannot be made quiet.
import { build } from "rolldown";
import { loadConfig } from "rolldown/config";

await build(await loadConfig("rolldown.config.ts"));

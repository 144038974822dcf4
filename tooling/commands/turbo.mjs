// Turborepo's command, with no telemetry. It has no setting for that in turbo.json, and shells set variables differently.
import { createRequire } from "node:module";

process.env.TURBO_TELEMETRY_DISABLED = "1";
createRequire(import.meta.url)("turbo/bin/turbo");

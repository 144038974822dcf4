import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The root of the repository, from this folder or from `dist` beside it. */
export const ROOT: string = fileURLToPath(new URL("../../..", import.meta.url));

export const PACKAGES: readonly string[] = readdirSync(join(ROOT, "packages")).filter((name) => !name.startsWith("."));

export function inPackage(name: string, ...path: string[]): string {
  return join(ROOT, "packages", name, ...path);
}

export function hasPublicApi(name: string): boolean {
  return existsSync(inPackage(name, "api-extractor.json"));
}

/** Returns `index`, and `internal` if the package in `folder` has that entry. */
export function entriesOf(folder: string): string[] {
  return ["index", "internal"].filter((entry) => existsSync(join(folder, "src", `${entry}.ts`)));
}

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** The root of the repository, from this folder or from `dist` beside it. */
export const ROOT: string = join(import.meta.dirname, "../../..");

export const PACKAGES: readonly string[] = readdirSync(join(ROOT, "packages")).filter((name) => !name.startsWith("."));

export function inPackage(name: string, ...path: string[]): string {
  return join(ROOT, "packages", name, ...path);
}

export function hasPublicApi(name: string): boolean {
  return existsSync(inPackage(name, "api-extractor.json"));
}

/** Returns `index`, and `internal` if the package has that entry. */
export function entriesOf(name: string): string[] {
  return ["index", "internal"].filter((entry) => existsSync(inPackage(name, "src", `${entry}.ts`)));
}

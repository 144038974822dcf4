// Turns what `tsc --build` leaves in each package's `.types` into one declaration file for each entry, in `dist`.
import { mkdirSync, writeFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { publicTypes } from "./public-types.js";
import { entriesOf, hasPublicApi, inPackage, PACKAGES } from "./workspace.js";

/** Returns the declarations of an entry that only siblings use, with everything that they mention. */
async function bundledTypes(name: string, entry: string): Promise<string> {
  const bundle = await rollup({
    input: inPackage(name, ".types", `${entry}.d.ts`),
    external: (specifier) => !specifier.startsWith(".") && !isAbsolute(specifier),
    plugins: [dts()],
  });
  return (await bundle.generate({})).output[0].code;
}

for (const name of PACKAGES) {
  mkdirSync(inPackage(name, "dist"), { recursive: true });
  for (const entry of entriesOf(name)) {
    const types = entry === "index" && hasPublicApi(name) ? publicTypes(name) : await bundledTypes(name, entry);
    for (const extension of ["d.ts", "d.cts"]) writeFileSync(inPackage(name, "dist", `${entry}.${extension}`), types);
  }
}

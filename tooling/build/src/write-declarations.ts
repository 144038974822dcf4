// Turns what `tsc` leaves in the working package's `.types` into one declaration file for each entry, in `dist`.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, resolve } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";
import { publicTypes } from "./public-types.js";
import { entriesOf, hasPublicApi, inPackage } from "./workspace.js";

const NAME = basename(process.cwd());

const typesOf = (name: string, entry: string): string => resolve(".types", name, "src", `${entry}.d.ts`);

/** An index lists its exports by name. */
function exportsOf(name: string): string[] {
  const text = readFileSync(inPackage(name, "src/index.ts"), "utf8");
  return ts
    .createSourceFile("index.ts", text, ts.ScriptTarget.Latest)
    .statements.filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => (exportClause as ts.NamedExports).elements.map(({ name }) => name.text));
}

/** Returns the package from which the public types take each name that they do not declare themselves. */
function importableNames(): Map<string, string> {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const importable = new Map<string, string>();
  for (const sibling of Object.keys(dependencies).filter((each) => hasPublicApi(basename(each))))
    for (const name of exportsOf(basename(sibling))) importable.set(name, sibling);
  // Every package declares its own `hasCode` and `ErrorCode`.
  for (const name of exportsOf("checks")) importable.delete(name);
  return importable;
}

function publicEntry(): string {
  const index = typesOf(NAME, "index");
  const program = ts.createProgram([index], {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    lib: ["lib.es2022.d.ts", "lib.webworker.d.ts"],
    types: [],
    paths: { "@heapworks/*/internal": [typesOf("*", "internal")], "@heapworks/*": [typesOf("*", "index")] },
  });
  return publicTypes(program, index, importableNames());
}

/** Returns the declarations of an entry that only siblings use, with everything that they mention. */
async function internalEntry(entry: string): Promise<string> {
  const bundle = await rollup({
    input: typesOf(NAME, entry),
    external: (specifier) => !specifier.startsWith(".") && !isAbsolute(specifier),
    plugins: [dts()],
  });
  return (await bundle.generate({})).output[0].code;
}

async function writeAll(): Promise<void> {
  mkdirSync("dist", { recursive: true });
  for (const entry of entriesOf(".")) {
    const types = entry === "index" && hasPublicApi(NAME) ? publicEntry() : await internalEntry(entry);
    for (const extension of ["d.ts", "d.cts"]) writeFileSync(`dist/${entry}.${extension}`, types);
  }
}

void writeAll();

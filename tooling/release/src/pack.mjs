// Writes a tarball of each package into artifacts/, or into the folder given. Unlike what is published, each carries the
// siblings that it needs and has no dependencies, so any package manager can install it alone. (Yarn 4 ignores
// bundleDependencies.) The siblings lie in a node_modules folder under their own names and versions, by which
// TypeScript knows that two copies of a class are the same.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { copyBuilt, PACKAGES, ROOT } from "./copy-built.mjs";

const CARRIED = "node_modules/@heapworks";
const manifestOf = (name) => JSON.parse(readFileSync(join(ROOT, "packages", name, "package.json"), "utf8"));

function siblingsOf(name) {
  const direct = Object.keys(manifestOf(name).dependencies ?? {}).map((each) => each.split("/")[1]);
  return [...new Set([...direct, ...direct.flatMap(siblingsOf)])];
}

function writePackage(name, folder, siblingsFolder) {
  const { dependencies, devDependencies, scripts, ...manifest } = manifestOf(name);
  copyBuilt(name, join(folder, "dist"), (sibling) => `${siblingsFolder}/${sibling}/dist`);
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}

const destination = resolve(process.argv[2] ?? join(ROOT, "artifacts"));
if (!process.argv[2]) rmSync(destination, { recursive: true, force: true });
mkdirSync(destination, { recursive: true });

const staging = mkdtempSync(join(tmpdir(), "heapworks-pack-"));
try {
  for (const name of PACKAGES) {
    const folder = join(staging, name);
    writePackage(name, folder, `./${CARRIED}`);
    for (const sibling of siblingsOf(name)) writePackage(sibling, join(folder, "dist", CARRIED, sibling), "../..");
    for (const file of ["README.md", "LICENSE"]) cpSync(join(ROOT, "packages", name, file), join(folder, file));
  }
  const folders = PACKAGES.map((name) => `./${name}`).join(" ");
  execSync(`npm pack ${folders} --loglevel=error`, {
    cwd: staging,
    env: { ...process.env, npm_config_pack_destination: destination },
    stdio: "inherit",
  });
} finally {
  rmSync(staging, { recursive: true });
}

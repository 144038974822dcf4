// A temporary folder, a copy of the repository in it, and a way to run commands there.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll } from "vitest";

export const CHECKOUT = fileURLToPath(new URL("../../..", import.meta.url));
export const INSTALLS = join(CHECKOUT, "tooling/release/installs");
export const WITHOUT_PUBLIC_API = ["checks", "concurrent-core"];

/** The environment without what ties it to the checkout, or to the command that started this run. */
export const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_registry)|GIT_|TURBO_|INIT_CWD|NODE_ENV)/.test(name),
  ),
);

export async function run(cwd, command, args, env = USER_ENV) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout.trim();
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** Returns a PATH on which `npm` is of this major version, with a `node` that it supports. */
export function pathWithNpm(major, folder) {
  const bin = join(folder, `npm-${major}`);
  mkdirSync(bin);
  symlinkSync(join(INSTALLS, `registry/node_modules/npm-${major}/bin/npm-cli.js`), join(bin, "npm"));
  symlinkSync(join(INSTALLS, `runtimes/node_modules/node-${major < 12 ? 22 : 24}/bin/node`), join(bin, "node"));
  return bin + delimiter + process.env.PATH;
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "heapworks-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Makes a repository of the checkout's files as they are now, with no remote. */
export async function copyRepository(to) {
  const files = (await run(CHECKOUT, "git", ["ls-files", "--cached", "--others", "--exclude-standard"])).split("\n");
  for (const file of files.filter((name) => existsSync(join(CHECKOUT, name)))) {
    cpSync(join(CHECKOUT, file), join(to, file));
  }
  const git = (...args) => run(to, "git", args);
  await git("init", "--initial-branch=main");
  const settings = {
    "user.name": "Rehearsal",
    "user.email": "rehearsal@example.invalid",
    "commit.gpgSign": "false",
    "tag.gpgSign": "false",
  };
  for (const setting of Object.entries(settings)) await git("config", ...setting);
  await git("add", "--all");
  await git("commit", "--no-verify", "--message=Rehearse");
}

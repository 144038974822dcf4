import { spawn } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "@heapworks/testing/ports";
import { INSTALLS, USER_ENV, writeFiles } from "./sandbox";

/** Starts Verdaccio on loopback, with no uplink. `env` makes npm know no other registry, and no credential of the user's. */
export async function startRegistry(folder) {
  const host = `127.0.0.1:${await freePort()}`;
  const url = `http://${host}/`;
  const config = {
    storage: join(folder, "storage"),
    uplinks: {},
    packages: { "@heapworks/*": { access: "$all", publish: "$all" } },
    web: { enable: false },
    log: { type: "stdout", level: "fatal" },
  };
  writeFiles(folder, {
    "config.yaml": JSON.stringify(config),
    userconfig: `registry=${url}\n@heapworks:registry=${url}\n//${host}/:_authToken=rehearsal\naudit=false\nfund=false\nupdate-notifier=false\n`,
    globalconfig: "",
  });
  const program = join(INSTALLS, "registry/node_modules/verdaccio/bin/verdaccio");
  const server = spawn(process.execPath, [program, "--config", join(folder, "config.yaml"), "--listen", host], {
    stdio: "inherit",
  });
  while (!(await fetch(`${url}-/ping`).catch(() => undefined))?.ok) {
    if (server.exitCode !== null) throw new Error("Verdaccio did not start");
    await sleep(100);
  }
  const env = {
    ...Object.fromEntries(Object.entries(USER_ENV).filter(([name]) => !/^npm_|token|proxy|^ACTIONS_/i.test(name))),
    npm_config_registry: url,
    npm_config_userconfig: join(folder, "userconfig"),
    npm_config_globalconfig: join(folder, "globalconfig"),
    npm_config_cache: join(folder, "cache"),
  };
  return { url, env, storage: config.storage, stop: () => server.kill() };
}

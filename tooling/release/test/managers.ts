// The package managers that users have. Each knows only the rehearsal's registry, and has a cache of its own.
import { join } from "node:path";
import { INSTALLS, run, writeFiles } from "./sandbox";

const tool = (path) => join(INSTALLS, "registry/node_modules", path);

export const MANAGER_NAMES = ["npm", "pnpm", "Yarn 1", "Yarn 4"];

/** `add` installs into a project, and `node` runs Node there as that manager's users do. */
export function managersFor(registry, home, PATH) {
  const env = { ...registry.env, PATH, HOME: home, XDG_CACHE_HOME: home, XDG_DATA_HOME: home, XDG_CONFIG_HOME: home };
  const node = (project, ...args) => run(project, "node", args, env);
  const yarn4 = (project, ...args) => node(project, tool("@yarnpkg/cli-dist/bin/yarn.js"), ...args);
  const settings = {
    npmRegistryServer: registry.url,
    unsafeHttpWhitelist: ["127.0.0.1"],
    enableImmutableInstalls: false,
    enableTelemetry: false,
    npmMinimalAgeGate: 0,
  };
  return {
    npm: { node, add: (project, ...what) => run(project, "npm", ["install", ...what], env) },
    pnpm: {
      node,
      add: (project, ...what) => node(project, tool("pnpm/bin/pnpm.cjs"), "add", "--registry", registry.url, ...what),
    },
    "Yarn 1": {
      node,
      add: (project, ...what) => {
        writeFiles(project, { ".yarnrc": `registry "${registry.url}"\ndisable-self-update-check true\n` });
        return node(project, tool("yarn/bin/yarn.js"), "add", ...what);
      },
    },
    "Yarn 4": {
      node: (project, ...args) => yarn4(project, "node", ...args),
      add: (project, ...what) =>
        yarn4(writeFiles(project, { ".yarnrc.yml": JSON.stringify(settings) }), "add", ...what),
    },
  };
}

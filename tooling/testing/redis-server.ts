// A real redis-server on a free loopback port, for the tests, the benchmarks and the cluster example.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "./ports.js";

export interface RedisServer {
  port: number;
  /** The port on which it would talk to the other nodes of a cluster. */
  busPort: number;
  url: string;
  /** Ends the server as a crash would, and keeps its files. */
  kill(): Promise<void>;
  /** Starts it again on the same port and files. */
  start(): Promise<void>;
  /** Ends it and deletes its files. */
  stop(): Promise<void>;
}

type Settings = Record<string, string | number>;

const MOST_TRIES = 5;

const program = (): string => process.env.REDIS_SERVER_PATH ?? "redis-server";

/** Returns the version of the installed server, if there is one. */
export function redisVersion(): string | undefined {
  return spawnSync(program(), ["--version"], { encoding: "utf8" }).stdout?.match(/v=(\S+)/)?.[1];
}

/**
 * `settings` are those of redis.conf. One named `sentinel` makes it a Sentinel, and has the lines of its file. Another
 * process may take a port between `choosePort` and the start, and then it chooses again.
 */
export async function startRedis(settings: Settings = {}, choosePort = freePort): Promise<RedisServer> {
  if (!redisVersion()) throw new Error("redis-server is not on PATH; install it, or set REDIS_SERVER_PATH");
  for (let tries = 1; ; tries++) {
    try {
      return await startOn(await choosePort(), await choosePort(), settings);
    } catch (error) {
      if (tries === MOST_TRIES || !/already in use/i.test((error as Error).message)) throw error;
    }
  }
}

async function startOn(port: number, busPort: number, settings: Settings): Promise<RedisServer> {
  const dir = mkdtempSync(join(tmpdir(), "heapworks-redis-"));
  const { sentinel, ...rest } = settings;
  const bus = rest["cluster-enabled"] ? { "cluster-port": busPort } : {};
  const all = Object.entries({ port, ...bus, dir, bind: "127.0.0.1", save: "", ...rest });
  const args = all.flatMap(([name, value]) => [`--${name}`, `${value}`]);
  if (sentinel) {
    writeFileSync(join(dir, "sentinel.conf"), `${sentinel}\n`);
    args.unshift(join(dir, "sentinel.conf"), "--sentinel");
  }
  let child: ChildProcess;

  function start(): Promise<void> {
    return new Promise((resolve, reject) => {
      let log = "";
      child = spawn(program(), args, { stdio: ["ignore", "pipe", "inherit"] });
      child.once("close", () => reject(new Error(`redis-server did not start:\n${log}`)));
      child.stdout?.on("data", (text) => {
        log += text;
        if (/ready to accept connections|\+monitor/i.test(log)) resolve();
      });
    });
  }

  async function kill(): Promise<void> {
    if (child.kill("SIGKILL")) await once(child, "exit");
  }

  function remove(): void {
    child.kill("SIGKILL");
    rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  }

  async function stop(): Promise<void> {
    process.off("exit", remove);
    await kill();
    remove();
  }

  process.once("exit", remove);
  await start().catch(async (error) => {
    await stop();
    throw error;
  });
  return { port, busPort, url: `redis://127.0.0.1:${port}`, kill, start, stop };
}

// Servers, clients and queues that last for one test or one file.
import { RedisPriorityQueue } from "@heapworks/redis";
import { startRedis } from "@heapworks/tooling/redis-server";
import { afterAll, onTestFinished } from "vitest";
import { CLIENTS } from "./clients.mjs";

export const CLIENT_NAMES = Object.keys(CLIENTS);

/** Starts a server. Its `admin` is a client for looking behind the queues. */
async function serverUntil(end, settings = {}) {
  const server = await startRedis(settings);
  const admin = await CLIENTS.ioredis.connect(server.port, { maxRetriesPerRequest: null });
  end(async () => {
    admin.disconnect();
    await server.stop();
  });
  return { ...server, admin };
}

export const serverForFile = (settings) => serverUntil(afterAll, settings);
export const serverForTest = (settings) => serverUntil(onTestFinished, settings);

export async function connect(name, { port }, options = {}, how = "connect") {
  const client = await CLIENTS[name][how](port, options);
  onTestFinished(() => CLIENTS[name].end(client));
  return client;
}

let count = 0;

export async function open(client, { name = `queue ${count++}`, Queue = RedisPriorityQueue, ...options } = {}) {
  const queue = await Queue.open(client, name, { type: "json", ...options });
  onTestFinished(() => queue.disconnect());
  return queue;
}

export const fill = (queue, items, priority = 0) => Promise.all(items.map((item) => queue.enqueue(item, priority)));

/** Resolves once `count` connections are in a blocking read. */
export async function blocked(admin, count = 1) {
  while (!(await admin.info("clients")).includes(`blocked_clients:${count}\r`));
}

/** Counts the scripts that the server has been sent. */
export async function scriptCalls(admin) {
  const calls = (await admin.info("commandstats")).matchAll(/cmdstat_eval(?:sha)?:calls=(\d+)/g);
  return [...calls].reduce((sum, [, each]) => sum + Number(each), 0);
}

// Servers, clients and queues that last for one test or one file.
import { RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { startRedis } from "@heapworks/testing/redis-server";
import { afterAll, afterEach, expect, onTestFinished, vi } from "vitest";
import { CLIENTS } from "./clients.mjs";

export const ALL_CLIENT_NAMES = Object.keys(CLIENTS);
/** One of each family, for the tests in which the client only carries scripts. */
export const CLIENT_NAMES = ALL_CLIENT_NAMES.slice(0, 2);

// A script outlives an error in `sleepers.lua`, and only warns. No test may let that pass unseen.
const troubles = [];
process.on("warning", ({ message }) => message.includes("cannot wake") && troubles.push(message));
afterEach(() => expect(troubles.splice(0)).toEqual([]));

/** Returns the list of the texts of this test's warnings, which it keeps off the terminal. */
export function warnings() {
  const texts = [];
  const spy = vi.spyOn(process, "emitWarning").mockImplementation((text) => void texts.push(text));
  onTestFinished(() => spy.mockRestore());
  return texts;
}

/** Starts a server. Its `admin` is a client for looking behind the queues. */
export async function serverUntil(end, settings = {}) {
  const server = await startRedis(settings);
  const admin = await CLIENTS.ioredis.connect(server.port, {
    maxRetriesPerRequest: null,
    password: settings.requirepass,
  });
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

/** Every client with one of the classes, and each class with both families. */
export const PAIRINGS = ALL_CLIENT_NAMES.map((client, index) => {
  const Queue = [0, 1, 3, 6].includes(index) ? RedisPriorityQueue : RedisQueue;
  return { client, Queue, kind: Queue.name };
});

/** Enqueues on either class. */
export const add = (queue, item, options = undefined) =>
  queue.dequeueEntry ? queue.enqueue(item, 0, options) : queue.enqueue(item, options);

export const addAll = (queue, items, options = undefined) =>
  Promise.all(items.map((item) => add(queue, item, options)));

/** Waits until `condition` resolves to a true value. */
export async function eventually(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 10));
}

/** Starts `process`, and returns a function that stops it and resolves when it has ended. */
export function consume(queue, fn, options = {}) {
  const controller = new AbortController();
  const done = queue.process(fn, { ...options, signal: controller.signal }).catch((error) => error);
  onTestFinished(() => controller.abort());
  return async () => {
    controller.abort();
    if ((await done) !== controller.signal.reason) throw await done;
  };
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

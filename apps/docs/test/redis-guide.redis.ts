// The worker that opens the guide, and the recipe for a shared rate, at a real size.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { RedisQueue } from "@heapworks/redis";
import { range } from "@heapworks/testing/random";
import { startRedis } from "@heapworks/testing/redis-server";
import { until } from "@heapworks/testing/threads";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { emptyFolder, programOf, SAMPLES } from "./samples";

async function setUp(name) {
  const server = await startRedis({ appendonly: "yes", appendfsync: "always" });
  const client = new Redis(server.url, { retryStrategy: () => 20 }).on("error", () => {});
  const queue = await RedisQueue.open(client, name, { type: "string" });
  onTestFinished(() => queue.disconnect().then(() => server.stop(client.disconnect())));
  return { server, queue };
}

/** Returns a function that starts an edited sample, which adds the lines that it prints to `lines`. */
function starterOf(name, edit, server, lines) {
  const sample = SAMPLES.find((each) => each.name.includes(name));
  const file = programOf(emptyFolder(name), { ...sample, code: edit(sample.code) });
  return () => {
    const child = spawn(process.execPath, [file], {
      env: { REDIS_URL: server.url },
      stdio: ["ignore", "pipe", "ignore"],
    });
    onTestFinished(() => child.kill("SIGKILL"));
    createInterface(child.stdout).on("line", (line) => lines.push(line));
    return child;
  };
}

test("the worker retries, outlives an outage longer than serverTimeout, and finishes its jobs at SIGTERM", async () => {
  const [{ server, queue }, lines] = [await setUp("mails"), []];
  const edit = (code) =>
    code
      .replace('type: "string"', 'type: "string", serverTimeout: 500, lease: 1000')
      .replace(/await mails\.enqueue.*/, "")
      .replace(/process\.kill.*/, "await sleep(50);");
  await Promise.all(range(1000).map((id) => queue.enqueue(`${id}`)));
  const child = starterOf("guide-redis.md-1", edit, server, lines)();
  const sent = () => new Set(lines.map((line) => line.split(" ")[0])).size;
  await until(() => sent() > 100);
  await server.kill();
  await sleep(2000);
  await server.start();
  await until(() => sent() > 600);
  child.kill("SIGTERM");
  expect(await once(child, "close")).toEqual([0, null]);
  const left = await queue.toArray();
  expect(await queue.getCounts()).toMatchObject({ inProgress: 0, failed: 0 });
  expect(new Set([...left, ...lines.map((line) => line.split(" ")[0])]).size).toBe(1000);
});

test("three processes together keep to the recipe's rate", async () => {
  const [{ server, queue }, times] = [await setUp("texts"), []];
  await Promise.all([...range(300).map((id) => queue.enqueue(`${id}`)), queue.close()]);
  const edit = (code) =>
    code.replace(/await Promise\.all.*/, "").replace("console.log(text)", "console.log(Date.now())");
  const start = starterOf("redis-rate-limit", edit, server, times);
  await Promise.all(range(3).map(() => once(start(), "close")));
  const starts = times.map(Number).sort((a, b) => a - b);
  // A start is printed a moment after its turn, so a second may have one more than its 50.
  const inOneSecond = starts.map((first) => starts.filter((time) => time >= first && time < first + 1000).length);
  expect([starts.length, Math.max(...inOneSecond) <= 51]).toEqual([300, true]);
});

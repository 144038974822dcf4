import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gated } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { createSentinel } from "redis";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  ALL_CLIENT_NAMES,
  add,
  blocked,
  CLIENT_NAMES,
  connect,
  consume,
  eventually,
  open,
  serverForTest,
  warnings,
} from "./setting";
import { clusterUntil, withSentinel } from "./topologies";

const connectionsOf = async ({ admin }) => +/total_connections_received:(\d+)/.exec(await admin.info("stats"))[1];

describe.each(CLIENT_NAMES)("with %s", (name) => {
  test.each([
    ["process opens no new connection", (queue, work) => consume(queue, work), 0],
    ["a loop over dequeue opens one", (queue, work) => loop(queue, work).catch(() => {}), 1],
  ])("between jobs of over a second, %s", async (_, start, opened) => {
    const server = await serverForTest();
    const [queue, done] = [await open(await connect(name, server)), []];
    start(queue, (item) => sleep(1100).then(() => done.push(item)));
    await blocked(server.admin);
    const before = await connectionsOf(server);
    for (const item of range(3)) {
      await add(queue, item);
      await eventually(() => done.length > item);
      await blocked(server.admin);
    }
    expect((await connectionsOf(server)) - before).toBe(opened);
  });

  async function loop(queue, work) {
    for (;;) await work(await queue.dequeue());
  }
});

describe.each(ALL_CLIENT_NAMES)("with %s", (name) => {
  /** Runs `rest` in a program with a queue, which must then end by itself. */
  async function expectToEnd(rest) {
    const { port } = await serverForTest();
    const program = `
      import { setImmediate as turn, setTimeout as sleep } from "node:timers/promises";
      import { RedisQueue } from "@heapworks/redis";
      import { CLIENTS } from "./clients.mjs";
      const client = await CLIENTS["${name}"].connect(${port});
      const open = () => RedisQueue.open(client, "q", { type: "int32" });
      ${rest}
      CLIENTS["${name}"].end(client);`;
    const options = { cwd: import.meta.dirname, timeout: 20_000 };
    const ran = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", program], options);
    expect(ran.stderr).toBe("");
  }

  test("a program ends though it disconnects while the second connection is being made", () =>
    expectToEnd(`
      for (let turns = 0; turns < 6; turns++) {
        const queue = await open();
        const { duplicate } = client;
        const duplicated = new Promise((resolve) => { client.duplicate = (...args) => (resolve(), duplicate.apply(client, args)); });
        queue.dequeue().catch(() => {});
        await duplicated;
        for (let left = turns; left > 0; left--) await turn();
        await queue.disconnect();
        client.duplicate = duplicate;
      }`));

  test("a program ends with its client, though it never disconnects the queue", () =>
    expectToEnd(`
      const queue = await open();
      for (const pause of [1200, 0]) await queue.dequeue({ timeout: 50 }).catch(() => sleep(pause));`));

  test("a consumer is woken at once in a cluster whose only seed has died", async () => {
    const [texts, fn] = [warnings(), gated()];
    const nodes = await clusterUntil(onTestFinished, { primaries: 3, replicas: 1 });
    const client = await connect(name, nodes[3], {}, "cluster");
    // The name "c" has slot 7365, on the second shard.
    const queue = await open(client, { name: "c" });
    await nodes[3].kill();
    consume(queue, fn);
    await blocked(nodes[1].admin);
    const wasSlow = AbortSignal.timeout(2500);
    await add(queue, "job");
    await fn.started(1);
    expect([wasSlow.aborted, texts]).toEqual([false, []]);
  });
});

test("the socketTimeout of node-redis's Sentinel client does not cut a wait", async () => {
  const [texts, { primary, sentinel }] = [warnings(), await withSentinel(onTestFinished)];
  const client = createSentinel({
    name: "primary",
    sentinelRootNodes: [{ host: "127.0.0.1", port: sentinel.port }],
    nodeClientOptions: { socket: { socketTimeout: 600 }, pingInterval: 100 },
  }).on("error", () => {});
  await client.connect();
  onTestFinished(() => client.destroy());
  const queue = await open(client);
  const waiting = queue.dequeue();
  await blocked(primary.admin);
  const idOfBlocked = async () => /id=(\d+).*flags=b/.exec(await primary.admin.client("LIST"))?.[1];
  const first = await idOfBlocked();
  await sleep(1500);
  expect(await idOfBlocked()).toBe(first);
  await add(queue, "job");
  expect([await waiting, texts]).toEqual(["job", []]);
});

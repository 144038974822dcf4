import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "@heapworks/tooling/ports";
import { range } from "@heapworks/tooling/random";
import { beforeAll, expect, test } from "vitest";
import { CLIENT_NAMES, connect, fill, open, serverForFile } from "./setting";

const nodes = [];
for (const _ of range(3)) {
  const bus = await freePort();
  nodes.push({ ...(await serverForFile({ "cluster-enabled": "yes", "cluster-port": bus })), bus });
}

beforeAll(async () => {
  for (const [i, { admin }] of nodes.entries()) {
    await admin.cluster("SET-CONFIG-EPOCH", i + 1);
    await admin.cluster("ADDSLOTSRANGE", i * 5462, Math.min(i * 5462 + 5461, 16383));
  }
  for (const { admin } of nodes) for (const { port, bus } of nodes) await admin.cluster("MEET", "127.0.0.1", port, bus);
  for (const { admin } of nodes) while (!(await admin.cluster("INFO")).includes("cluster_state:ok")) await sleep(50);
}, 60_000);

test.each(
  CLIENT_NAMES.flatMap((name) => [
    [name, ""],
    [name, "app:"],
  ]),
)("queues on every shard wake, process and vanish with %s (prefix '%s')", async (name, keyPrefix) => {
  const clients = await Promise.all(range(2).map(() => connect(name, nodes[0], { keyPrefix }, "cluster")));
  const sizes = () => Promise.all(nodes.map(({ admin }) => admin.dbsize()));
  const queues = [];
  for (const each of ["a", "b", "c", "}{", "{}", "d{e}"]) {
    const [producer, consumer] = await Promise.all(clients.map((client) => open(client, { name: each })));
    const seen = [];
    const done = consumer.process((item) => seen.push(item), { concurrency: 4 });
    await consumer.idle();
    await fill(producer, range(50));
    await Promise.all([producer.close(), done]);
    expect(seen).toEqual(range(50));
    queues.push(producer);
  }
  expect(await sizes()).not.toContain(0);
  await Promise.all(queues.map((queue) => queue.destroy()));
  expect(await sizes()).toEqual([0, 0, 0]);
});

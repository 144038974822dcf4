import { range } from "@heapworks/testing/random";
import { afterAll, expect, test } from "vitest";
import { CLIENTS } from "./clients.mjs";
import { ALL_CLIENT_NAMES, blocked, connect, fill, open } from "./setting";
import { clusterUntil } from "./topologies";

const password = "secret";
const nodes = await clusterUntil(afterAll, { primaries: 3, password });

test.each(ALL_CLIENT_NAMES.flatMap((name) => CLIENTS[name].prefixes.map((prefix) => [name, prefix])))(
  "queues on every shard wake, process and vanish with %s (prefix '%s')",
  async (name, keyPrefix) => {
    const clients = await Promise.all(range(2).map(() => connect(name, nodes[0], { keyPrefix, password }, "cluster")));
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
  },
);

test.each(ALL_CLIENT_NAMES)("the second connections have the cluster's password with %s", async (name) => {
  const queue = await open(await connect(name, nodes[0], { password }, "cluster"), { name: "b" });
  await queue.enqueue("later", 0, { delay: 1e9 });
  const waits = Promise.allSettled([queue.dequeue(), queue.idle()]);
  // The name "b" has slot 3300.
  await blocked(nodes[0].admin, 2);
  await queue.destroy();
  expect((await waits).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
});

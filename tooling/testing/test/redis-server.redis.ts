import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../ports";
import { startRedis } from "../redis-server";

async function takenPort() {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  return server.address().port;
}

test.each([
  ["its port", 0, {}],
  ["the port of its cluster bus", 1, { "cluster-enabled": "yes" }],
])("a server tries again if %s is taken", async (_, which, settings) => {
  const taken = await takenPort();
  let asked = 0;
  const server = await startRedis(settings, async () => (asked++ === which ? taken : freePort()));
  onTestFinished(server.stop);
  expect(asked).toBe(4);
  expect([server.port, server.busPort]).not.toContain(taken);
});

test("it gives up if every port is taken, and at once on another fault", async () => {
  const taken = await takenPort();
  await expect(startRedis({}, async () => taken)).rejects.toThrow(/already in use/);
  let asked = 0;
  await expect(startRedis({ unknown: 1 }, () => freePort(asked++))).rejects.toThrow(/did not start/);
  expect(asked).toBe(2);
});

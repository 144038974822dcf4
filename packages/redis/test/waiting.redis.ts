import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { describe, expect, test } from "vitest";
import { CLIENTS } from "./clients.mjs";
import { ALL_CLIENT_NAMES, blocked, connect, fill, open, scriptCalls, serverForFile, serverForTest } from "./setting";

const server = await serverForFile();

describe.each(ALL_CLIENT_NAMES)("with %s", (name) => {
  async function pair(options = {}, at = server, clientOptions = {}) {
    const queue = await open(await connect(name, at, clientOptions), options);
    return [queue, await open(await connect(name, at, clientOptions), { name: queue.name })];
  }

  test("enqueues wait for room in order, and flush and idle wait for them", async () => {
    const [queue, other] = await pair({ maxSize: 2 });
    const added = [];
    for (const item of range(40)) queue.enqueue(item, 0).then(() => added.push(item));
    await expect(queue.flush({ timeout: 30 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect([await queue.tryEnqueue("rude", 0), other.maxSize]).toEqual([false, 2]);
    const [flushed, idle] = [queue.flush(), queue.idle()].map((wait) => wait.then(() => added.length));
    for (const item of range(40)) expect(await other.dequeue()).toBe(item);
    expect([await flushed, await idle, added]).toEqual([40, 40, range(40)]);
  });

  test("an enqueue that times out, is aborted or meets a close adds nothing", async () => {
    const [queue, other] = await pair({ maxSize: 1 });
    await queue.enqueue("kept", 0, { timeout: 0 });
    await expect(queue.enqueue(1, 0, { timeout: 0 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    await expect(queue.enqueue(2, 0, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
    const waiting = expect(fill(queue, range(9))).rejects.toThrow(coded("ERR_CLOSED"));
    await queue.getSize();
    await other.close();
    await waiting;
    await queue.flush();
    expect([await queue.toArray(), await queue.dequeue({ timeout: 0 })]).toEqual([["kept"], "kept"]);
  });

  test("a ring during another item's hand-over is not slept through", async () => {
    const [queue] = await pair();
    await queue.enqueue(1, 0);
    await queue.close();
    const [item, done] = [queue.dequeue(), queue.process(() => {})];
    expect(await item).toBe(1);
    await expect(Promise.race([done, sleep(2500, "asleep", { ref: false })])).resolves.toBeUndefined();
  });

  test("leaving for await ends a step that is waiting", async () => {
    const [queue] = await pair();
    const values = queue.values();
    const step = values.next();
    await values.return();
    await queue.enqueue(1, 0);
    expect([(await step).done, await queue.toArray()]).toEqual([true, [1]]);
  });

  test.each([{}, ...CLIENTS[name].variants])("a notification wakes a waiter under %o", async (options) => {
    const own = await serverForTest();
    const [queue, other] = await pair({}, own, options);
    const waiting = queue.dequeue();
    await blocked(own.admin);
    await own.admin.select(options.db ?? options.database ?? 0);
    const stream = `${options.keyPrefix ?? ""}heapworks:{${queue.name.replace(" ", "%0020")}}:bell`;
    await other.enqueue("é", 0);
    // The ring has ended the read, which so was on the right key.
    expect([await own.admin.xlen(stream), await waiting]).toEqual([1, "é"]);
    expect(await own.admin.info("clients")).toContain("blocked_clients:0");
  });

  test("waiters send no more than a script a second each, and leave no connection behind", async () => {
    const own = await serverForTest();
    const [queue, other] = await pair({ lease: 100 }, own);
    await queue.enqueue("far", 0, { delay: 1e9 });
    const waits = range(20).map(() => expect(other.dequeue({ timeout: 2200 })).rejects.toThrow(coded("ERR_TIMEOUT")));
    await blocked(own.admin);
    const before = await scriptCalls(own.admin);
    await Promise.all(waits);
    expect((await scriptCalls(own.admin)) - before).toBeLessThanOrEqual(2);
    while (!(await own.admin.info("clients")).includes("connected_clients:3\r")) await sleep(50);
  });

  test("disconnect sends what was asked, ends the waits, and leaves the queue and the client", async () => {
    const client = await connect(name, server);
    const queue = await open(client, { maxSize: 1 });
    const calls = [queue.enqueue(1, 0, { delay: 1e9 }), queue.enqueue(2, 0), queue.dequeue(), queue.idle()];
    const outcomes = Promise.allSettled([...calls, queue.process(() => {})]);
    await queue.disconnect();
    expect((await outcomes).map(({ value, reason }) => value ?? reason.code)).toEqual([
      true,
      ...Array(4).fill("ERR_CLOSED"),
    ]);
    await expect(queue.getSize()).rejects.toThrow(coded("ERR_CLOSED", /disconnected/));
    expect(await (await open(client, { name: queue.name })).toArray()).toEqual([1]);
  });

  test.each(["await queue.disconnect();", ""])("a program that has waited ends by itself (%s)", async (ending) => {
    const program = `
      import { RedisQueue } from "@heapworks/redis";
      import { CLIENTS } from "./clients.mjs";
      const { connect, end } = CLIENTS["${name}"];
      const client = await connect(${server.port});
      const queue = await RedisQueue.open(client, "ends", { type: "int32" });
      await queue.dequeue({ timeout: 0 }).catch((error) => console.log(error.code));
      ${ending}
      end(client);`;
    const options = { cwd: import.meta.dirname, timeout: 30_000 };
    const ran = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", program], options);
    expect(ran).toEqual({ stdout: "ERR_TIMEOUT\n", stderr: "" });
  });
});

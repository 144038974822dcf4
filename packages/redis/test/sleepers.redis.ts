// Idle consumers, and the second connection on which they wait.
import { execFile, fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { Limiter } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { gated } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  add,
  addAll,
  blocked,
  connect,
  consume,
  eventually,
  open,
  PAIRINGS,
  scriptCalls,
  serverForTest,
  warnings,
} from "./setting";

const SLEEPERS = "heapworks:{q}:sleepers";

describe.each(PAIRINGS)("a $kind with $client", ({ client: name, Queue, kind }) => {
  async function setUp() {
    const server = await serverForTest();
    const client = await connect(name, server);
    const handle = (options) => open(client, { Queue, name: "q", ...options });
    const queue = await handle();
    // This loads the scripts, so that none is sent twice.
    for (const _ of range(2)) await Promise.all([add(queue, 0), queue.dequeue(), queue.getCounts()]);
    /** Starts consumers one after another, so that the server chooses them in that order. */
    async function sleepers(count, fn, options = {}) {
      const [, already] = /blocked_clients:(\d+)/.exec(await server.admin.info("clients"));
      const stops = [];
      for (const _ of range(count)) stops.push(consume(await handle(), fn, options));
      await blocked(server.admin, +already + count);
      return stops;
    }
    /** Fails if any sleeper has had to look by itself meanwhile. */
    async function withoutLooking(action) {
      const [, soonest] = await server.admin.zrange(SLEEPERS, 0, 0, "WITHSCORES").then((reply) => reply.flat());
      await action();
      const [seconds, microseconds] = await server.admin.time();
      expect(1000 * seconds + microseconds / 1000).toBeLessThan(+soonest);
    }
    return { server, admin: server.admin, client, handle, queue, sleepers, withoutLooking };
  }

  test("costs a few scripts an item, however many consumers are idle", async () => {
    const [{ admin, queue, sleepers }, seen] = [await setUp(), []];
    const count = name === "ioredis" ? 200 : 40;
    await sleepers(count, (item) => seen.push(item));
    for (const [options, most] of [
      [undefined, 5],
      [{ delay: 20 }, 8],
    ]) {
      const [before, goal] = [await scriptCalls(admin), seen.length + 20];
      for (let sent = seen.length; sent < goal; sent++) {
        await add(queue, sent, options);
        await eventually(() => seen.length > sent);
      }
      expect(((await scriptCalls(admin)) - before) / 20).toBeLessThanOrEqual(most);
    }
  });

  test("wakes only a few of the consumers that use a limiter", async () => {
    const [{ admin, queue, sleepers }, seen] = [await setUp(), []];
    await sleepers(40, (item) => seen.push(item), { limiter: new Limiter() });
    const before = await scriptCalls(admin);
    for (const item of range(20)) await Promise.all([add(queue, item), eventually(() => seen.length > item)]);
    expect(((await scriptCalls(admin)) - before) / 20).toBeLessThan(20);
  });

  test("has eight idle consumers look within 3 seconds and the others within 30", async () => {
    const { admin, sleepers } = await setUp();
    await sleepers(30, expect.unreachable);
    const within = (ms) => admin.zcount(SLEEPERS, 0, Date.now() + ms);
    expect([(await within(3001)) >= 8, (await within(3001)) < 30, await within(30_001)]).toEqual([true, true, 30]);
  });

  test.runIf(name === "ioredis")("is looked at by an idle consumer in one script of under 30 commands", async () => {
    const { admin, sleepers } = await setUp();
    await sleepers(1, expect.unreachable);
    await admin.config("RESETSTAT");
    await eventually(async () => (await scriptCalls(admin)) === 1);
    const calls = (await admin.info("commandstats")).matchAll(/cmdstat_(?!info|eval|xread|config).*?:calls=(\d+)/g);
    expect([...calls].reduce((sum, [, each]) => sum + Number(each), 0)).toBeLessThan(30);
  });

  test("wakes about as many consumers as there are items, and all of them at the close", async () => {
    const [{ admin, queue, handle, withoutLooking }, fn] = [await setUp(), gated()];
    const done = [];
    for (const _ of range(30)) done.push((await handle()).process(fn));
    await blocked(admin, 30);
    await withoutLooking(async () => {
      const before = await scriptCalls(admin);
      await addAll(queue, range(10));
      await fn.started(10);
      await blocked(admin, 20);
      expect((await scriptCalls(admin)) - before).toBeLessThanOrEqual(16);
      await queue.close();
      for (const call of fn.calls) call.resolve();
      await Promise.all(done);
    });
  });

  test("passes a wake-up on from consumers that are paused, have left or have disconnected", async () => {
    const [{ admin, queue, handle, sleepers, withoutLooking }, fn] = [await setUp(), gated()];
    const limiter = new Limiter();
    limiter.pause();
    await sleepers(2, expect.unreachable, { limiter });
    const [leave] = await sleepers(1, expect.unreachable);
    const leaving = await handle();
    const waiting = leaving.dequeue().catch((error) => error.code);
    await blocked(admin, 4);
    await sleepers(1, fn);
    await withoutLooking(async () => {
      await Promise.all([leave(), leaving.disconnect()]);
      await add(queue, "job");
      await fn.started(1);
    });
    expect(await waiting).toBe("ERR_CLOSED");
  });

  test("hands the watch for a delayed item on when its lookout leaves", async () => {
    const [{ admin, queue, sleepers }, fn] = [await setUp(), gated()];
    await add(queue, "later", { delay: 2500 });
    const stops = await sleepers(3, fn);
    const [, due] = (await admin.zrange("heapworks:{q}:delayed", 0, 0, "WITHSCORES")).flat();
    const ids = await admin.zcount(SLEEPERS, due, due);
    await Promise.all(stops.slice(0, 2).map((stop) => stop()));
    await eventually(async () => fn.calls.length > 0 || (await admin.zcount(SLEEPERS, due, due)) === 1);
    expect([ids, fn.calls.length]).toEqual([2, 0]);
  });

  test("replaces the lookouts that leave", async () => {
    const { admin, sleepers } = await setUp();
    const stops = await sleepers(8, expect.unreachable);
    const lookouts = await admin.zrange(SLEEPERS, 0, -1);
    await sleepers(4, expect.unreachable);
    const others = (await admin.zrange(SLEEPERS, 0, -1)).filter((id) => !lookouts.includes(id));
    await admin.zadd(SLEEPERS, ...others.flatMap((id) => [1e15, id]));
    // The others look by themselves after 3 seconds at the soonest.
    const wasSlow = AbortSignal.timeout(2500);
    for (const stop of stops) await stop();
    await eventually(async () => (await admin.zcount(SLEEPERS, 0, 1e14)) > 0);
    expect(wasSlow.aborted).toBe(false);
  });

  test("strands no item if the woken consumer is dead", async () => {
    const [{ server, admin, queue, sleepers }, fn] = [await setUp(), gated()];
    const setting = JSON.stringify({ client: name, port: server.port, name: "q", kind, concurrency: 1 });
    const frozen = fork(new URL("consumer-task.mjs", import.meta.url), [setting], { execArgv: [] });
    onTestFinished(() => frozen.kill("SIGKILL"));
    await blocked(admin);
    await sleepers(1, fn);
    frozen.kill("SIGSTOP");
    await add(queue, "job");
    await fn.started(1);
    expect(fn.calls[0].item).toBe("job");
  });

  test("waits in the database that the client has selected", async () => {
    const server = await serverForTest();
    const client = await connect(name, server);
    await client.select(2);
    const queue = await open(client, { Queue });
    await add(queue, "later", { delay: 1e9 });
    void Promise.allSettled([queue.dequeue(), queue.idle()]);
    await blocked(server.admin, 2);
    expect((await server.admin.client("LIST")).match(/db=2 .*cmd=xread/g)).toHaveLength(2);
  });

  test("warns once if the second connection cannot work, and still gets its items", async () => {
    const { admin, queue, handle } = await setUp();
    const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => emitWarning.mockRestore());
    // The first connection stays logged in.
    await admin.config("SET", "requirepass", "secret");
    const waits = [queue.dequeue(), (await handle()).dequeue()];
    await eventually(() => emitWarning.mock.calls.length > 0);
    await addAll(queue, [1, 1]);
    expect(await Promise.all(waits)).toEqual([1, 1]);
    expect(emitWarning.mock.calls).toEqual([
      [expect.stringMatching(/second connection .*(auth|pass)/i), "HeapworksWarning"],
    ]);
  });

  test("names the cause, and no other, when it cannot wait or wake", async () => {
    const [{ admin, queue }, texts] = [await setUp(), warnings()];
    await admin.acl("SETUSER", "default", "-xread");
    await add(queue, "later", { delay: 1e9 });
    queue.idle().catch(() => {});
    await eventually(() => texts.length === 1);
    await admin.set(SLEEPERS, "other data");
    await admin.hset("heapworks:{q}:meta", "woken", 0);
    await add(queue, "job");
    expect([await queue.dequeue(), texts]).toEqual([
      "job",
      [expect.stringMatching(/^(?!.*password).*NOPERM.*xread.*ACL/), expect.stringMatching(/cannot wake.*WRONGTYPE/)],
    ]);
  });

  test("stops, and lets its program end, without waiting for a server that is down", async () => {
    const server = await serverForTest();
    const program = `
      import { ${kind} as Queue } from "@heapworks/redis";
      import { CLIENTS } from "./clients.mjs";
      const { connect, end } = CLIENTS["${name}"];
      const client = await connect(${server.port});
      const queue = await Queue.open(client, "q", { type: "int32", serverTimeout: 1e9 });
      const controller = new AbortController();
      const done = queue.process(() => {}, { signal: controller.signal }).catch((error) => console.log(error));
      // By the tenth try to reconnect, the consumer has looked, and its request waits.
      await new Promise((resolve) => { let errors = 0; client.on("error", () => ++errors === 10 && resolve()); });
      controller.abort("stopped");
      await done;
      await queue.disconnect();
      end(client);`;
    const options = { cwd: import.meta.dirname, timeout: 30_000 };
    const ran = promisify(execFile)(process.execPath, ["--input-type=module", "--eval", program], options);
    await blocked(server.admin);
    await server.kill();
    expect(await ran).toEqual({ stdout: "stopped\n", stderr: "" });
  });

  test("stops without waiting for a server that does not answer", async () => {
    const { admin, handle } = await setUp();
    const queue = await handle({ serverTimeout: 1e9 });
    await admin.client("PAUSE", 1e7, "WRITE");
    const stop = consume(queue, expect.unreachable);
    await blocked(admin);
    await stop();
    await queue.disconnect();
    await expect(queue.getSize()).rejects.toThrow(coded("ERR_CLOSED"));
  });

  test("works with only the rights that the manual lists", async () => {
    const { admin, queue, handle, sleepers } = await setUp();
    const guide = readFileSync(new URL("../../../apps/docs/pages/guide/redis.md", import.meta.url), "utf8");
    const rights = /^~heapworks[^`]*/m.exec(guide)[0].trim().split(/\s+/);
    await admin.acl("SETUSER", "admin", "on", "nopass", "~*", "+@all");
    await admin.auth("admin", "any");
    await admin.acl("SETUSER", "default", "resetkeys", "-@all", "+@connection", ...rights);
    await sleepers(1, () => JSON.parse("{"), { onError() {} });
    await add(await handle(), "job", { delay: 1 });
    await queue.idle();
    await queue.clearFailures(await queue.failures());
    expect([await queue.has("job"), (await queue.getCounts()).failed, await queue.toArray()]).toEqual([false, 0, []]);
    await queue.destroy();
    expect(await admin.acl("LOG")).toEqual([]);
  });

  test("is refused by open if the ACL lacks a command, and survives the loss of those that only wake", async () => {
    const { admin, queue, handle } = await setUp();
    await admin.acl("SETUSER", "default", "-xgroup");
    const waiting = queue.dequeue();
    await blocked(admin);
    await admin.acl("SETUSER", "default", "-@stream");
    await add(queue, "job");
    expect(await waiting).toBe("job");
    await expect(handle()).rejects.toThrow(coded("ERR_UNSUPPORTED", /ACL forbids XADD/));
    await admin.acl("SETUSER", "default", "+@all", "-time");
    await expect(handle()).rejects.toThrow(coded("ERR_UNSUPPORTED", /ACL forbids TIME/));
  });
});

// An item becomes a failure only through its own fault.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Limiter } from "@heapworks/concurrent";
import { coded } from "@heapworks/testing/errors";
import { gated } from "@heapworks/testing/gates";
import { range } from "@heapworks/testing/random";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLIENTS } from "./clients.mjs";
import { add, addAll, connect, consume, eventually, open, PAIRINGS, scriptCalls, serverForFile } from "./setting";

const server = await serverForFile();

/** Runs the jobs in consumer processes, each of which is restarted when it dies. */
async function runToEnd({ client, Queue, kind }, jobs, options, processes = 1) {
  const queue = await open(await connect(client, server), { Queue });
  await addAll(queue, jobs);
  await queue.close();
  const setting = JSON.stringify({ client, port: server.port, kind, name: queue.name, options });
  let [output, deaths] = ["", 0];
  async function keepRunning() {
    const child = spawn(process.execPath, [`${import.meta.dirname}/crashing-task.mjs`, setting]);
    onTestFinished(() => child.kill("SIGKILL"));
    child.stdout.on("data", (text) => (output += text));
    const [code, signal] = await once(child, "close");
    return signal ? keepRunning(deaths++) : expect(code).toBe(0);
  }
  await Promise.all(range(processes).map(keepRunning));
  const done = output.split("\n").filter(Boolean).map(Number);
  return { done: done.sort((a, b) => a - b), deaths, failures: await queue.failures() };
}

test.each(PAIRINGS)("a job that kills its process is the only failure of a $kind with $client", async (pairing) => {
  const jobs = range(120).map((id) => ({ id, kills: id === 25 }));
  const maxDeliveries = pairing.client === "ioredis" ? 5 : 2;
  const { done, deaths, failures } = await runToEnd(pairing, jobs, { lease: 400, maxDeliveries });
  expect(failures).toMatchObject([{ item: { id: 25 }, deliveries: maxDeliveries, error: coded("ERR_OWNER_DIED") }]);
  expect([[...new Set(done)], deaths]).toEqual([range(120).filter((id) => id !== 25), maxDeliveries]);
});

describe.each([PAIRINGS[0], PAIRINGS[5]])("a $kind with $client", (pairing) => {
  const { client, Queue } = pairing;

  test("with maxDeliveries 1 runs nothing twice", async () => {
    const jobs = range(60).map((id) => ({ id, kills: id === 25 }));
    const { done, deaths, failures } = await runToEnd(pairing, jobs, { lease: 400, maxDeliveries: 1 });
    expect([done, deaths, failures.map(({ item }) => item.id).sort((a, b) => a - b)]).toEqual([
      range(10, 50),
      1,
      range(50),
    ]);
  });

  test("renews its leases between jobs that block the thread", async () => {
    const outcome = await runToEnd(
      pairing,
      range(50).map((id) => ({ id, blocks: 60 })),
      { lease: 1500 },
      2,
    );
    expect(outcome).toEqual({ done: range(50), deaths: 0, failures: [] });
  });

  test("fails no job if many block the thread together after an await", async () => {
    const { done, failures } = await runToEnd(
      pairing,
      range(50).map((id) => ({ id, blocksLater: 40 })),
      { lease: 600 },
      2,
    );
    expect([[...new Set(done)], failures]).toEqual([range(50), []]);
  });

  /** Returns a handle on a queue in which each of `suspects` has lapsed once. */
  async function withSuspects(suspects, options = {}) {
    const doomed = await connect(client, server);
    const [first, fn] = [await open(doomed, { Queue, name: options.name, lease: 100, serverTimeout: 50 }), gated()];
    await addAll(first, suspects);
    first.process(fn, { concurrency: suspects.length }).catch(() => {});
    await fn.started(suspects.length);
    CLIENTS[client].end(doomed);
    const queue = await open(await connect(client, server), { Queue, name: first.name, ...options });
    await eventually(async () => (await queue.getCounts()).ready === suspects.length);
    return queue;
  }

  test.each([
    ["", () => ({ concurrency: 9 })],
    [" under a limiter", () => ({ limiter: new Limiter() })],
  ])("runs suspects one at a time%s, with few scripts, and serves a dequeue meanwhile", async (_, options) => {
    const [queue, fn] = [await withSuspects(range(3)), gated()];
    await addAll(queue, range(3, 3));
    const before = await scriptCalls(server.admin);
    consume(queue, fn, options());
    await fn.started(1);
    expect(await queue.dequeue()).toBe(1);
    await expect(queue.idle({ timeout: 100 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect([fn.calls.length, (await scriptCalls(server.admin)) - before < 15]).toEqual([1, true]);
    fn.calls[0].resolve();
    await fn.started(2);
    expect(await queue.toArray()).toEqual([3, 4, 5]);
    fn.calls[1].resolve();
    await fn.started(5);
    expect(fn.calls.map(({ item }) => item)).toEqual([0, 2, 3, 4, 5]);
  });

  test("lets long suspects run together after a lease time, but not on their last delivery", async () => {
    const [patient, fn] = [await withSuspects(range(3), { lease: 300 }), gated()];
    consume(patient, fn, { concurrency: 9 });
    await fn.started(3);
    const [last, lastFn] = [await withSuspects(range(3), { lease: 300, maxDeliveries: 2 }), gated()];
    consume(last, lastFn, { concurrency: 9 });
    await add(last, "fresh");
    await expect(last.idle({ timeout: 1200 })).rejects.toThrow(coded("ERR_TIMEOUT"));
    expect(lastFn.calls.map(({ item }) => item)).toEqual([0]);
  });

  test("runs a suspect in company once it has thrown and been retried", async () => {
    const [queue, fn] = [await withSuspects(["job"]), gated()];
    await add(queue, "long");
    consume(queue, fn, { concurrency: 9, retry: { attempts: 2, delay: 50 } });
    await fn.started(1);
    fn.calls[0].reject(new Error("no"));
    await fn.started(3);
    // This is the stored form: one retry, after one lapse.
    const stored = await server.admin.hvals(`heapworks:{${queue.name.replace(" ", "%0020")}}:leased`);
    expect([fn.calls.map(({ item }) => item), stored.includes("1 1")]).toEqual([["job", "long", "job"], true]);
  });

  test.runIf(Queue.name === "RedisPriorityQueue")("loses patience though urgent items keep coming", async () => {
    const [queue, seen] = [await withSuspects(["suspect"], { lease: 1000 }), []];
    await queue.enqueue("long", -1);
    consume(queue, (item) => (item === "long" ? new Promise(() => {}) : seen.push(item)), { concurrency: 2 });
    for (let sent = 0; sent < 20 && !seen.includes("suspect"); sent++) await sleep(200, queue.enqueue("urgent", -1));
    expect(seen).toContain("suspect");
  });

  describe.each([
    ["", (concurrency) => ({ concurrency })],
    [" under a limiter", (concurrency) => ({ limiter: new Limiter({ concurrency }) })],
  ])("after a crash%s", (_, places) => {
    /** Returns how many suspects, of 100 ms each, had started when a new item did. */
    async function suspectsBeforeFresh(options) {
      const [queue, running, company] = [await withSuspects(range(40), { lease: 300, ...options }), new Set(), []];
      let before;
      await add(queue, "fresh");
      const work = async (item) => {
        if (item === "fresh") before = company.length;
        else company.push(running.size);
        await sleep(100, running.add(item));
        running.delete(item);
      };
      consume(queue, work, places(40));
      await queue.idle();
      return { before, alone: company.filter((others) => others === 0).length };
    }

    test("runs suspects alone for one lease time in all, and then together", async () => {
      expect((await suspectsBeforeFresh()).alone).toBeLessThanOrEqual(4);
    });

    test("gives other items a turn after one lease time of last deliveries, each of them alone", async () => {
      const { before, alone } = await suspectsBeforeFresh({ maxDeliveries: 2 });
      expect([before <= 4, alone]).toEqual([true, 40]);
    });

    test.each([2, 5])(
      "lets one busy handle wait for a suspect, and the others go on (of %d deliveries)",
      async (maxDeliveries) => {
        const [queue, seen, long] = [await open(await connect(client, server), { Queue }), [], gated()];
        const start = async (index) => {
          const handle = await open(await connect(client, server), { Queue, name: queue.name, maxDeliveries });
          const work = (item) => (item === "long" ? long(index) : seen.push([item, index]));
          const stop = consume(handle, work, places(10));
          await add(queue, "long");
          await long.started(index + 1);
          // It takes nothing until the suspect is there.
          return { resume: () => consume(handle, work, places(10)), stopped: stop() };
        };
        const handles = [];
        for (const index of range(4)) handles.push(await start(index));
        await withSuspects(["poison"], { name: queue.name });
        await addAll(queue, range(200));
        for (const { resume } of handles) resume();
        await eventually(() => seen.length === 200);
        await sleep(100);
        const workers = new Set(seen.map(([, index]) => index));
        expect([await queue.toArray(), workers.size < 4]).toEqual([["poison"], true]);

        const waiting = range(4).find((index) => !workers.has(index));
        long.calls[waiting].resolve();
        await eventually(() => seen.length === 201);
        expect(seen[200]).toEqual(["poison", waiting]);
        for (const call of long.calls) call.resolve();
        await Promise.all(handles.map(({ stopped }) => stopped));
      },
    );
  });
});

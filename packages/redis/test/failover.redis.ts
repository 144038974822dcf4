// The server changes under a producer and a consumer that never stop, and the lost and repeated items are counted.
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { add, addAll, blocked, connect, consume, eventually, open, PAIRINGS } from "./setting";
import { clusterUntil, isInSync, isPrimary, primaryAndReplica, withSentinel } from "./topologies";

const AT_A_TIME = 10;
const SETTINGS = { serverTimeout: 60_000, lease: 60_000 };

/** Runs `change` under load. It gets the producer's count. */
async function underLoad(connectOne, options, change) {
  const producer = await open(await connectOne(), { ...SETTINGS, ...options });
  const consumer = await open(await connectOne(), { ...SETTINGS, ...options, name: producer.name });
  const seen = [];
  const stop = consume(consumer, async (item) => seen.push(item), { concurrency: AT_A_TIME });
  const load = { confirmed: 0, isOver: false };
  const producing = (async () => {
    for (; !load.isOver; load.confirmed += AT_A_TIME) await addAll(producer, range(AT_A_TIME, load.confirmed));
  })();

  await Promise.race([producing, eventually(() => seen.length >= 200)]);
  await change(load);
  const goal = load.confirmed + 200;
  await Promise.race([producing, eventually(() => seen.at(-1) >= goal)]);
  load.isOver = true;
  await producing;
  await producer.idle();
  await stop();
  const distinct = new Set(seen);
  const lost = range(load.confirmed).filter((item) => !distinct.has(item));
  const { failed } = await producer.getCounts();
  await producer.destroy();
  return { lost, repeated: seen.length - distinct.size, failed };
}

const NOTHING = { lost: [], repeated: 0, failed: 0 };

describe("a primary that steps down, and comes back", async () => {
  const [primary, replica] = await primaryAndReplica(afterAll);
  async function handOver(from, to) {
    await from.admin.call("FAILOVER");
    await eventually(async () => (await isPrimary(to)) && isInSync(from));
  }
  const refusals = async () =>
    +(/errorstat_READONLY:count=(\d+)/.exec(await primary.admin.info("errorstats"))?.[1] ?? 0);

  test.each(PAIRINGS)("is waited for by a $kind with $client", async ({ client, Queue }) => {
    const idle = await open(await connect(client, primary), { Queue, ...SETTINGS });
    const hasty = await open(await connect(client, primary), { Queue, serverTimeout: 200 });
    const waiting = idle.dequeue();
    await blocked(primary.admin);
    const outcome = await underLoad(
      () => connect(client, primary),
      { Queue },
      async () => {
        const before = await refusals();
        await handOver(primary, replica);
        await expect(hasty.tryDequeue()).rejects.toThrow(coded("ERR_UNAVAILABLE", /after 200 ms.*read-only/));
        expect(await refusals()).toBeGreaterThan(before + 3);
        await handOver(replica, primary);
      },
    );
    await add(idle, "woken");
    expect([outcome, await waiting]).toEqual([NOTHING, "woken"]);
  });
});

const agreeOn = (nodes, slot, { port }) =>
  eventually(async () => {
    const maps = await Promise.all(nodes.map(({ admin }) => admin.cluster("SLOTS")));
    return maps.every((map) => map.find(([first, last]) => first <= slot && slot <= last)?.[2][1] === port);
  });

// A cluster will not vote twice in a row on one shard, so each test has its own.
test.each(PAIRINGS)(
  "a cluster's failover loses and repeats nothing of a $kind with $client",
  async ({ client, Queue }) => {
    const nodes = await clusterUntil(onTestFinished, { primaries: 3, replicas: 1 });
    // The name "b" has slot 3300, on the first shard.
    const outcome = await underLoad(
      () => connect(client, nodes[1], {}, "cluster"),
      { Queue, name: "b" },
      async () => {
        await nodes[3].admin.cluster("FAILOVER");
        await agreeOn(nodes, 3300, nodes[3]);
      },
    );
    expect(outcome).toEqual(NOTHING);
  },
);

describe("in a cluster", async () => {
  const nodes = await clusterUntil(afterAll, { primaries: 3 });
  const shards = nodes.slice(1, 3);

  test.each(PAIRINGS)(
    "a slot's migration loses and repeats nothing of a $kind with $client",
    async ({ client, Queue }) => {
      // The name "c" has slot 7365, on the second shard.
      const slot = 7365;
      const [from, to] = shards;
      shards.reverse();
      const outcome = await underLoad(
        () => connect(client, from, {}, "cluster"),
        { Queue, name: "c" },
        async () => {
          await to.admin.cluster("SETSLOT", slot, "IMPORTING", from.id);
          await from.admin.cluster("SETSLOT", slot, "MIGRATING", to.id);
          const nextKey = async () => (await from.admin.cluster("GETKEYSINSLOT", slot, 1))[0];
          for (let key = await nextKey(); key; key = await nextKey())
            await from.admin.migrate("127.0.0.1", to.port, key, 0, 5000);
          for (const { admin } of [to, from]) await admin.cluster("SETSLOT", slot, "NODE", to.id);
          await agreeOn(nodes, slot, to);
        },
      );
      expect(outcome).toEqual(NOTHING);
    },
  );
});

test.each(PAIRINGS.filter(({ client }) => !client.startsWith("node-redis 5")))(
  "a Sentinel failover loses only what the replica lacked, of a $kind with $client",
  async ({ client, Queue }) => {
    const { primary, replica, sentinel } = await withSentinel(onTestFinished);
    let [replicated, confirmedAtCrash] = [0, 0];
    const outcome = await underLoad(
      () => connect(client, sentinel, {}, "sentinel"),
      // A lease that only the replica still has must lapse.
      { Queue, lease: 2000 },
      async (load) => {
        replicated = load.confirmed;
        await primary.admin.set("mark", 1);
        await primary.admin.wait(1, 0);
        await primary.kill();
        await eventually(() => isPrimary(replica));
        confirmedAtCrash = load.confirmed;
      },
    );
    expect(outcome.lost.filter((item) => item < replicated || item >= confirmedAtCrash + AT_A_TIME)).toEqual([]);
    expect(outcome.repeated).toBeLessThanOrEqual(confirmedAtCrash - replicated + 3 * AT_A_TIME);
    expect(outcome.failed).toBe(0);
  },
);

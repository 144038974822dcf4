// Consumer processes on mixed clients work through a bounded queue, while a seeded loop kills and freezes them, drops
// their connections and crashes the server. CHAOS_SEEDS lists the seeds to run; by default there are three new ones.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { range, seededIntegers } from "@heapworks/testing/random";
import { expect, onTestFinished, test } from "vitest";
import { ALL_CLIENT_NAMES, connect, open, serverForTest } from "./setting";

const SETTINGS = { lease: 1000, concurrency: 8, attempts: 4 };
const WORKERS = 4;
const MILLISECONDS = 1000 * Number(process.env.SOAK_SECONDS ?? 15);
const SEEDS =
  process.env.CHAOS_SEEDS?.split(",").map(Number) ?? range(3).map(() => 1 + Math.floor(Math.random() * 1e5));

/** Starts a consumer process, which adds its runs to `runs` and its finished items to `done`. */
function startWorker(setting, runs, done) {
  const args = [`${import.meta.dirname}/chaos-task.mjs`, JSON.stringify({ ...SETTINGS, ...setting })];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => child.kill("SIGKILL"));
  const worker = { child, isReady: false, isFrozen: false, running: 0, faults: [], freeSince: undefined };
  createInterface(child.stdout).on("line", (line) => {
    const [event, id, attempt, at] = line.split(" ").map((word, index) => (index ? Number(word) : word));
    if (event === "ready") worker.isReady = true;
    else worker.running += event === "start" ? 1 : -1;
    if (event === "start") runs.push({ id, attempt, at, worker });
    if (event === "done") done.add(id);
  });
  return worker;
}

/**
 * An attempt may be made again only if its worker was killed or frozen, or the server crashed, before its end was
 * reported. Any other run that does not go on from the one before shows a second copy, or a count that was reset.
 */
function countRepeats(runs, outages) {
  const wasHit = ({ at, worker }) =>
    [...worker.faults, ...outages].some(({ from, to }) => at > from - 500 && at < to + 500);
  const [latest, counts] = [new Map(), { repeated: 0, doubled: 0 }];
  for (const run of runs.toSorted((a, b) => a.at - b.at)) {
    const before = latest.get(run.id);
    // A worker that thaws starts what it took before it froze, and is behind.
    const isBehind = before && run.attempt < before.attempt;
    if (before && run.attempt <= before.attempt)
      counts[(isBehind ? wasHit(run) : wasHit(before) || wasHit(run)) ? "repeated" : "doubled"]++;
    if (!isBehind) latest.set(run.id, run);
  }
  return counts;
}

test.for(SEEDS)(
  "no item is lost, doubled or wrongly failed in chaos (seed %d)",
  { timeout: MILLISECONDS + 120_000 },
  async (seed) => {
    const [below, belowForItems] = [seededIntegers(seed), seededIntegers(seed + 1)];
    const server = await serverForTest({ appendonly: "yes", appendfsync: "always" });
    const Queue = seed % 2 ? RedisPriorityQueue : RedisQueue;
    const handle = async () =>
      open(await connect("ioredis", server), { Queue, name: "chaos", maxSize: 300, serverTimeout: 60_000 });
    const [producer, watcher] = [await handle(), await handle()];
    const [items, runs, done, outages] = [[], [], new Set(), []];
    const tally = { kills: 0, freezes: 0, drops: 0, restarts: 0, longestWaitMs: 0 };
    const newWorker = () => {
      const client = ALL_CLIENT_NAMES[below(ALL_CLIENT_NAMES.length)];
      // A restart takes longer than the first of these, and less than the second.
      const serverTimeout = [200, 10_000][below(2)];
      return startWorker(
        { client, port: server.port, kind: Queue.name, isLimited: below(3) === 0, serverTimeout },
        runs,
        done,
      );
    };
    const workers = range(WORKERS).map(newWorker);
    const endsAt = Date.now() + MILLISECONDS;
    let isIdle = false;

    function enqueue() {
      // One in fifty throws at every attempt.
      const throws = belowForItems(50) === 0 ? SETTINGS.attempts : Math.max(0, belowForItems(6) - 3);
      const item = { id: items.length, ms: 10 + belowForItems(60), throws };
      const options = { delay: belowForItems(5) === 0 ? belowForItems(300) : 0 };
      items.push(item);
      return Queue === RedisQueue ? producer.enqueue(item, options) : producer.enqueue(item, belowForItems(4), options);
    }

    const FAULTS = {
      async kills(index) {
        const { child, faults } = workers[index];
        faults.push({ from: Date.now(), to: Date.now() });
        workers[index].isReady = false;
        await Promise.all([once(child, "close"), child.kill("SIGKILL")]);
        workers[index] = newWorker();
      },
      async freezes(index) {
        const [worker, from] = [workers[index], Date.now()];
        worker.isFrozen = worker.child.kill("SIGSTOP");
        await sleep(below(2 * SETTINGS.lease));
        worker.isFrozen = !worker.child.kill("SIGCONT");
        worker.faults.push({ from, to: Date.now() });
      },
      drops: () => server.admin.client("KILL", "TYPE", "normal"),
      async restarts() {
        const outage = { from: Date.now(), to: Infinity };
        outages.push(outage);
        await server.kill();
        await sleep(below(1.5 * SETTINGS.lease));
        await server.start();
        outage.to = Date.now();
      },
    };

    async function produce() {
      while (Date.now() < endsAt) await Promise.all(range(20).map(enqueue));
    }

    async function strike() {
      while (await sleep(100 + below(600), true).then(() => Date.now() < endsAt)) {
        const kind = ["kills", "kills", "kills", "freezes", "freezes", "drops", "drops", "restarts"][below(8)];
        tally[kind]++;
        await FAULTS[kind](below(WORKERS));
      }
    }

    /** Finds the longest time for which one healthy worker had a free place at every look, while items were ready. */
    async function watch() {
      while (!isIdle) {
        const askedAt = Date.now();
        const { ready } = await watcher.getCounts();
        const wasAway = outages.some(({ to }) => to >= askedAt - 20);
        for (const worker of workers) {
          const isWaiting =
            ready > 0 && !wasAway && worker.isReady && !worker.isFrozen && worker.running < SETTINGS.concurrency;
          worker.freeSince = isWaiting ? (worker.freeSince ?? Date.now()) : undefined;
          if (isWaiting) tally.longestWaitMs = Math.max(tally.longestWaitMs, Date.now() - worker.freeSince);
        }
        await sleep(10);
      }
    }

    const watching = watch();
    await Promise.all([produce(), strike()]);
    await producer.idle();
    isIdle = true;
    await watching;
    await Promise.all(workers.map(({ child }) => [once(child, "close"), child.kill("SIGKILL")][0]));

    const failures = await producer.failures();
    const failed = new Set(failures.map(({ item }) => item.id));
    const isDoomed = ({ throws }) => throws === SETTINGS.attempts;
    const { repeated, doubled } = countRepeats(runs, outages);
    const faults = {
      lost: items.filter(({ id }) => !done.has(id) && !failed.has(id)).length,
      doubled: doubled + failures.length - failed.size,
      wronglyFailed: failures.filter(
        ({ item, attempts, error }) => !isDoomed(item) || attempts !== SETTINGS.attempts || error.code,
      ).length,
    };
    console.log(
      JSON.stringify({
        seed,
        items: items.length,
        runs: runs.length,
        failed: failed.size,
        repeated,
        ...faults,
        ...tally,
      }),
    );
    expect(faults).toEqual({ lost: 0, doubled: 0, wronglyFailed: 0 });
  },
);

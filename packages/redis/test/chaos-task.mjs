// A worker as the guide deploys one. It writes each start and end of a job to its output at once.
import { writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Limiter } from "@heapworks/concurrent";
import { hasCode, RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { CLIENTS } from "./clients.mjs";

const { client, port, kind, lease, concurrency, attempts, isLimited, serverTimeout } = JSON.parse(process.argv[2]);
const log = (...words) => writeSync(1, `${words.join(" ")}\n`);
const Queue = { RedisPriorityQueue, RedisQueue }[kind];

async function afterOutages(call) {
  for (;;) {
    try {
      return await call();
    } catch (error) {
      if (!hasCode(error, "ERR_UNAVAILABLE")) throw error;
      await sleep(10);
    }
  }
}

const connection = await CLIENTS[client].connect(port);
const queue = await afterOutages(() => Queue.open(connection, "chaos", { type: "json", lease, serverTimeout }));

async function work({ id, ms, throws }, { attempt }) {
  log("start", id, attempt, Date.now());
  await sleep(ms);
  log(attempt > throws ? "done" : "threw", id);
  if (attempt <= throws) throw new Error("as planned");
}

log("ready");
const places = isLimited ? { limiter: new Limiter({ concurrency }) } : { concurrency };
const options = { ...places, retry: { attempts, delay: (attempt) => 20 * attempt }, onError() {} };
await afterOutages(() => queue.process(work, options));

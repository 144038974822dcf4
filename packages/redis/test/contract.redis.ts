import { Limiter } from "@heapworks/concurrent";
import { RedisPriorityQueue, RedisQueue } from "@heapworks/redis";
import { workQueueContract } from "@heapworks/testing/work-queue-contract";
import { ALL_CLIENT_NAMES, connect, open, serverForFile } from "./setting";

const server = await serverForFile();

for (const name of ALL_CLIENT_NAMES) {
  for (const Queue of [RedisQueue, RedisPriorityQueue]) {
    workQueueContract({
      name: `${Queue.name} with ${name}`,
      Limiter,
      open: async () => open(await connect(name, server), { Queue }),
      add: (queue, item) => (Queue === RedisQueue ? queue.enqueue(item) : queue.enqueue(item, 0)),
      sibling: async (queue) => open(await connect(name, server), { Queue, name: queue.name }),
    });
  }
}

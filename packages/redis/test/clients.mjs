// Both clients behind one face. The tests' child processes use it too.
import { Cluster, Redis } from "ioredis";
import { createClient, createCluster } from "redis";

const quiet = (client) => client.on("error", () => {});
const host = "127.0.0.1";

export const CLIENTS = {
  ioredis: {
    connect: async (port, options) => quiet(new Redis({ host, port, retryStrategy: () => 20, ...options })),
    cluster: async (port, options) => quiet(new Cluster([{ host, port }], options)),
    end: (client) => client.disconnect(),
    variants: [
      { protocol: 2 },
      { enableAutoPipelining: true, commandTimeout: 2000 },
      { stringNumbers: true, lazyConnect: true, db: 3 },
      { enableOfflineQueue: false, maxRetriesPerRequest: 0 },
    ],
  },
  "node-redis": {
    connect: (port, options) =>
      quiet(createClient({ socket: { host, port, reconnectStrategy: 20 }, ...options })).connect(),
    cluster: (port, options) => quiet(createCluster({ rootNodes: [{ socket: { host, port } }], ...options })).connect(),
    end: (client) => client.isOpen && client.destroy(),
    variants: [{ RESP: 2 }, { disableOfflineQueue: true, database: 3 }, { clientSideCache: {} }],
  },
};

import type { Argument, Connection, Link, Problem } from "../server/link.js";

/** What is used of a `Redis` or a `Cluster` of ioredis or iovalkey. */
export interface IoRedis {
  status: string;
  isCluster: boolean;
  options: { db?: number; redisOptions?: object; autoResendUnfulfilledCommands?: boolean };
  stream?: object;
  /** Only a cluster has these. */
  nodes(): { options: { host: string; port: number } }[];
  startupNodes?: unknown[];
  /** `select` is the database in use, which a SELECT command may have changed. */
  condition?: { select: number } | null;
  evalBuffer(script: string, keyCount: number, ...rest: Argument[]): Promise<Buffer>;
  evalshaBuffer: IoRedis["evalBuffer"];
  hget(key: string, field: string): Promise<unknown>;
  xread(...args: (string | number)[]): Promise<unknown>;
  xreadgroup: IoRedis["xread"];
  duplicate(...options: object[]): IoRedis;
  on(event: "error", listener: (error: unknown) => void): unknown;
  disconnect(): void;
}

export function linkToIoRedis(client: IoRedis): Link {
  return {
    client,
    evaluate: (command, script, keys, args) =>
      client[command === "eval" ? "evalBuffer" : "evalshaBuffer"](script, keys.length, ...keys, ...args),
    isClosed: () => client.status === "end",
    // A lazy client waits for its first command.
    isConnecting: () => client.status !== "ready" && client.status !== "wait" && client.status !== "end",
    currentConnection: client.options.autoResendUnfulfilledCommands === false ? () => client.stream : undefined,
    mendFor(problem: Problem): string | undefined {
      if (problem === "closed") return "it gives up if its retryStrategy says so";
      if (client.isCluster) return undefined;
      if (problem === "readOnly") return "if its address now leads to the primary, set the client's reconnectOnError";
      return client.status === "ready"
        ? undefined
        : "the client has not reconnected; its retryStrategy may wait too long";
    },
    openConnection(onError: (error: unknown) => void): Connection {
      const options = { enableOfflineQueue: true, enableAutoPipelining: false, autoResendUnfulfilledCommands: true };
      // A quiet read is no fault.
      const patient = { commandTimeout: undefined, socketTimeout: undefined };
      // ioredis 5 replaces `redisOptions` as a whole, and with them the password.
      const own = client.isCluster
        ? client.duplicate(seedsOf(client), {
            ...options,
            scaleReads: "master",
            redisOptions: { ...client.options.redisOptions, ...patient },
          })
        : client.duplicate({ ...options, ...patient, db: client.condition?.select ?? client.options.db });
      own.on("error", onError);
      return {
        getField: (key, field) => own.hget(key, field),
        read: (key, id, time) => own.xread("BLOCK", time, "STREAMS", key, id),
        readInGroup: (key, group, time) =>
          own.xreadgroup("GROUP", group, group, "COUNT", 1, "BLOCK", time, "NOACK", "STREAMS", key, ">"),
        close: () => own.disconnect(),
      };
    },
  };
}

/** The seeds that the user gave may have died since, so the nodes that the cluster knows now come too. */
function seedsOf(cluster: IoRedis): unknown[] {
  const known = cluster.nodes().map(({ options: { host, port } }) => ({ host, port }));
  return [...(cluster.startupNodes ?? []), ...known];
}

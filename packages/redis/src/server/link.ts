import { refuse } from "@heapworks/checks";

/** A client of ioredis 6 (`Redis` or `Cluster`) or node-redis 6 (`createClient` or `createCluster`, connected). */
export interface RedisClient {
  /** Makes the second connection, on which a queue waits. */
  duplicate(...options: never[]): unknown;
}

export type Argument = string | Buffer;

/** What this package needs of either client. The client adds its own key prefix, and finds the shard. */
export interface Link {
  /** Runs a script that returns one string. */
  evaluate(command: "eval" | "evalSha", script: string, keys: string[], args: Argument[]): Promise<Buffer>;
  /** Whether the client has ended, and will not reconnect. */
  isClosed(): boolean;
  openListener(): Listener;
}

/** A connection of our own, since a blocking read would hold up the user's. */
export interface Listener {
  /** Resolves to `null` if the stream has no id after `id` within `time` milliseconds. */
  read(key: string, id: string, time: number): Promise<unknown>;
  close(): void;
}

interface IoRedis {
  status: string;
  isCluster: boolean;
  evalBuffer(script: string, keyCount: number, ...rest: Argument[]): Promise<Buffer>;
  evalshaBuffer: IoRedis["evalBuffer"];
  xread(...args: (string | number)[]): Promise<unknown>;
  duplicate(...options: object[]): IoRedis;
  on(event: "error", listener: () => void): unknown;
  disconnect(): void;
}

interface NodeRedis {
  isOpen: boolean;
  eval(script: string, options: { keys: string[]; arguments: Argument[] }): Promise<Buffer>;
  evalSha: NodeRedis["eval"];
  xRead(stream: { key: string; id: string }, options: { BLOCK: number }): Promise<unknown>;
  withTypeMapping(mapping: object): NodeRedis;
  duplicate(): NodeRedis;
  on(event: "error", listener: () => void): unknown;
  connect(): Promise<unknown>;
  destroy(): void;
}

/** A listener's errors show as failed reads. Without a handler, its client would log them or end the process. */
function ignore(): void {}

export function linkTo(call: string, client: RedisClient): Link {
  const { duplicate, evalshaBuffer, evalSha, withTypeMapping } = Object(client);
  if (duplicate && evalshaBuffer) return linkToIoRedis(client as unknown as IoRedis);
  if (duplicate && evalSha && withTypeMapping) return linkToNodeRedis(client as unknown as NodeRedis);
  refuse(call, "client", "a client or cluster of ioredis 6 or node-redis 6", client);
}

function linkToIoRedis(client: IoRedis): Link {
  return {
    evaluate: (command, script, keys, args) =>
      client[command === "eval" ? "evalBuffer" : "evalshaBuffer"](script, keys.length, ...keys, ...args),
    isClosed: () => client.status === "end",
    openListener(): Listener {
      const options = { enableOfflineQueue: true, enableAutoPipelining: false };
      // A quiet read is no fault.
      const redisOptions = { commandTimeout: undefined, socketTimeout: undefined };
      const own = client.isCluster
        ? client.duplicate([], { ...options, redisOptions })
        : client.duplicate({ ...options, ...redisOptions });
      own.on("error", ignore);
      return { read: (key, id, time) => own.xread("BLOCK", time, "STREAMS", key, id), close: () => own.disconnect() };
    },
  };
}

function linkToNodeRedis(client: NodeRedis): Link {
  // 36 is "$", which starts a string in the protocol.
  const binary = client.withTypeMapping({ 36: Buffer });
  return {
    evaluate: (command, script, keys, args) => binary[command](script, { keys, arguments: args }),
    isClosed: () => !client.isOpen,
    openListener(): Listener {
      const own = client.duplicate();
      own.on("error", ignore);
      const connected = own.connect();
      const destroy = async (): Promise<void> => own.destroy();
      return {
        read: (key, id, time) => connected.then(() => own.xRead({ key, id }, { BLOCK: time })),
        close(): void {
          destroy().catch(ignore);
          // A socket that was still connecting may outlive the first call.
          connected.then(destroy).catch(ignore);
        },
      };
    },
  };
}

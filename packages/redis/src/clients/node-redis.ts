import type { Argument, Connection, Link, Problem } from "../server/link.js";

type Settings = { socket?: object };
type ClusterNode = { host: string; port: number; client?: { options?: { socket?: { host?: string; port?: number } } } };

/** What is used of a client, a cluster or a Sentinel client of node-redis. */
export interface NodeRedis {
  isOpen: boolean;
  /** A cluster may have neither of these. */
  isReady?: boolean;
  select?(database: number): Promise<unknown>;
  clientInfo(): Promise<{ db: number }>;
  eval(script: string, options: { keys: string[]; arguments: Argument[] }): Promise<Buffer>;
  evalSha: NodeRedis["eval"];
  hGet(key: string, field: string): Promise<unknown>;
  xRead(stream: { key: string; id: string }, options: object): Promise<unknown>;
  xReadGroup(group: string, consumer: string, stream: { key: string; id: string }, options: object): Promise<unknown>;
  sendCommand(...args: unknown[]): Promise<unknown>;
  /** Only a client of one server has this. */
  options?: Settings;
  /** Only a cluster has these. It shows its options in no other way. */
  masters?: ClusterNode[];
  replicas?: ClusterNode[];
  _options?: { rootNodes: Settings[]; defaults?: Settings };
  /** Only a Sentinel client needs this: what its `duplicate` reads its options from. */
  _self?: object;
  withTypeMapping(mapping: object): NodeRedis;
  duplicate(overrides?: object): NodeRedis;
  on(event: "error", listener: (error: unknown) => void): unknown;
  connect(): Promise<unknown>;
  destroy(): void;
}

function ignore(): void {}

export function linkToNodeRedis(client: NodeRedis): Link {
  // 36 is "$", which starts a string in the protocol.
  const binary = client.withTypeMapping({ 36: Buffer });
  const isConnecting = (): boolean => client.isOpen && client.isReady === false;
  return {
    client,
    evaluate: (command, script, keys, args) => binary[command](script, { keys, arguments: args }),
    isClosed: () => !client.isOpen,
    isConnecting,
    mendFor(problem: Problem): string | undefined {
      if (problem === "closed") return "it gives up if its reconnectStrategy says so, and after a socketTimeout";
      if (problem === "readOnly")
        return client.options && "node-redis does not reconnect for that, so make a new client";
      if (isConnecting()) return "the client has not reconnected; its reconnectStrategy may wait too long";
      const isOldCluster = client.masters && client.isReady === undefined;
      return isOldCluster ? "node-redis 5 does not find the successor of a dead primary, so upgrade to 6" : undefined;
    },
    openConnection(onError: (error: unknown) => void): Connection {
      const closing = new AbortController();
      const own = client.duplicate(overridesFor(client, closing.signal));
      const connected = connect(own, onError);
      const ready = Promise.all([databaseOf(client), connected]).then(([db]) => db && own.select?.(db));
      const destroy = async (): Promise<void> => own.destroy();
      return {
        getField: (key, field) => ready.then(() => own.hGet(key, field)),
        read: (key, id, time) =>
          orRaw(own, () => own.xRead({ key, id }, { BLOCK: time }), `XREAD BLOCK ${time}`, key, id),
        readInGroup(key: string, group: string, time: number): Promise<unknown> {
          const options = { COUNT: 1, BLOCK: time, NOACK: true };
          const words = `XREADGROUP GROUP ${group} ${group} COUNT 1 BLOCK ${time} NOACK`;
          return orRaw(own, () => own.xReadGroup(group, group, { key, id: ">" }, options), words, key, ">");
        },
        close(): void {
          destroy().catch(ignore);
          // In node-redis 5, that misses a socket which is still connecting.
          closing.abort();
          connected.then(destroy).catch(ignore);
        },
      };
    },
  };
}

/** While a cluster connects, it reports each dead seed and tries the next. That matters only if none is left. */
async function connect(own: NodeRedis, onError: (error: unknown) => void): Promise<void> {
  let isTryingSeeds = own.masters !== undefined;
  let seedError: unknown;
  own.on("error", (error) => {
    if (isTryingSeeds) seedError = error;
    else onError(error);
  });
  await own.connect().catch((error) => Promise.reject(seedError ?? error));
  isTryingSeeds = false;
}

/** Returns the options in which the second connection differs from the user's. `signal` ends its sockets. */
function overridesFor(client: NodeRedis, signal: AbortSignal): object {
  const { options, masters, replicas = [], _options } = client;
  // A quiet read is no fault. A broken connection is replaced as a whole, since each new socket would add to `signal`.
  const patient = (settings?: Settings): object => ({
    ...settings,
    socket: { ...settings?.socket, socketTimeout: undefined, reconnectStrategy: false, signal },
    commandOptions: { timeout: undefined },
  });
  if (!masters || !_options) return options ? patient({ socket: options.socket }) : overridesForSentinel(client);
  // The seeds that the user gave may have died since. A node's own client has its address after `nodeAddressMap`.
  const known = [...masters, ...replicas].map((node) => {
    const { host = node.host, port = node.port } = node.client?.options?.socket ?? {};
    return { socket: { host, port } };
  });
  return {
    rootNodes: [...known, ..._options.rootNodes],
    defaults: patient(_options.defaults),
    minimizeConnections: true,
  };
}

/** A Sentinel client shows its options only to the constructor that `duplicate` calls, so this stands in for that. */
function overridesForSentinel(client: NodeRedis): object {
  let given: { nodeClientOptions?: Settings } = {};
  class Listener {
    _self: object | undefined = client._self;
    constructor(options: typeof given) {
      given = options;
    }
  }
  try {
    client.duplicate.call(new Listener({}));
  } catch {
    // It is a version that works in another way, and its options stay as they are.
  }
  const { nodeClientOptions: node } = given;
  const commandOptions = { timeout: undefined };
  if (!node?.socket) return { commandOptions };
  return { commandOptions, nodeClientOptions: { ...node, socket: { ...node.socket, socketTimeout: undefined } } };
}

/** A duplicate forgets a SELECT command, and the client does not show its database, so this asks the server. */
async function databaseOf(client: NodeRedis): Promise<number | undefined> {
  return client.select && (await client.clientInfo().catch(ignore))?.db;
}

/** Under RESP3, node-redis 5 throws at once from its methods that read a stream. It has no key prefix to miss. */
function orRaw(
  own: NodeRedis,
  method: () => Promise<unknown>,
  words: string,
  key: string,
  id: string,
): Promise<unknown> {
  try {
    return method();
  } catch {
    const route = own.masters ? [key, false] : [];
    return own.sendCommand(...route, [...words.split(" "), "STREAMS", key, id]);
  }
}

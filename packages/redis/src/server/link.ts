/** A client of ioredis 5 or 6, of iovalkey, or of node-redis 5 or 6 (connected), for one server or a cluster. */
export interface RedisClient {
  /** Makes the second connection, on which a queue waits. */
  duplicate(...options: never[]): unknown;
}

export type Argument = string | Buffer;

/** Why a call failed: the client has ended, its server is a replica, or no answer came. */
export type Problem = "closed" | "readOnly" | "silence";

/** What this package needs of any client. The client adds its own key prefix, and finds the shard. */
export interface Link {
  readonly client: object;
  /** Runs a script that returns one string. */
  evaluate(command: "eval" | "evalSha", script: string, keys: string[], args: Argument[]): Promise<Buffer>;
  /** Whether the client has ended, and will not reconnect. */
  isClosed(): boolean;
  /** Whether the client has no connection and is making one, so that it would only queue a command. */
  isConnecting(): boolean;
  /** Only a client that forgets its unanswered commands when it reconnects has this. The result changes when it does. */
  currentConnection?: (() => unknown) | undefined;
  /** Names an option or a version of this client that is known to bring the problem about. */
  mendFor(problem: Problem): string | undefined;
  /** `onError` hears of the connection's errors, which its client would otherwise log or throw. */
  openConnection(onError: (error: unknown) => void): Connection;
}

/** A connection of our own, since a blocking read would hold up the user's. */
export interface Connection {
  /** This comes before any read. */
  getField(key: string, field: string): Promise<unknown>;
  /** Resolves to `null` if the stream has no id after `id` within `time` milliseconds. */
  read(key: string, id: string, time: number): Promise<unknown>;
  /** The same for one entry that no other reader of `group` gets. */
  readInGroup(key: string, group: string, time: number): Promise<unknown>;
  close(): void;
}

import { keyOf } from "../keys.js";
import { LOOK_TIME } from "../wire-format.js";
import type { Connection } from "./link.js";
import { messageOf } from "./refusals.js";
import type { Address } from "./run-script.js";
import { warnOnce } from "./warn.js";

/** How many milliseconds the connection stays open after the last waiter has gone, and a broken one rests. */
const LINGER = 1000;
/** How long it stays open instead, once it has been needed again within this time of closing. */
const LONG_LINGER = 60_000;
/** After this many failures in a row, each of them after a request that succeeded, the user is told. */
const FAILURES_TO_WARN = 3;
/** A read that has not ended after this many ticks is on a dead connection. Ticks do not pile up in a blocked thread. */
const MOST_TICKS = 3;

/** The causes for which a mend is known. */
const MENDS: readonly [cause: RegExp, mend: string][] = [
  [/NOAUTH|WRONGPASS/, "give the password in the client's options, and not by a command"],
  [/NOPERM/, "allow that command in the user's ACL"],
  [/max number of clients/, "raise the server's maxclients"],
  [/does not reach/, "give the address and the database in the client's options"],
];

/** Waiters, and the second connection that wakes them. It is open only while it is needed. A subclass reads from it. */
export abstract class Listener {
  protected readonly streamKey: string;
  private readonly address: Address;
  private readonly queueId: string;
  private readonly waiters: Set<() => void> = new Set();
  private connection: Connection | undefined;
  private isListening: boolean = false;
  /** Ends the command that is on its way. */
  private interrupt: ((error: unknown) => void) | undefined;
  private failures: number = 0;
  private lingerTime: number = LINGER;
  private idleClosedAt: number = -Infinity;
  /** Wakes the waiters, or closes the connection if there are none. */
  private timer: NodeJS.Timeout | undefined;

  constructor(address: Address, queueId: string) {
    this.address = address;
    this.queueId = queueId;
    this.streamKey = keyOf(address.keys, "bell");
  }

  /** Blocks for up to `LOOK_TIME`, and returns whether the waiters should wake. */
  protected abstract read(connection: Connection): Promise<boolean>;

  cancel(wake: () => void): void {
    if (this.waiters.delete(wake) && this.waiters.size === 0) this.linger();
  }

  /** Closes the connection. The next waiter opens another. */
  close(): void {
    if (this.waiters.size === 0) clearTimeout(this.timer);
    this.connection?.close();
    this.connection = undefined;
    this.isListening = false;
    this.interrupt?.("closed");
  }

  /** Calls `wake` once, after `time` milliseconds at most. All waiters share one timer, which the latest sets. */
  protected add(wake: () => void, time: number): void {
    this.waiters.add(wake);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.wakeAll(), Math.ceil(Math.max(0, time)));
    if (!this.isListening) void this.listen();
  }

  protected wakeAll(): void {
    if (this.waiters.size === 0) return;
    const waiters = [...this.waiters];
    this.waiters.clear();
    this.linger();
    for (const wake of waiters) wake();
  }

  /** Closes the connection once it is of no more use. It never outlasts the user's client, so the process can end. */
  private linger(left: number = this.lingerTime): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const { link, processes } = this.address;
      if (!this.connection) return;
      if ((left > LINGER || processes > 0) && !link.isClosed() && !link.isConnecting())
        return this.linger(left - LINGER);
      this.idleClosedAt = performance.now();
      this.close();
    }, LINGER).unref();
  }

  private async listen(): Promise<void> {
    const { link, keys } = this.address;
    let { connection } = this;
    this.isListening = true;
    try {
      if (!connection) {
        this.lingerTime = performance.now() - this.idleClosedAt < LONG_LINGER ? LONG_LINGER : LINGER;
        connection = this.connection = link.openConnection(
          (error) => connection === this.connection && this.interrupt?.(error),
        );
        const id = await this.watched(connection.getField(keyOf(keys, "meta"), "id"));
        if (String(id) !== this.queueId) throw "it does not reach the queue's server and database";
      }
      while (connection === this.connection && this.waiters.size > 0) {
        const shouldWake = await this.watched(this.read(connection));
        this.failures = 0;
        if (shouldWake) this.wakeAll();
      }
      if (connection === this.connection) this.isListening = false;
    } catch (error) {
      if (connection === this.connection) await this.recover(connection, error);
    }
  }

  private watched<R>(command: Promise<R>): Promise<R> {
    return new Promise((resolve, reject) => {
      let ticks = 0;
      const clock = setInterval(() => ++ticks === MOST_TICKS && fail("it gives no answer"), LOOK_TIME).unref();
      const fail = (error: unknown): void => {
        clearInterval(clock);
        reject(error);
      };
      this.interrupt = fail;
      command.then((result) => {
        clearInterval(clock);
        resolve(result);
      }, fail);
    });
  }

  /** The waiters' own requests report a server that is down. If those succeed, they come back here, and so poll. */
  private async recover(connection: Connection | undefined, error: unknown): Promise<void> {
    if (++this.failures === FAILURES_TO_WARN) this.warn(error);
    if (this.failures > 1) await new Promise((resolve) => setTimeout(resolve, LINGER).unref());
    if (connection !== this.connection) return;
    this.close();
    this.wakeAll();
  }

  private warn(error: unknown): void {
    const cause = messageOf(error);
    const mend = MENDS.find(([pattern]) => pattern.test(cause))?.[1];
    const text = `cannot wait on its second connection (${cause}), so it polls and wakes seconds late`;
    warnOnce(this.address.link.client, "waiting", mend ? `${text}; ${mend}` : text);
  }
}

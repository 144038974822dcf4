import { hasCode } from "@heapworks/checks";
import { randomSeed } from "@heapworks/concurrent-core";
import type { ScriptName } from "../lua/scripts.js";
import { DONE, EXPIRED, RECEIPT_TIME, type Reply, readReply, readStatus, writeHeader } from "../wire-format.js";
import type { Argument } from "./link.js";
import { Notifier } from "./notifier.js";
import { messageOf, unavailable } from "./refusals.js";
import { type Address, runScript, type Sender } from "./run-script.js";
import { Sleeper } from "./sleeper.js";
import { warnOnce } from "./warn.js";

/** Work that makes requests. It must not reject. */
type Task = () => Promise<void>;

interface ScheduledTask {
  run: Task;
  next: ScheduledTask | undefined;
  /** Why the server failed a request that was ahead of this task. */
  outage?: unknown;
}

/** A request that comes back as expired this often in a row is given up. Each reply corrects the server's time. */
const MOST_EXPIRIES = 3;
/** The server's clock is taken to run this much slower than ours, so that an expiry errs early if they drift apart. */
const CLOCK_RATE = 0.999;

/** The milliseconds for which stopping waits for a request that nobody needs any more. It may bring items to give back. */
const GRACE = 250;

/** Returns 8 random bytes. */
export function randomId(): Buffer {
  return Buffer.from(Int32Array.of(randomSeed(), randomSeed()).buffer);
}

/**
 * One handle's talk with the server. Its tasks run one after another, so one request is on the way at a time. That
 * keeps its calls in order across reconnections, and lets one receipt on the server make each request run once.
 */
export class Session {
  readonly queueId: string;
  readonly notifier: Notifier;
  readonly sleeper: Sleeper;
  /** How many calls of `inOrder` have not ended. */
  pendingCalls: number = 0;
  /** Counts the calls that a later enqueue must not overtake by joining an earlier batch. */
  barriers: number = 0;
  private readonly address: Address;
  /** The ids of the queue and of this handle. */
  private readonly ids: Buffer;
  private serial: number = 0;
  /** The server's time in the last reply, and ours when that came. */
  private serverTime: number;
  private heardAt: number = performance.now();
  /** The task that is running, and after it those that wait. */
  private first: ScheduledTask | undefined;
  private last: ScheduledTask | undefined;
  private urgent: Task | undefined;

  constructor(address: Address, queueId: string, serverTime: number) {
    this.address = address;
    this.ids = Buffer.concat([Buffer.from(queueId), randomId()]);
    this.serverTime = serverTime;
    this.queueId = queueId;
    this.notifier = new Notifier(address, queueId);
    this.sleeper = new Sleeper(address, queueId);
  }

  /** Runs a task after those that wait. */
  schedule(run: Task): void {
    const task: ScheduledTask = { run, next: undefined };
    const before = this.last;
    this.last = task;
    if (before) before.next = task;
    else {
      this.first = task;
      void this.runTasks();
    }
  }

  /** Returns a function that schedules `run`, unless it is scheduled already and has not started. */
  schedulerOf(run: Task): () => void {
    let isScheduled = false;
    return () => {
      if (isScheduled) return;
      isScheduled = true;
      this.schedule(() => {
        isScheduled = false;
        return run();
      });
    };
  }

  /**
   * Runs a task between two tasks, or between two tries of another task's request. Its requests must leave no receipt,
   * which would make the server take that other request for an old one. A second urgent task replaces one
   * that has not started.
   */
  scheduleUrgently(run: Task): void {
    this.urgent = run;
    if (!this.first) this.schedule(async () => {});
  }

  /** Runs `run` after every earlier call of this handle, and before every later one. */
  inOrder<R>(run: () => Promise<R>): Promise<R> {
    this.barriers++;
    this.pendingCalls++;
    return new Promise((resolve, reject) =>
      this.schedule(async () => {
        await run().then(resolve, reject);
        this.pendingCalls--;
      }),
    );
  }

  /** Makes the requests of one call that reads or changes a list page by page, with no later call between them. */
  inPages<R>(
    call: string,
    script: ScriptName,
    run: (page: (body: Argument) => Promise<Reply>) => Promise<R>,
  ): Promise<R> {
    return this.inOrder(() => run((body) => this.runUrgent().then(() => this.request(call, script, body))));
  }

  /** The task that was scheduled last, until all have ended. */
  get latestTask(): object | undefined {
    return this.last;
  }

  /**
   * Resolves when the tasks that are scheduled have ended. Once nothing `isOwed` to the user, it does not wait for a
   * server that is away or slow.
   */
  drain(isOwed: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const end = async (): Promise<void> => {
        clearInterval(timer);
        resolve();
      };
      const giveUp = (): unknown => isOwed() || end();
      const timer = setInterval(giveUp, GRACE);
      this.schedule(end);
      if (this.address.link.isConnecting()) giveUp();
    });
  }

  /** Keeps the second connections open, until the function that it returns is called. */
  keepConnections(): () => void {
    this.address.processes++;
    return () => this.address.processes--;
  }

  /** Closes the second connections. A request that is still on its way goes on, but keeps no process alive. */
  abandon(): void {
    this.notifier.close();
    this.sleeper.close();
    this.address.isAbandoned = true;
    this.address.clock?.unref();
  }

  /** Makes one request, as a task of its own. */
  requestInOrder(call: string, script: ScriptName, body: Argument = ""): Promise<Reply> {
    return this.inOrder(() => this.request(call, script, body));
  }

  /**
   * Makes one request, from within a task. If none of `wants` holds after it, the queue will notify when one does.
   * `call` is the public method's name, for error messages.
   */
  async request(call: string, script: ScriptName, body: Argument, wants: number = 0, sender?: Sender): Promise<Reply> {
    const outage = this.first?.outage;
    if (outage) throw unavailable(call, `the call before this one failed (${messageOf(outage)})`, outage);
    const serial = ++this.serial;
    const { serverTimeout } = this.address;
    for (let expiries = 0; ; ) {
      const sentAt = Date.now();
      // The request expires before its caller is told that it failed, so it cannot run after that.
      const expiry = this.serverTime + CLOCK_RATE * (performance.now() - this.heardAt) + serverTimeout;
      const header = writeHeader(this.ids, serial, expiry, wants);
      const bytes = await runScript(call, this.address, script, [header, body], sender).catch(this.failWaiting);
      const { status, serverTime, rest } = readStatus(bytes);
      this.serverTime = serverTime;
      this.heardAt = performance.now();
      if (status === DONE) {
        const reply = readReply(serial, rest);
        this.notifier.hear(reply.notifications);
        if (reply.trouble)
          warnOnce(
            this.address.link.client,
            "waking",
            `cannot wake idle consumers, so they start seconds late: ${reply.trouble}`,
          );
        return reply;
      }
      expiries = status === EXPIRED ? expiries + 1 : 0;
      // After a very long pause, an earlier copy may have run and its receipt been swept, so it is not sent again.
      if (expiries === MOST_EXPIRIES || (expiries > 0 && Date.now() - sentAt > serverTimeout + RECEIPT_TIME / 2))
        this.failWaiting(unavailable(call, "the call reached the server too late; raise serverTimeout"));
      // A queue that is far behind takes many tries to catch up, and leases must be renewed meanwhile.
      await this.runUrgent();
    }
  }

  /** The tasks that wait fail at once, rather than each after a `serverTimeout` of its own. */
  private readonly failWaiting = (error: unknown): never => {
    if (hasCode(error, "ERR_UNAVAILABLE")) for (let task = this.first; task; task = task.next) task.outage ??= error;
    throw error;
  };

  /** A task that makes many requests calls this between them. */
  async runUrgent(): Promise<void> {
    const { urgent } = this;
    this.urgent = undefined;
    await urgent?.();
  }

  private async runTasks(): Promise<void> {
    for (; this.first; this.first = this.first.next) {
      // A tick that is asked for in a microtask comes after all microtasks, so a task gathers all that they add to it.
      await undefined;
      await new Promise((resolve) => process.nextTick(resolve));
      await this.first.run();
      while (this.urgent) await this.runUrgent();
    }
    this.last = undefined;
  }
}

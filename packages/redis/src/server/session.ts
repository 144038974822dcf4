import { hasCode } from "@heapworks/checks";
import { randomSeed } from "@heapworks/concurrent-core";
import type { ScriptName } from "../lua/scripts.js";
import { Bell } from "./bell.js";
import type { Argument } from "./link.js";
import { unavailable } from "./refusals.js";
import { type Address, runScript } from "./run-script.js";
import { Reader, Writer } from "./wire.js";

/** The state of the queue after a step, and the step's own result. */
export interface Reply {
  serial: number;
  /** The conditions of bell.ts that hold. */
  holds: number;
  /** How often the bell has rung. */
  rings: number;
  size: number;
  /** For a step that must wait, the milliseconds until time alone may end that. */
  nextChange: number;
  /** Empty while the queue is open; then "closed", or an error as text. */
  ending: string;
  result: Reader;
}

interface Turn {
  run(): Promise<void>;
  next: Turn | undefined;
  /** Why the server failed a step that was ahead of this turn. */
  outage?: unknown;
}

const DONE = 0;
const EXPIRED = 2;
/** Half of the time for which open.lua keeps an expired receipt. */
const RECEIPT_TIME = 300_000;

export function randomId(): Buffer {
  return Buffer.from(Int32Array.of(randomSeed(), randomSeed()).buffer);
}

/**
 * One handle's talk with the server. Its calls take turns, with one step on the way at a time. That keeps them in order
 * across reconnections, and lets one receipt on the server make each step happen once.
 */
export class Session {
  readonly bell: Bell;
  /** Counts the calls that a later enqueue must not overtake by joining an earlier batch. */
  barriers: number = 0;
  private readonly address: Address;
  /** The ids of the queue and of this handle. */
  private readonly ids: Buffer;
  private serial: number = 0;
  private serverTime: number;
  private heardAt: number = performance.now();
  /** The turn that is running, and after it those that wait. */
  private first: Turn | undefined;
  private last: Turn | undefined;
  private urgent: (() => Promise<void>) | undefined;

  constructor(address: Address, queueId: string, serverTime: number) {
    this.address = address;
    this.ids = Buffer.concat([Buffer.from(queueId), randomId()]);
    this.serverTime = serverTime;
    this.bell = new Bell(address);
  }

  /** Runs `run`, which must not reject, after the turns that wait. */
  turn(run: () => Promise<void>): void {
    const [turn, before]: [Turn, Turn | undefined] = [{ run, next: undefined }, this.last];
    this.last = turn;
    if (before) before.next = turn;
    else {
      this.first = turn;
      void this.runTurns();
    }
  }

  /** Runs `run` as soon as no step is on the way. It must not reject, and its steps must leave no receipt. */
  cutIn(run: () => Promise<void>): void {
    this.urgent = run;
    if (!this.first) this.turn(async () => {});
  }

  /** Runs `run` after every earlier call of this handle, and before every later one. */
  inOrder<R>(run: () => Promise<R>): Promise<R> {
    this.barriers++;
    return new Promise((resolve, reject) => this.turn(() => run().then(resolve, reject)));
  }

  /** Makes one step in a turn of its own. */
  call(call: string, script: ScriptName, body: Argument = ""): Promise<Reply> {
    return this.inOrder(() => this.step(call, script, body));
  }

  /** Makes one step, from within a turn. If none of `wants` holds after it, the bell will ring when one does. */
  async step(call: string, script: ScriptName, body: Argument, wants: number = 0): Promise<Reply> {
    const outage = this.first?.outage;
    if (outage) throw unavailable(call, "the server failed the call before this one; check that it is up", outage);
    const serial = ++this.serial;
    const { serverTimeout } = this.address;
    for (let expiries = 0; ; ) {
      const sentAt = Date.now();
      // This errs early, even if the clocks drift apart, so the step expires before its caller is told that it failed.
      const expiry = this.serverTime + 0.999 * (performance.now() - this.heardAt) + serverTimeout;
      const header = new Writer().bytes(this.ids).float64(serial).float64(expiry).float64(wants).end();
      const reply = new Reader(await runScript(call, this.address, script, [header, body]).catch(this.failWaiting));
      const status = reply.float64();
      this.serverTime = reply.float64();
      this.heardAt = performance.now();
      if (status === DONE) return this.read(serial, reply);
      expiries = status === EXPIRED ? expiries + 1 : 0;
      if (expiries === 3 || (expiries > 0 && Date.now() - sentAt > serverTimeout + RECEIPT_TIME))
        this.failWaiting(unavailable(call, "the call reached the server too late; raise serverTimeout"));
      // A queue that is far behind takes many steps to catch up, and leases must be renewed meanwhile.
      await this.runUrgent();
    }
  }

  /** The turns that wait fail at once, rather than each after a `serverTimeout` of its own. */
  private readonly failWaiting = (error: unknown): never => {
    if (hasCode(error, "ERR_UNAVAILABLE")) for (let turn = this.first; turn; turn = turn.next) turn.outage ??= error;
    throw error;
  };

  private read(serial: number, result: Reader): Reply {
    const [holds, rings] = [result.float64(), result.float64()];
    this.bell.hear(rings);
    const [size, nextChange, ending] = [result.float64(), result.float64(), result.sized().toString()];
    return { serial, holds, rings, size, nextChange, ending, result };
  }

  private async runUrgent(): Promise<void> {
    const { urgent } = this;
    this.urgent = undefined;
    await urgent?.();
  }

  private async runTurns(): Promise<void> {
    for (; this.first; this.first = this.first.next) {
      // A tick that is asked for in a microtask comes after all microtasks, so a turn gathers all that they add to it.
      await undefined;
      await new Promise((resolve) => process.nextTick(resolve));
      await this.first.run();
      while (this.urgent) await this.runUrgent();
    }
    this.last = undefined;
  }
}

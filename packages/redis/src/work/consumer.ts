import type { Session } from "../server/session.js";
import { ASKS, BATCH, ITEM, type Job, SLEEPS, UNCOUNTED } from "../wire-format.js";
import { Isolation } from "./isolation.js";
import type { Items } from "./items.js";
import type { Leases } from "./leases.js";
import { afterOutagePause } from "./outage-pause.js";
import { countOf, type Ended, type Outcome, Reports } from "./reports.js";
import { Rest } from "./rest.js";
import { shareOut } from "./share-out.js";
import { answer, type Taker, wantsOf } from "./takers.js";

/**
 * The milliseconds after which a handle that a suspect holds up looks again, since another may have taken that one. It
 * is well under `ISOLATOR_TIME` in `wire.lua`.
 */
const HELD_UP_TIME = 500;

/**
 * Serves a handle's takers and reports its ended jobs, all that have gathered in one request. After each reply it asks
 * again at once, or waits as `rest.ts` describes. A taker goes through these states:
 *
 *   arriving  it keeps its place behind the handle's earlier calls; a `process` with no dequeue ahead skips this
 *   served    every request asks for it, unless it is a `process` and `isolation.ts` holds that up
 *   over      it has its answer, or has given up; a job that still comes for it is given back
 */
export class Consumer<T> {
  readonly reports: Reports;
  readonly serveSoon: () => void;
  private readonly serveAfterPause: () => void;
  private readonly session: Session;
  private readonly leases: Leases;
  private readonly items: Items<T>;
  private readonly maxDeliveries: number;
  private readonly isolation: Isolation;
  private readonly rest: Rest;
  private readonly arriving: Set<Taker<T>> = new Set();
  /** Those of the arriving that the next may join, for as long as their task is the session's latest. */
  private gathering: { takers: Taker<T>[]; task: object | undefined } | undefined;
  private readonly served: Set<Taker<T>> = new Set();
  private wasItemLeft: boolean = false;
  private isStopped: boolean = false;

  constructor(session: Session, leases: Leases, items: Items<T>, maxDeliveries: number) {
    this.session = session;
    this.leases = leases;
    this.items = items;
    this.maxDeliveries = maxDeliveries;
    this.reports = new Reports(leases);
    this.isolation = new Isolation(leases, maxDeliveries);
    this.serveSoon = session.schedulerOf(() => this.serve());
    this.serveAfterPause = afterOutagePause(this.serveSoon);
    this.rest = new Rest(session, this.serveSoon);
  }

  /** Whether the last reply left an item that `process` could ask for. */
  get hasSeenReady(): boolean {
    return this.wasItemLeft && this.isolation.mayLease;
  }

  /** Whether a call or a report still needs the server. */
  get isOwed(): boolean {
    return this.reports.pending + this.served.size + this.arriving.size > 0;
  }

  add(taker: Taker<T>): void {
    if (taker.mode !== "keep" && this.arriving.size === 0) {
      this.served.add(taker);
      this.serveSoon();
      return;
    }
    const { session } = this;
    this.arriving.add(taker);
    if (this.gathering && this.gathering.task === session.latestTask) {
      this.gathering.takers.push(taker);
      return;
    }
    const takers = [taker];
    session.barriers++;
    session.schedule(() => this.admit(takers));
    this.gathering = { takers, task: session.latestTask };
  }

  forget(taker: Taker<T>): void {
    this.arriving.delete(taker);
    if (!this.served.delete(taker) || this.served.size > 0) return;
    this.rest.end();
    if (this.session.sleeper.isExpected) this.serveSoon();
  }

  report(job: Job, outcome: Outcome): void {
    this.reports.add(job, outcome);
    this.serveSoon();
  }

  stop(errorFor: (call: string) => Error): void {
    this.isStopped = true;
    if (this.reports.outage) this.serveSoon();
    for (const { wait, waitsFor } of [...this.served, ...this.arriving])
      if (waitsFor !== "nothing") wait.interrupt(errorFor(wait.call));
  }

  /** A try call must have its answer before the handle's next call runs, even if the queue has to catch up first. */
  private async admit(takers: Taker<T>[]): Promise<void> {
    if (this.gathering?.takers === takers) this.gathering = undefined;
    for (const taker of takers) if (this.arriving.delete(taker)) this.served.add(taker);
    await this.serve();
    while (takers.some(({ waitsFor, wait }) => waitsFor === "nothing" && !wait.isOver)) {
      await this.session.runUrgent();
      await this.serve();
    }
  }

  private async serve(): Promise<void> {
    try {
      await this.reports.sendWith((ended) => this.reportAndAsk(ended));
    } catch (error) {
      this.wasItemLeft = false;
      for (const { wait } of this.served) wait.reject(error);
      const { outage } = this.reports;
      if (outage && !this.isStopped && performance.now() < outage.lapseAt) this.serveAfterPause();
    }
  }

  private async reportAndAsk(all: Ended): Promise<void> {
    // It is a copy, since `Reports` keeps them all if a request fails.
    const ended = { completed: [...all.completed], verdicts: [...all.verdicts] };
    const { completed, verdicts } = ended;
    const { isolation } = this;
    if (countOf(ended) > 0) isolation.lookAgain();
    while (Math.max(completed.length, verdicts.length) > BATCH) {
      const some = { completed: completed.splice(0, BATCH), verdicts: verdicts.splice(0, BATCH) };
      await this.leases.exchange("process", { flags: 0, ...some, limits: [] });
    }
    const takers = this.takersToServe();
    if (countOf(ended) + takers.length > 0 || this.session.sleeper.isExpected) await this.ask(takers, ended);
    if (this.served.size > 0 && !isolation.mayLease) this.rest.poll(HELD_UP_TIME, () => isolation.lookAgain());
  }

  private takersToServe(): Taker<T>[] {
    const takers = [...this.served];
    if (this.isolation.mayLease) return takers;
    for (const { mode, waitsFor, wait } of takers) if (mode === "lease" && waitsFor === "nothing") wait.resolve({});
    return takers.filter(({ mode }) => mode === "keep");
  }

  private async ask(takers: Taker<T>[], { completed, verdicts }: Ended): Promise<void> {
    const { isolation } = this;
    const { sleeper } = this.session;
    const owners = ownersOf(takers);
    const wants = takers.reduce((all, taker) => all | wantsOf(taker), 0);
    const limits = owners.map(({ mode }) => (mode === "keep" ? UNCOUNTED : this.maxDeliveries));
    const flags = ASKS | sleeper.comeBack() | isolation.flags();
    const call = takers[0]?.wait.call ?? "process";
    this.rest.end();

    const reply = await this.leases.exchange(call, { flags, completed, verdicts, limits }, wants);
    const { holds, jobs } = reply;
    sleeper.isExpected ||= (holds & SLEEPS) !== 0;
    this.wasItemLeft = (holds & ITEM) !== 0;
    const leased = jobs.filter((job, position): job is Job => !!job && limits[position] !== UNCOUNTED);
    isolation.hear(holds, limits.includes(this.maxDeliveries) ? leased : undefined);

    const hasJobs = jobs.length > 0;
    if (hasJobs) await shareOut(this.leases, this.items, owners, jobs);
    let mustAskAgain = hasJobs;
    for (const taker of takers) if (!taker.wait.isOver && answer(taker, reply, hasJobs)) mustAskAgain = true;
    if (this.served.size === 0 ? sleeper.isExpected : mustAskAgain) this.serveSoon();
    else if (this.served.size > 0 && wants !== 0) this.rest.begin(reply, wants);
  }
}

/** Returns, for each job that one request asks for, the taker that wants it. */
function ownersOf<T>(takers: readonly Taker<T>[]): Taker<T>[] {
  const owners: Taker<T>[] = [];
  for (const taker of takers)
    for (let left = taker.count; left > 0 && owners.length < BATCH; left--) owners.push(taker);
  return owners;
}

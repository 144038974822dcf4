import { errorToText } from "@heapworks/concurrent-core";
import { DRAINED, FINISHED, ITEM } from "../server/bell.js";
import type { Session } from "../server/session.js";
import { BATCH } from "../server/wire.js";
import { type Items, priorityOf } from "./items.js";
import { type Exchange, FAIL, GIVE_BACK, HAND_OVER, type Job, type Leases, type Verdict } from "./leases.js";
import type { Wait } from "./wait.js";

/** What a taker gets: leased jobs, an item and its priority for good, the queue's ending, or nothing. */
export type Taking<T> = { jobs?: Job[]; entry?: [T, number]; ending?: string };

/** A call that wants items. */
export interface Taker<T> {
  wait: Wait<Taking<T>>;
  /** How many. It may grow while the taker waits. */
  count: number;
  /** The `maxDeliveries` of a taker that keeps leases, or 0 for one that takes one item for good. */
  limit: number;
  isPatient: boolean;
}

/** Serves a handle's takers and reports its ended jobs, all that have gathered in one step. */
export class Consumer<T> {
  /** Those who hear of it when a report could not be made. */
  readonly onLost: Set<(error: unknown) => void> = new Set();
  private readonly session: Session;
  private readonly leases: Leases;
  private readonly items: Items<T>;
  private readonly takers: Set<Taker<T>> = new Set();
  private finished: number[] = [];
  private failed: Verdict[] = [];
  private hasTurn: boolean = false;

  constructor(session: Session, leases: Leases, items: Items<T>) {
    this.session = session;
    this.leases = leases;
    this.items = items;
  }

  add(taker: Taker<T>): void {
    if (taker.isPatient) {
      this.takers.add(taker);
      this.askForTurn();
    } else {
      // It gets only one answer, which must follow the handle's earlier calls.
      void this.session.inOrder(() => {
        this.takers.add(taker);
        return this.serve();
      });
    }
  }

  forget(taker: Taker<T>): void {
    if (this.takers.delete(taker) && this.takers.size === 0) this.session.bell.cancel(this.askForTurn);
  }

  report({ lease }: Job, failure: { error: unknown } | undefined): void {
    if (failure) this.failed.push({ lease, kind: FAIL, errorText: errorToText(failure.error) });
    else this.finished.push(lease);
    this.askForTurn();
  }

  stop(errorFor: (call: string) => Error): void {
    for (const { wait, isPatient } of this.takers) if (isPatient) wait.interrupt(errorFor(wait.call));
  }

  private readonly askForTurn = (): void => {
    if (this.hasTurn) return;
    this.hasTurn = true;
    this.session.turn(() => {
      this.hasTurn = false;
      return this.serve();
    });
  };

  private async serve(): Promise<void> {
    const { finished, failed } = this;
    this.finished = [];
    this.failed = [];
    const hasReports = finished.length + failed.length > 0;
    try {
      while (Math.max(finished.length, failed.length) > BATCH)
        await this.leases.exchange("process", finished.splice(0, BATCH), failed.splice(0, BATCH), [], 0);
      if (hasReports || this.takers.size > 0) await this.take(finished, failed);
    } catch (error) {
      for (const lease of [...finished, ...failed.map((verdict) => verdict.lease)]) this.leases.inWork.delete(lease);
      if (hasReports) for (const hear of this.onLost) hear(error);
      for (const { wait } of this.takers) wait.reject(error);
    }
  }

  private async take(finished: number[], failed: Verdict[]): Promise<void> {
    const takers = [...this.takers];
    const owners: Taker<T>[] = [];
    let wants = 0;
    for (const taker of takers) {
      for (let left = taker.count; left > 0 && owners.length < BATCH; left--) owners.push(taker);
      if (taker.isPatient) wants |= ITEM | endOf(taker);
    }
    const limits = owners.map((taker) => taker.limit);
    const reply = await this.leases.exchange(takers[0]?.wait.call ?? "process", finished, failed, limits, wants);
    const gaveBack = await this.shareOut(owners, reply.jobs);
    if (gaveBack || reply.holds & ITEM) {
      if (this.takers.size > 0) this.askForTurn();
    } else this.disappoint(takers, reply, wants);
  }

  /** Gives the jobs to their takers, and returns whether any of those has to ask again. */
  private async shareOut(owners: Taker<T>[], jobs: Exchange["jobs"]): Promise<boolean> {
    const kept = new Map<Taker<T>, Job[]>();
    const verdicts: (Verdict & { settle?: (isHeld: boolean) => void })[] = [];
    for (const [place, job] of jobs.entries()) {
      if (!job) continue;
      const taker = owners[place];
      if (taker.wait.isOver) verdicts.push({ lease: job.lease, kind: GIVE_BACK });
      else if (taker.limit === 0) verdicts.push(this.handOver(taker, job));
      else {
        this.leases.inWork.add(job.lease);
        kept.get(taker)?.push(job) ?? kept.set(taker, [job]);
      }
    }
    for (const [taker, own] of kept) taker.wait.resolve({ jobs: own });
    if (verdicts.length === 0) return false;
    // With no answer, a lease may have ended. Its taker gets the item, which may then come twice, but is not lost.
    const held = await this.leases.exchange("dequeue", [], verdicts, [], 0).then(
      (reply) => reply.held,
      () => verdicts.map(() => true),
    );
    for (const [i, verdict] of verdicts.entries()) verdict.settle?.(held[i]);
    return verdicts.some((verdict, i) => verdict.kind === GIVE_BACK || !held[i]);
  }

  /** An item is handed over by ending its lease, and only once it is safely here. */
  private handOver({ wait }: Taker<T>, { lease, entry }: Job): Verdict & { settle(isHeld: boolean): void } {
    wait.commit();
    const settleBy = (settle: () => void) => (isHeld: boolean) => (isHeld ? settle() : wait.notYet());
    try {
      const item = this.items.decode(wait.call, entry);
      return { lease, kind: HAND_OVER, settle: settleBy(() => wait.resolve({ entry: [item, priorityOf(entry)] })) };
    } catch (error) {
      return { lease, kind: FAIL, errorText: errorToText(error), settle: settleBy(() => wait.reject(error)) };
    }
  }

  /** Answers those takers for whom there was no item. */
  private disappoint(takers: Taker<T>[], reply: Exchange, wants: number): void {
    const { holds, ending } = reply;
    for (const taker of takers) {
      if (!taker.isPatient) taker.wait.resolve({});
      else if (holds & endOf(taker)) taker.wait.resolve({ ending });
      else taker.wait.notYet();
    }
    if (this.takers.size === 0) return;
    // The server listens for the wants of a step only if none of them held.
    if (holds & wants || wants === 0) this.askForTurn();
    else this.session.bell.sleep(this.askForTurn, reply);
  }
}

/** `process` stays until every lease has ended, since it may have to take over the job of a consumer that dies. */
function endOf(taker: { limit: number }): number {
  return taker.limit === 0 ? DRAINED : FINISHED;
}

import { hasCode } from "@heapworks/checks";
import { DROP, FAIL, GIVE_BACK, type Job, RETRY, type Verdict } from "../wire-format.js";
import { failureToTexts } from "./failure-text.js";
import type { Leases } from "./leases.js";

/**
 * How a job ended: in a failure, with a delay until its next attempt, before it began, or well. A failure's `cause` is
 * stored in place of its error's own.
 */
export type Outcome = { error: unknown; cause?: unknown } | { delay: number } | "unstarted" | undefined;

/** The ends of some jobs, as a request carries them. */
export interface Ended {
  completed: number[];
  verdicts: Verdict[];
}

/**
 * The jobs of `process` that have ended, until the server has heard of them. Reports that an outage held up go with the
 * next request. One that arrives twice does no harm, since its lease has ended by then.
 */
export class Reports {
  /** Those who hear of it when the server has refused a report for good. */
  readonly onLost: Set<(error: unknown) => void> = new Set();
  /** How many are gathered or on their way for the first time. */
  pending: number = 0;
  /** While some are held up: why, and when the last of their leases lapses, by `performance.now`. */
  outage: { error: unknown; lapseAt: number } | undefined;
  private readonly leases: Leases;
  private gathered: Ended = { completed: [], verdicts: [] };

  constructor(leases: Leases) {
    this.leases = leases;
  }

  add({ lease, retries }: Job, outcome: Outcome): void {
    const { completed, verdicts } = this.gathered;
    if (outcome === "unstarted") verdicts.push({ lease, kind: GIVE_BACK });
    else if (outcome && "error" in outcome)
      verdicts.push({ lease, kind: FAIL, errorTexts: failureToTexts(outcome.error, outcome.cause) });
    else if (outcome) verdicts.push({ lease, kind: RETRY, delay: outcome.delay });
    else if (retries > 0) verdicts.push({ lease, kind: DROP });
    else completed.push(lease);
    this.pending++;
  }

  /** Hands all that have gathered to `send`, and renews their leases no more. It rejects if that does. */
  async sendWith(send: (ended: Ended) => Promise<void>): Promise<void> {
    const ended = this.gathered;
    const { pending } = this;
    this.gathered = { completed: [], verdicts: [] };
    for (const lease of ended.completed) this.leases.inWork.delete(lease);
    for (const { lease } of ended.verdicts) this.leases.inWork.delete(lease);
    try {
      await send(ended);
      this.outage = undefined;
    } catch (error) {
      if (countOf(ended) > 0) this.failed(ended, error, pending > 0);
      throw error;
    } finally {
      this.pending -= pending;
    }
  }

  private failed({ completed, verdicts }: Ended, error: unknown, hasNew: boolean): void {
    if (hasCode(error, "ERR_UNAVAILABLE")) {
      const { gathered, outage } = this;
      this.gathered = { completed: completed.concat(gathered.completed), verdicts: verdicts.concat(gathered.verdicts) };
      this.outage = { error, lapseAt: outage && !hasNew ? outage.lapseAt : performance.now() + this.leases.time };
    } else {
      this.outage = undefined;
      for (const hear of this.onLost) hear(error);
    }
  }
}

export function countOf({ completed, verdicts }: Ended): number {
  return completed.length + verdicts.length;
}

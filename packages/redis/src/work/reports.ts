import { DROP, FAIL, type Job, RETRY, type Verdict } from "../wire-format.js";
import { failureToText } from "./failure-text.js";
import type { Leases } from "./leases.js";

/** How a job ended: in a failure, with a delay until its next attempt, or well. */
export type Outcome = { error: unknown } | { delay: number } | undefined;

/** The ends of some jobs, as a request carries them. */
export interface Ended {
  completed: number[];
  verdicts: Verdict[];
}

/** The jobs of `process` that have ended, until the server has heard of them. */
export class Reports {
  /** Those who hear of it when a report could not be made. */
  readonly onLost: Set<(error: unknown) => void> = new Set();
  /** How many are gathered or on their way. */
  pending: number = 0;
  private readonly leases: Leases;
  private gathered: Ended = { completed: [], verdicts: [] };

  constructor(leases: Leases) {
    this.leases = leases;
  }

  add({ lease, retries }: Job, outcome: Outcome): void {
    const { completed, verdicts } = this.gathered;
    if (outcome && "error" in outcome) verdicts.push({ lease, kind: FAIL, errorText: failureToText(outcome.error) });
    else if (outcome) verdicts.push({ lease, kind: RETRY, delay: outcome.delay });
    else if (retries > 0) verdicts.push({ lease, kind: DROP });
    else completed.push(lease);
    this.pending++;
  }

  /** Hands all that have gathered to `send`, and renews their leases no more. It rejects if that does. */
  async sendWith(send: (ended: Ended) => Promise<void>): Promise<void> {
    const ended = this.gathered;
    const count = countOf(ended);
    this.gathered = { completed: [], verdicts: [] };
    for (const lease of ended.completed) this.leases.inWork.delete(lease);
    for (const { lease } of ended.verdicts) this.leases.inWork.delete(lease);
    try {
      await send(ended);
    } catch (error) {
      if (count > 0) for (const hear of this.onLost) hear(error);
      throw error;
    } finally {
      this.pending -= count;
    }
  }
}

export function countOf({ completed, verdicts }: Ended): number {
  return completed.length + verdicts.length;
}

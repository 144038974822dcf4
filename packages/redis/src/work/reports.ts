import { errorToText } from "@heapworks/concurrent-core";
import { FAIL, type Job, type Verdict } from "../wire-format.js";
import type { Leases } from "./leases.js";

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

  add({ lease }: Job, failure: { error: unknown } | undefined): void {
    if (failure) this.gathered.verdicts.push({ lease, kind: FAIL, errorText: errorToText(failure.error) });
    else this.gathered.completed.push(lease);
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

import { codedError, hasCode } from "@heapworks/checks";
import { LazyContext } from "@heapworks/concurrent-core";
import type { Session } from "../server/session.js";
import {
  BATCH,
  type Exchange,
  type ExchangeReply,
  type Job,
  readExchange,
  readRenew,
  writeExchange,
  writeRenew,
} from "../wire-format.js";
import { afterOutagePause } from "./outage-pause.js";

/** How often a lease is renewed in one lease time. */
const RENEWALS = 8;

/** A job of `process`, while it is in progress. */
export interface HeldJob extends Job {
  /** What its function was called with, if that has a signal. */
  context?: LazyContext;
  /** Whether the server has said that its lease has lapsed. Its item is then another's, or a failure. */
  isLost?: boolean;
}

/** Takes, renews and ends one handle's leases. */
export class Leases {
  /** Those that are renewed: of the jobs in progress, until the report of their end is about to be sent. */
  readonly inWork: Map<number, HeldJob> = new Map();
  private readonly session: Session;
  /** The milliseconds for which a handle may be silent, and keep its leases. */
  readonly time: number;
  /** What the server is told. The silence may begin just before a renewal, so it is one interval more. */
  private readonly timeOnServer: number;
  private isRenewing: boolean = false;
  private readonly renewAfterPause: () => void = afterOutagePause(() => this.renewSoon());
  /** No lease in work was last taken or renewed before this. */
  private renewedAt: number = 0;

  constructor(session: Session, time: number) {
    this.session = session;
    this.time = time;
    this.timeOnServer = time + time / RENEWALS;
  }

  /** In one request, ends leases and takes new ones. */
  async exchange(call: string, exchange: Exchange, wants: number = 0): Promise<ExchangeReply> {
    if (this.inWork.size === 0) this.renewedAt = performance.now();
    return readExchange(
      await this.session.request(call, "exchange", writeExchange(this.timeOnServer, exchange), wants),
      exchange,
    );
  }

  /** Renews the leases in progress, until the function that it returns is called. */
  keepRenewing(): () => void {
    const timer = setInterval(() => this.renewSoon(), this.time / RENEWALS);
    return () => clearInterval(timer);
  }

  /** If a lease may have lapsed unnoticed, as after a long block, returns a promise that resolves once that is known. */
  confirm(): Promise<void> | undefined {
    const isInDoubt = (): boolean => performance.now() - this.renewedAt >= this.time;
    return isInDoubt() ? this.session.inOrder(async () => (isInDoubt() ? this.renew() : undefined)) : undefined;
  }

  private renewSoon(): void {
    if (this.isRenewing || this.inWork.size === 0) return;
    this.isRenewing = true;
    this.session.scheduleUrgently(async () => {
      await this.renew();
      this.isRenewing = false;
    });
  }

  private async renew(): Promise<void> {
    const leases = [...this.inWork.keys()];
    const startedAt = performance.now();
    try {
      while (leases.length > 0) {
        const body = writeRenew(this.timeOnServer, leases.splice(-BATCH));
        for (const lease of readRenew(await this.session.request("process", "renew", body))) this.lose(lease);
      }
      this.renewedAt = startedAt;
    } catch (error) {
      // The server may be back just before the leases lapse. Reporting the jobs will tell of any other trouble.
      if (hasCode(error, "ERR_UNAVAILABLE")) this.renewAfterPause();
    }
  }

  private lose(lease: number): void {
    const job = this.inWork.get(lease);
    if (!job || job.isLost) return;
    job.isLost = true;
    const problem = "the job's lease lapsed, and its item is no longer this consumer's; raise lease";
    if (job.context) LazyContext.abort(job.context, codedError("ERR_TIMEOUT", "process", problem));
  }
}

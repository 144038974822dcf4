import type { Session } from "../server/session.js";
import { BATCH, type Exchange, type ExchangeReply, readExchange, writeExchange, writeRenew } from "../wire-format.js";

/** How often a lease is renewed in one lease time. */
const RENEWALS = 8;

/** Takes, renews and ends one handle's leases. */
export class Leases {
  /** Those that are renewed: of the jobs in progress, until the report of their end is about to be sent. */
  readonly inWork: Set<number> = new Set();
  private readonly session: Session;
  /** The milliseconds for which a handle may be silent, and keep its leases. */
  readonly time: number;
  /** What the server is told. The silence may begin just before a renewal, so it is one interval more. */
  private readonly timeOnServer: number;
  private isRenewing: boolean = false;

  constructor(session: Session, time: number) {
    this.session = session;
    this.time = time;
    this.timeOnServer = time + time / RENEWALS;
  }

  /** In one request, ends leases and takes new ones. */
  async exchange(call: string, exchange: Exchange, wants: number = 0): Promise<ExchangeReply> {
    return readExchange(
      await this.session.request(call, "exchange", writeExchange(this.timeOnServer, exchange), wants),
      exchange,
    );
  }

  /** Renews the leases in progress, until the function that it returns is called. */
  keepRenewing(): () => void {
    const timer = setInterval(() => {
      if (this.isRenewing || this.inWork.size === 0) return;
      this.isRenewing = true;
      this.session.scheduleUrgently(() => this.renew());
    }, this.time / RENEWALS);
    return () => clearInterval(timer);
  }

  private async renew(): Promise<void> {
    const leases = [...this.inWork];
    try {
      while (leases.length > 0)
        await this.session.request("process", "renew", writeRenew(this.timeOnServer, leases.splice(-BATCH)));
    } catch {
      // The next renewal may still be in time. If the server stays away, acknowledging the jobs will report it.
    }
    this.isRenewing = false;
  }
}

import type { Reply, Session } from "../server/session.js";
import { BATCH, Writer } from "../server/wire.js";

// The ways in which a lease ends, other than by being finished. They are those of exchange.lua.
export const HAND_OVER: number = 0;
export const GIVE_BACK: number = 1;
export const FAIL: number = 2;

/** An entry that this handle holds, and the number of its lease. */
export interface Job {
  lease: number;
  entry: Buffer;
}

export interface Verdict {
  lease: number;
  kind: number;
  errorText?: string;
}

export interface Exchange extends Reply {
  /** For each verdict, whether its lease was still held. */
  held: boolean[];
  /** The jobs, each at the place of the limit that asked for it. */
  jobs: (Job | undefined)[];
}

/** Takes, renews and ends one handle's leases. */
export class Leases {
  /** Those that are renewed. */
  readonly inWork: Set<number> = new Set();
  private readonly session: Session;
  private readonly time: number;
  private isRenewing: boolean = false;

  constructor(session: Session, time: number) {
    this.session = session;
    this.time = time;
  }

  /** In one step, ends leases and takes a job for each of `limits`, the most deliveries that it may have. */
  async exchange(
    call: string,
    finished: number[],
    verdicts: Verdict[],
    limits: number[],
    wants: number,
  ): Promise<Exchange> {
    const body = new Writer().float64(this.time).uint32(8 * finished.length);
    for (const lease of finished) body.float64(lease);
    body.uint32(2 * limits.length);
    for (const limit of limits) body.uint16(limit);
    for (const { lease, kind, errorText = "" } of verdicts)
      body.float64(lease).byte(kind).sized(Buffer.from(errorText));

    for (const lease of finished) this.inWork.delete(lease);
    for (const { lease } of verdicts) this.inWork.delete(lease);
    const reply = await this.session.step(call, "exchange", body.end(), wants);
    const { result, serial } = reply;
    const held = verdicts.map(() => result.letter() === "y");
    const jobs: Exchange["jobs"] = [];
    while (result.hasMore) {
      const place = result.uint16();
      jobs[place] = { lease: serial * 512 + place, entry: result.sized() };
    }
    return { ...reply, held, jobs };
  }

  /** Renews the leases in progress three times in each lease time, until the function that it returns is called. */
  keepRenewing(): () => void {
    const timer = setInterval(() => {
      if (this.isRenewing || this.inWork.size === 0) return;
      this.isRenewing = true;
      this.session.cutIn(() => this.renew());
    }, this.time / 3);
    return () => clearInterval(timer);
  }

  private async renew(): Promise<void> {
    const leases = [...this.inWork];
    try {
      while (leases.length > 0) {
        const body = new Writer().float64(this.time);
        for (const lease of leases.splice(-BATCH)) body.float64(lease);
        await this.session.step("process", "renew", body.end());
      }
    } catch {
      // The next renewal may still be in time. If the server stays away, acknowledging the jobs will report it.
    }
    this.isRenewing = false;
  }
}

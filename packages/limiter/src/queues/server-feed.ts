import { NOT_YET } from "@heapworks/concurrent-core";
import { QueueFeed } from "./queue-feed.js";

/** The most places that one request to a server holds. */
const MOST_IN_REQUEST = 500;

/**
 * Feeds from a queue on a server. It gathers reserved places, one each time that it comes first, and then asks for that
 * many items in one request. It goes on gathering while the request is out, so that it keeps its rank meanwhile.
 */
export class ServerFeed<J, T> extends QueueFeed<J, T> {
  /** The places for the next request. */
  private gathered = 0;
  /** The places of the request that is out, and then of its jobs until they start. */
  private requested = 0;

  tryTake(): typeof NOT_YET {
    return NOT_YET;
  }

  /**
   * A pause or a lower limit may have come while the request was out, or from a job that came with this one.
   * The places that are left go to the first jobs, which are the most urgent.
   */
  declines(job: J): boolean {
    this.releaseExcess();
    if (!this.source.giveBack) return false;
    for (; this.requested > 0 && this.scheduler.isOverbooked; this.requested--) this.scheduler.release(this.weight);
    if (this.requested > 0) return false;
    this.source.giveBack(job);
    this.scheduler.dispatch();
    return true;
  }

  override starting(): void {
    this.requested--;
    super.starting();
  }

  wake(): void {
    Promise.resolve().then(() => this.gather());
  }

  protected hasPlace(): boolean {
    return this.gathered > 0;
  }

  protected wantsPlace(): boolean {
    const hasRoom = this.gathered < Math.min(this.room - this.requested, MOST_IN_REQUEST);
    return hasRoom && (this.source.isReady?.() ?? true);
  }

  protected async fetch(): Promise<J[]> {
    this.releaseExcess();
    const count = this.gathered;
    this.gathered = 0;
    this.requested = count;
    let jobs: J[] = [];
    try {
      this.joinIfWanting();
      if (count > 0) jobs = (await this.source.takeReady?.(count)) ?? [];
      return jobs;
    } finally {
      this.requested = jobs.length;
      this.gathered += count - jobs.length;
      if (jobs.length < count || this.source.isReady?.() === false) this.leave();
      else this.scheduler.dispatch();
    }
  }

  protected override leave(): void {
    this.releasePlaces(this.gathered);
    super.leave();
  }

  private gather(): void {
    while (this.scheduler.mayStart(this)) {
      this.scheduler.takePlace(this);
      this.gathered++;
      this.passTurn();
    }
    if (this.gathered > 0) this.endWait();
  }

  private releaseExcess(): void {
    while (this.gathered > 0 && this.scheduler.isOverbooked) this.releasePlaces(1);
  }

  private releasePlaces(count: number): void {
    this.gathered -= count;
    for (let left = count; left > 0; left--) this.scheduler.release(this.weight);
  }
}

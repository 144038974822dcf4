import { NOT_YET } from "@heapworks/concurrent-core";
import { QueueFeed } from "./queue-feed.js";

/** Feeds from a queue that gives an item at once, so that nothing can happen between the taking and the call. */
export class LocalFeed<J, T> extends QueueFeed<J, T> {
  tryTake(): J | typeof NOT_YET {
    if (!this.hasPlace()) return NOT_YET;
    // Taking may run the user's codec, which must not be able to send this waiter back.
    this.scheduler.takePlace(this);
    let job: J | typeof NOT_YET = NOT_YET;
    try {
      job = this.source.tryTake();
      return job;
    } finally {
      if (job === NOT_YET) {
        this.scheduler.release(this.weight);
        this.scheduler.endTurn(this.kind);
      }
    }
  }

  override starting(): void {
    super.starting();
    this.passTurn();
  }

  wake(): void {
    this.endWait();
  }

  protected hasPlace(): boolean {
    return this.scheduler.mayStart(this);
  }

  protected wantsPlace(): boolean {
    return this.room > 0 && (this.source.isReady?.() ?? false);
  }

  protected fetch(): J[] {
    return [];
  }
}

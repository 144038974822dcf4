import type { BUSY } from "@heapworks/concurrent-core";
import { spinWait, Watchdog } from "@heapworks/shared-memory/internal";
import type { Tickets } from "./tickets.js";

/** Waits out a ticket that is claimed and not yet published, and throws if its producer has stopped. */
export class TransitWatch {
  private readonly tickets: Tickets;
  private readonly watchdog: Watchdog;

  constructor(tickets: Tickets, lockTimeout: number) {
    this.tickets = tickets;
    this.watchdog = new Watchdog(lockTimeout);
  }

  /** What an attempt returns when `ticket` is in transit. */
  busyOrThrow(call: string, ticket: number): typeof BUSY {
    spinWait();
    return this.watchdog.busyOrThrow(call, ticket);
  }

  /** Throws once `ticket`, the next that consumers need, has been in transit for too long. */
  check(call: string, ticket: number): void {
    if (this.tickets.isInTransit(ticket)) this.busyOrThrow(call, ticket);
  }
}

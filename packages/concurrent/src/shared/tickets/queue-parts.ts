// What both shared queues are built from, and the arrays with which their bodies start.

import { registryWords, ThreadRegistry } from "@heapworks/shared-memory/internal";
import type { Views } from "../layout.js";
import { ClaimNotes } from "./claim-notes.js";
import { Claims } from "./claims.js";
import { ENDING_WORDS, Ending } from "./ending.js";
import { THREAD_SLOT_WORDS } from "./thread-slot.js";
import { cellsFor } from "./ticket-numbers.js";
import { TICKET_WORDS, Tickets } from "./tickets.js";
import { TransitWatch } from "./transit-watch.js";

export type CommonPlan = Record<"words" | "registry" | "ending" | "stamps", readonly [Int32ArrayConstructor, number]>;

export function commonPlan(maxSize: number): CommonPlan {
  return {
    words: [Int32Array, TICKET_WORDS],
    registry: [Int32Array, registryWords(THREAD_SLOT_WORDS)],
    ending: [Int32Array, ENDING_WORDS],
    stamps: [Int32Array, cellsFor(maxSize)],
  };
}

export interface QueueParts {
  readonly tickets: Tickets;
  readonly claims: Claims;
  readonly transit: TransitWatch;
  readonly registry: ThreadRegistry;
  readonly ending: Ending;
}

/** `marksFull` is as for `Claims`. */
export function queueParts(
  views: Views<CommonPlan>,
  { maxSize, lockTimeout }: Record<"maxSize" | "lockTimeout", number>,
  marksFull: boolean,
): QueueParts {
  const tickets = new Tickets(views.words, views.stamps, maxSize);
  const registry = new ThreadRegistry(views.registry, THREAD_SLOT_WORDS);
  return {
    tickets,
    claims: new Claims(tickets, new ClaimNotes(registry), marksFull),
    transit: new TransitWatch(tickets, lockTimeout),
    registry,
    ending: new Ending(views.ending, tickets),
  };
}

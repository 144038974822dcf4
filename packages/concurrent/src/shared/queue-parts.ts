// What both shared queues are built from, and the arrays with which their bodies start.

import { registryWords, ThreadRegistry } from "@heapworks/shared-memory/internal";
import { ClaimNotes } from "./claim-notes.js";
import { Claims } from "./claims.js";
import { ENDING_WORDS, Ending } from "./ending.js";
import type { Views } from "./layout.js";
import type { Settings } from "./settings.js";
import { CONTROL_WORDS } from "./store/runs.js";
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

/** The start of the store, which must be the last array of a body. */
export function storePlan(jobWords: number): { store: readonly [Int32ArrayConstructor, number] } {
  return { store: [Int32Array, CONTROL_WORDS + jobWords] };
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
  { maxSize, lockTimeout }: Settings,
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

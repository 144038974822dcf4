import {
  type IsDead,
  releaseSpinLock,
  takeOverSpinLock,
  thisThread,
  trySpinLock,
} from "@heapworks/shared-memory/internal";
import type { QueueParts } from "./queue-parts.js";
import { IN_WORK } from "./thread-slot.js";
import { ONE_TICKET, ticketsBetween } from "./ticket-numbers.js";
import { REPAIR_LOCK } from "./tickets.js";

/**
 * Settles the claims, the work counts and any unfinished close of dead threads; `claim-notes.ts` says why that is sound.
 * `abandon` must make a ticket ready with no item in it. Returns false if it must be called again.
 *
 * Thread slots are marked in the buffer, and every marked thread slot is settled under one lock. So two dead threads
 * whose notes cover the same ticket do not protect it from each other, even if different supervisors learnt of them.
 */
export function repairTickets(parts: QueueParts, isDead: IsDead, abandon: (ticket: number) => void): boolean {
  const { tickets, registry, ending } = parts;
  const { words } = tickets;
  const { id } = thisThread();
  registry.markDead(isDead);
  if (ending.hasEnded) tickets.markClosed();
  const tookOver = takeOverSpinLock(words, REPAIR_LOCK, id, isDead);
  // A dead supervisor may have made a ticket void without saying so.
  if (tookOver) tickets.announceVoids();
  const isLocked = tookOver || trySpinLock(words, REPAIR_LOCK, id) === 0;
  try {
    return isLocked && settleSlots(parts, abandon);
  } finally {
    if (isLocked) releaseSpinLock(words, REPAIR_LOCK);
    tickets.wakeAll();
  }
}

function settleSlots({ tickets, registry, claims }: QueueParts, abandon: (ticket: number) => void): boolean {
  const { notes } = claims;
  const [dead] = registry.slots();
  // The dead claimed nothing after this ticket. Whoever owns one before it has a thread slot already, and so is listed
  // next.
  const tail = tickets.tail();
  const others = registry
    .slots()
    .flat()
    .filter((threadSlot) => !dead.includes(threadSlot));
  for (const { from, to, isFilled } of dead.map((threadSlot) => notes.read(threadSlot))) {
    if (isFilled && ticketsBetween(from, to) > 0 && tickets.isInTransit(from))
      tickets.stamp(from, ticketsBetween(from, to));
  }
  let isDone = true;
  for (const threadSlot of dead) {
    Atomics.store(registry.words, threadSlot + IN_WORK, 0);
    const { from, to } = notes.read(threadSlot);
    const count = Math.min(ticketsBetween(from, to), ticketsBetween(from, tail), tickets.maxSize);
    let isSettled = true;
    for (let index = 0; index < count; index++) {
      const ticket = (from + index * ONE_TICKET) | 0;
      if (!tickets.isInTransit(ticket)) continue;
      if (notes.mayOwn(others, ticket)) isSettled = false;
      else if (tickets.isInTransit(ticket)) abandon(ticket);
    }
    if (isSettled) registry.free(threadSlot);
    isDone &&= isSettled;
  }
  while (tickets.passVoid(tickets.head()));
  return isDone;
}

import {
  type IsDead,
  releaseSpinLock,
  takeOverSpinLock,
  thisThread,
  trySpinLock,
} from "@heapworks/shared-memory/internal";
import { IN_WORK } from "./layout.js";
import { ONE_TICKET, REPAIR_LOCK, type Tickets, ticketsBetween } from "./tickets.js";

/**
 * Settles the claims, the work counts and any unfinished close of dead threads; `claim-notes.ts` says why that is sound.
 * `abandon` must make a ticket ready with no item in it. Returns false if it must be called again.
 *
 * Slots are marked in the buffer, and every marked slot is settled under one lock. So two dead threads whose notes cover
 * the same ticket do not protect it from each other, even if different supervisors learnt of them.
 */
export function repairTickets(tickets: Tickets, isDead: IsDead, abandon: (ticket: number) => void): boolean {
  const { registry, words } = tickets;
  const { id } = thisThread();
  registry.markDead(isDead);
  if (tickets.ending.hasEnded) tickets.close();
  const tookOver = takeOverSpinLock(words, REPAIR_LOCK, id, isDead);
  // A dead supervisor may have made a ticket void without saying so.
  if (tookOver) tickets.announceVoids();
  const isLocked = tookOver || trySpinLock(words, REPAIR_LOCK, id) === 0;
  try {
    return isLocked && settleSlots(tickets, abandon);
  } finally {
    if (isLocked) releaseSpinLock(words, REPAIR_LOCK);
    tickets.wakeAll();
  }
}

function settleSlots(tickets: Tickets, abandon: (ticket: number) => void): boolean {
  const { registry, notes } = tickets;
  const [dead] = registry.slots();
  // The dead claimed nothing after this ticket. Whoever owns one before it has a slot already, and so is listed next.
  const tail = tickets.tail();
  const others = registry
    .slots()
    .flat()
    .filter((slot) => !dead.includes(slot));
  for (const { from, to, isFilled } of dead.map((slot) => notes.read(slot))) {
    if (isFilled && ticketsBetween(from, to) > 0 && tickets.isInTransit(from))
      tickets.stamp(from, ticketsBetween(from, to));
  }
  let isDone = true;
  for (const slot of dead) {
    Atomics.store(registry.words, slot + IN_WORK, 0);
    const { from, to } = notes.read(slot);
    const count = Math.min(ticketsBetween(from, to), ticketsBetween(from, tail), tickets.maxSize);
    let isSettled = true;
    for (let index = 0; index < count; index++) {
      const ticket = (from + index * ONE_TICKET) | 0;
      if (!tickets.isInTransit(ticket)) continue;
      if (notes.mayOwn(others, ticket)) isSettled = false;
      else if (tickets.isInTransit(ticket)) abandon(ticket);
    }
    if (isSettled) registry.free(slot);
    isDone &&= isSettled;
  }
  while (tickets.passVoid(tickets.head()));
  return isDone;
}

import {
  type IsDead,
  releaseStepLock,
  takeOverStepLock,
  thisThread,
  tryStepLock,
} from "@heapworks/shared-memory/internal";
import { IN_WORK } from "./layout.js";
import { REPAIR_LOCK, STEP, stepsBetween, type Tickets } from "./tickets.js";

/**
 * Settles the claims, the work counts and any unfinished close of dead threads; `claim-notes.ts` says why that is sound.
 * `abandon` must make a ticket ready with no item in it. Returns false if it must be called again.
 *
 * Seats are marked in the buffer, and every marked seat is settled under one lock. So two dead threads whose notes cover
 * the same ticket do not protect it from each other, even if different supervisors learnt of them.
 */
export function repairTickets(tickets: Tickets, isDead: IsDead, abandon: (ticket: number) => void): boolean {
  const { roster, words } = tickets;
  const { id } = thisThread();
  roster.markDead(isDead);
  if (tickets.ending.hasEnded) tickets.close();
  const tookOver = takeOverStepLock(words, REPAIR_LOCK, id, isDead);
  // A dead supervisor may have made a ticket void without saying so.
  if (tookOver) tickets.announceVoids();
  const isLocked = tookOver || tryStepLock(words, REPAIR_LOCK, id) === 0;
  try {
    return isLocked && settleSeats(tickets, abandon);
  } finally {
    if (isLocked) releaseStepLock(words, REPAIR_LOCK);
    tickets.wakeAll();
  }
}

function settleSeats(tickets: Tickets, abandon: (ticket: number) => void): boolean {
  const { roster, notes } = tickets;
  const [dead] = roster.seats();
  // The dead claimed nothing after this ticket. Whoever owns one before it has a seat already, and so is listed next.
  const tail = tickets.tail();
  const others = roster
    .seats()
    .flat()
    .filter((seat) => !dead.includes(seat));
  for (const { from, to, isFilled } of dead.map((seat) => notes.read(seat))) {
    if (isFilled && stepsBetween(from, to) > 0 && tickets.isInTransit(from))
      tickets.stamp(from, stepsBetween(from, to));
  }
  let isDone = true;
  for (const seat of dead) {
    Atomics.store(roster.words, seat + IN_WORK, 0);
    const { from, to } = notes.read(seat);
    const count = Math.min(stepsBetween(from, to), stepsBetween(from, tail), tickets.maxSize);
    let isSettled = true;
    for (let index = 0; index < count; index++) {
      const ticket = (from + index * STEP) | 0;
      if (!tickets.isInTransit(ticket)) continue;
      if (notes.mayOwn(others, ticket)) isSettled = false;
      else if (tickets.isInTransit(ticket)) abandon(ticket);
    }
    if (isSettled) roster.free(seat);
    isDone &&= isSettled;
  }
  while (tickets.passVoid(tickets.head()));
  return isDone;
}

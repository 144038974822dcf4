/*
 * The repair of a SharedPriorityQueue, which needs no log.
 *
 * The tickets from INTAKE to HEAD + maxSize name the slots that are free or being filled, so the heap holds exactly the
 * others. INTAKE moves only after a slot has its arrival number, and HEAD only after the slots that left have been
 * handed to their tickets. Each is one store, as is a change of priority. So wherever the lock's holder died, those
 * two words, the priorities and the arrival numbers describe the queue before or after its call, and the heap and the
 * indexes can be built again from them. Producers may go on meanwhile, since they touch only their tickets' slots.
 *
 * A dead producer's ticket is published with a priority of NaN, which no item can have. Whoever takes it in, or
 * rebuilds the heap, removes it unread. Until then it counts in the size, so ABANDONED tells any supervisor to see to that.
 */

import { holderOf, RENEW_EVERY, type Recovery, takeOverSpinLock, thisThread } from "@heapworks/shared-memory/internal";
import { ONE_TICKET, ticketsBetween } from "../tickets/ticket-numbers.js";
import { repairTickets } from "../tickets/ticket-repair.js";
import { ABANDONED, INTAKE, type SharedHeap } from "./shared-heap.js";

export function heapRecovery(heap: SharedHeap<unknown>): Recovery {
  const { tickets, views } = heap;
  const abandon = (ticket: number): void => {
    Atomics.add(views.lock, ABANDONED, 1);
    views.priorities[views.slotOf[tickets.cellOf(ticket)]] = NaN;
    tickets.stamp(ticket, 1);
  };
  return {
    owners: () => [holderOf(views.lock, 0)],
    repair: (isDead) => {
      if (takeOverSpinLock(views.lock, 0, thisThread().id, isDead)) {
        rebuild(heap);
        heap.unlock();
      }
      if (!heap.cells.jobs.repair(isDead)) return false;
      const isSettled = repairTickets(heap.parts, isDead, abandon);
      const abandoned = Atomics.load(views.lock, ABANDONED);
      if (abandoned !== 0 && !heap.tryIntake()) return false;
      Atomics.compareExchange(views.lock, ABANDONED, abandoned, 0);
      return isSettled;
    },
  };
}

function rebuild(heap: SharedHeap<unknown>): void {
  const { tickets, views, order } = heap;
  const { maxSize } = tickets;
  const { slotOf, priorities, keys, ids, positions, arrivals } = views;
  const intake = views.state[INTAKE];
  const isFree = new Uint8Array(maxSize);
  const freeCount = maxSize - ticketsBetween(tickets.head(), intake);
  for (let index = 0; index < freeCount; index++) isFree[slotOf[tickets.cellOf(intake + index * ONE_TICKET)]] = 1;

  keys.fill(Infinity);
  positions.fill(-1);
  order.size = 0;
  order.nextArrival = views.nextArrival[0];
  heap.dropIndexes();
  for (let slot = 0; slot < maxSize; slot++) {
    if (slot % RENEW_EVERY === 0) heap.renew();
    if (isFree[slot]) {
      heap.releaseBlock(slot);
      continue;
    }
    if (Number.isNaN(priorities[slot])) {
      heap.discard(slot);
      continue;
    }
    keys[order.size] = priorities[slot] * order.sign;
    ids[order.size] = slot;
    positions[slot] = order.size++;
    order.nextArrival = Math.max(order.nextArrival, arrivals[slot] + 1);
  }
  order.heapify();
}

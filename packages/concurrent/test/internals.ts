// All that these tests know of the package's private members and its layout.
import assert from "node:assert/strict";
import { INTAKE } from "../src/shared/heap/shared-heap";
import { LENGTH } from "../src/shared/store/runs";
import { THREAD_SLOT_WORDS } from "../src/shared/tickets/thread-slot";
import { HEAD, TAIL } from "../src/shared/tickets/tickets";

/** These use nothing from around them, so that a task on another thread can have them as tools. */
export const IN_WORKERS = {
  /** Claims tickets and publishes nothing, as a producer does that stops in mid-call. */
  claimTickets: (queue, count = 1) => queue.parts.claims.claim("test", count),
  /** Takes a priority queue's lock and keeps it. A `SharedQueue` has none. */
  holdLock: (queue) => queue.heap?.tryLock(),
  itemSignalOf: (queue) => queue.tickets.itemSignal,
  /** The two halves of one job of `process`. */
  startJob: (queue) => queue.takeForWork(),
  endJob: (queue, job = undefined) => queue.endWork(job),
};
export const { claimTickets, holdLock, itemSignalOf, startJob, endJob } = IN_WORKERS;

export const publishTicket = (queue) => queue.parts.claims.publish(1);
/** Says that it is about to claim these tickets, and goes no further. */
export const noteClaim = (queue, from, to) => queue.parts.claims.notes.note(from, to);
export const readRoom = (queue) => queue.parts.claims.readRoom("test");
export const ticketsOf = (queue) => queue.tickets;
export const registryOf = (queue) => queue.parts.registry;

/** Gives the thread slots from `first` on to the thread `id`. */
export const fillRegistry = (queue, id, first = 1) => registryOf(queue).words.fill(id, first, 129);

/** Lets every waiter try again, as a wake-up would. */
export function serveWaiters(queue) {
  queue.producers.serve();
  queue.consumers.serve();
}

/** Moves every counter of an empty queue of four cells to `ticket`, a multiple of 8. */
export function windTo(queue, ticket) {
  queue.tickets.words[TAIL] = ticket;
  queue.tickets.words[HEAD] = ticket;
  queue.tickets.stamps.fill(ticket);
  if (queue.heap) {
    queue.heap.views.state[INTAKE] = ticket;
    queue.heap.format();
  }
  return queue;
}

export function setNextArrival(queue, arrival) {
  queue.heap.views.nextArrival[0] = arrival;
}

/** A view of one word of the buffer that the queue does not use. */
export function spareWordOf(queue) {
  const { words, overflowSlot } = registryOf(queue);
  return words.subarray(overflowSlot + THREAD_SLOT_WORDS - 1, overflowSlot + THREAD_SLOT_WORDS);
}

export const encoderOf = (queue) => queue.encoder;
export const holdStoreLock = (queue) => queue.cells.store.lock("test");

/** Starts an `onLost` with no supervisor behind it. The test calls `report` on the result. */
export const watchJobs = (queue, onLost) => queue[Symbol.for("heapworks.recovery")]().watchJobs(onLost);

/** Returns the words of the store that cannot be reused now, and checks that runs cover its areas. No thread may be in a call. */
export function wordsInUse({ cells: { store } }) {
  let used = 0;
  store.memory.reach(store.itemArea.end);
  for (const area of [store.jobArea, store.itemArea]) {
    let run = area.extent.start;
    for (let length; run < area.end; run += length) {
      length = store.memory.words[run + LENGTH];
      assert(length > 0 && length % area.extent.grain === 0);
      if (area.isInUse(run)) used += length;
    }
    assert.equal(run, area.end);
  }
  return used;
}

/** Returns by how many words the store's count of its item area is too high. No thread may be in a call. */
export function miscountOf({ cells: { store } }) {
  const counted = store.room.used;
  store.memory.reach(store.itemArea.end);
  store.room.recount();
  return counted - store.room.used;
}

/** Returns a function that says how many runs this handle's searches have looked at since. */
export function countSearchSteps({ cells: { store } }) {
  let steps = 0;
  const { isInUse } = store.itemArea;
  store.itemArea.isInUse = (run) => ++steps && isInUse.call(store.itemArea, run);
  return () => steps;
}

/** Reserves room as a waiting enqueue does, and never looks again. */
export const reserve = (queue, words) => queue.cells.store.reservation.renew(words);

/*
 * The store holds what the cells of a shared queue cannot: items that are too long for one, and, while an `onLost` is
 * watching, the items that `process` has in progress. Both queues use it alike.
 *
 * LAYOUT. It is the last part of the body, and grows with the buffer: the control words below, a small area for short
 * jobs, and then the area for long items. Runs cover each area from its start, with no gaps. A run is a header and then
 * payload. A block is a chain of runs that holds one value in its stored form, and is named by where its first run starts.
 * Since a block can be made of any runs, an item fits whenever enough words are free, wherever they lie.
 *
 *   LENGTH    the words of the run, with its header
 *   NEXT      the block's next run, or 0
 *   PIN       the id of a thread that is writing the block, or has it as a job; ORPHAN once that job's thread has died; or 0
 *   TICKET    the item's ticket with HAS_TICKET, or 0 if the block has never been queued
 *   CELL      the item's cell in the queue
 *   IS_JOB    in the first run: 1 if the pin is for a job, and the value is whole
 *   PRIORITY  in the first run of a job: two words
 *
 * PROTOCOL. Nobody frees a block. A run is in use while it is pinned, or while its queue says that its ticket is still
 * there: a SharedQueue until HEAD has passed it, and a SharedPriorityQueue while `longTickets` has it for that CELL. The
 * allocator tests that as it passes, and takes any other run (`area.ts`). A count of the words in use says beforehand
 * whether to look at all (`room.ts`), and an item that waits may reserve some (`reservation.ts`).
 *
 * - A producer takes the lock, allocates runs with its pin on them, and lets the lock go. It fills them, claims a ticket,
 *   writes that into each run as it unpins it, and publishes a cell with the item's length and its block.
 * - A consumer copies the block out and then moves HEAD, as it does with a short item, and takes no lock. If the item left
 *   meanwhile, the runs may be in use again, so it follows them with care, and throws the copy away.
 * - Under `onLost`, `process` pins the block before it moves HEAD, or for a short item pins a copy, and unpins it when
 *   the job has ended (`kept-jobs.ts`).
 *
 * So a dead thread can leave only pins, and perhaps the lock. Under the lock, every single write leaves the areas covered
 * with runs. A supervisor turns the pins of jobs into ORPHAN and clears the others. An orphan that finds no watcher stays
 * until the next watcher or repair. With no supervisor, a dead thread's pins stay for good.
 */

// The header of a run. It has an even length, so that payload is aligned to eight bytes; see `copyWords`.
export const LENGTH = 0;
export const NEXT = 1;
export const PIN = 2;
export const TICKET = 3;
export const CELL = 4;
export const IS_JOB = 5;
export const PRIORITY = 6;
export const HEADER_WORDS = 8;

export const ORPHAN = -1;
/** Keeps TICKET from being 0, which is a ticket too. */
export const HAS_TICKET = 1;
/** No run starts where the control words are. */
export const NO_BLOCK = 0;

// The control words, in three padded blocks.
/** The spin lock's two words. It guards the lengths of runs, the words of the areas, and every new pin. */
export const LOCK = 0;
/** The words that `area.ts` keeps for each area. */
export const JOB_AREA = 4;
export const ITEM_AREA = 8;
/** The words of the item area that are in use; see `room.ts`. */
export const USED = 12;
/** The four words of `reservation.ts`. */
export const RESERVATION = 32;
/** 1 once a supervisor has had an `onLost`. Only then need the thread slots be asked whether one still has. */
export const WAS_WATCHED = 64;
/** 1 while there may be an ORPHAN. */
export const HAS_ORPHANS = 65;
/** The last HEAD, with HAS_TICKET, at which `process` found no room for the copy of a short item. */
export const NO_ROOM_AT = 66;
export const CONTROL_WORDS = 96;

/** The length of a run is a multiple of its area's grain. A coarse one bounds the share that headers can take. */
export const JOB_GRAIN = 16;
export const ITEM_GRAIN = 64;

/** Returns the most words of the item area that a value of `words` can take, however that is cut up. */
export function mostWordsFor(words: number): number {
  return ITEM_GRAIN * Math.ceil(words / (ITEM_GRAIN - HEADER_WORDS));
}

/** Returns the words of the longest value that an unused area of `words` is sure to take, which is in at most three runs. */
export function longestIn(words: number): number {
  return words - 3 * HEADER_WORDS;
}

/** The start of the store, which must be the last array of a body. */
export function storePlan(jobWords: number): { store: readonly [Int32ArrayConstructor, number] } {
  return { store: [Int32Array, CONTROL_WORDS + jobWords] };
}

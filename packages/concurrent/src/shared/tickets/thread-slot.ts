// A thread's slot in a queue's registry is one cache line, with the words below.
export const THREAD_SLOT_WORDS = 16;

/** How many items the thread's `process` calls have in progress. */
export const IN_WORK = 0;

// The thread's claim note, which `claim-notes.ts` explains.
export const FROM = 1;
export const TO = 2;
export const FILLED = 3;
export const CLAIMING = 4;

/** How many supervisors on the thread have an `onLost` for this queue. */
export const WATCHING = 5;
/** The words of the item area that the thread's jobs pin; see `job-budget.ts`. */
export const KEPT_WORDS = 6;
/** How many of the thread's enqueues began to wait while it had jobs, under `onLost`. */
export const WAITING_ENQUEUES = 7;

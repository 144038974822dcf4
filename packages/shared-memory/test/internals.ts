// All that these tests know of the package's private members.

/** Whether a waiter has claimed the right to have a `Mutex` next. */
export const isClaimed = (mutex) => mutex.mode.handoff.words[0] !== 0;

/** The two halves of an `RwLock`'s `withRead`: `tryAcquire` and `release`. */
export const readStepsOf = (lock) => lock.reading.operations;

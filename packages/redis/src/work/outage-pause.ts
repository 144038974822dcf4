/** The milliseconds between a request that an outage failed and the next, for work that outlives the outage. */
export const OUTAGE_PAUSE = 100;

/**
 * Returns a function that has `retry` called after the pause, unless that is arranged already. A closed client fails each
 * request at once, so with a timer for each failure, every new request would start an endless chain of its own.
 */
export function afterOutagePause(retry: () => void): () => void {
  let isArranged = false;
  return () => {
    if (isArranged) return;
    isArranged = true;
    setTimeout(() => {
      isArranged = false;
      retry();
    }, OUTAGE_PAUSE).unref();
  };
}

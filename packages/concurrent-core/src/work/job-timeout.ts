import { codedError } from "@heapworks/checks";
import { startTimer } from "../waiting/timer.js";
import { type JobContext, LazyContext } from "./job-context.js";

/** Calls `giveUp` with the error of a job that has run for `jobTimeout`, and returns a function that cancels that. */
export function startJobTimer(call: string, jobTimeout: number, giveUp: (error: Error) => void): () => void {
  return startTimer(jobTimeout, () =>
    giveUp(codedError("ERR_TIMEOUT", call, `the job took over ${jobTimeout} ms and was given up; raise jobTimeout`)),
  );
}

/** Returns a function that calls `fn` with a context, and rejects if that takes longer than `jobTimeout`. */
export function withJobTimeout<T>(
  fn: (item: T, context: JobContext) => unknown,
  jobTimeout: number,
): (item: T) => Promise<unknown> {
  return (item) => {
    const context = new LazyContext();
    let giveUp: (error: Error) => void;
    const stopTimer = startJobTimer("process", jobTimeout, (error) => {
      giveUp(error);
      LazyContext.abort(context, error);
    });
    const timedOut = new Promise((_, reject) => {
      giveUp = reject;
    });
    try {
      return Promise.race([timedOut, fn(item, context)]).finally(stopTimer);
    } catch (error) {
      stopTimer();
      throw error;
    }
  };
}

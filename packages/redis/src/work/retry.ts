import { checkLimit, checkOptions, codedError, isDelay, refuse, show } from "@heapworks/checks";
import type { JobContext, ProcessOptions } from "@heapworks/concurrent-core";
import { messageOf } from "../server/refusals.js";

/** When a job that throws or times out is run again. */
export interface RetryOptions {
  /** The most times that `fn` may throw for one item, the first included: an integer from 1, or `Infinity`. */
  attempts: number;
  /**
   * Milliseconds until the next attempt, or a function of the attempt that has just failed, from 1, and its error. That
   * may return `false` to give up. By default it doubles from a second up to an hour, give or take a fifth at random.
   */
  delay?: number | ((attempt: number, error: unknown) => number | false) | undefined;
}

/** Options of `process` on Redis. */
export interface RedisProcessOptions<T> extends ProcessOptions<T> {
  /**
   * Makes an item whose job throws a delayed one, with its priority, even in a full or closed queue. `onError` then hears
   * only of the error that makes the item a failure, and `fn` gets `{ signal, attempt }` as a second argument.
   */
  retry?: RetryOptions | undefined;
}

/** What a job is called with, if it may be retried. */
export interface RetryContext extends JobContext {
  /** Counts from 1, on the server. A delivery whose lease lapsed is made again with the same number. */
  readonly attempt: number;
}

const FIRST_DELAY = 1000;
const LONGEST_DELAY = 3_600_000;
/** Items that failed together come back spread out, by this share of the delay each way. */
const JITTER = 0.2;

function backOff(attempt: number): number {
  const delay = Math.min(FIRST_DELAY * 2 ** (attempt - 1), LONGEST_DELAY);
  return Math.min(delay * (1 + JITTER * (2 * Math.random() - 1)), LONGEST_DELAY);
}

/**
 * Checks the option, and returns a function that gives the delay after a failed attempt. If there is to be no other
 * attempt, that throws the error which makes the item a failure.
 */
export function retryPolicy(retry: RetryOptions): (attempt: number, error: unknown) => number {
  if (Object(retry) !== retry) refuse("process", "retry", "{ attempts, delay }", retry);
  checkOptions("process", retry, ["attempts", "delay"]);
  const { attempts, delay = backOff } = retry;
  checkLimit("process", "retry.attempts", attempts);
  if (typeof delay !== "function" && !isDelay(delay))
    refuse("process", "retry.delay", "a finite number of milliseconds from 0, or a function", delay);
  return (attempt, error) => {
    if (attempt >= attempts) throw error;
    const ms = typeof delay === "function" ? delay(attempt, error) : delay;
    if (ms === false) throw error;
    if (isDelay(ms)) return ms;
    const problem = `retry.delay must return milliseconds from 0 or false, not ${show(ms)}; the job threw ${messageOf(error)}`;
    throw Object.assign(codedError("ERR_INVALID_ARGUMENT", "process", problem), { cause: error });
  };
}

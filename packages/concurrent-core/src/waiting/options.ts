import { checkOptions, codedError, refuse } from "@heapworks/checks";
import { checkGlobal } from "../host.js";
import { reasonOf } from "./abort.js";

/** Options of a call that blocks its thread. */
export interface SyncWaitOptions {
  /** Milliseconds to wait before failing with `ERR_TIMEOUT`. Default `Infinity`. */
  timeout?: number | undefined;
}

/** Options of a call that returns a promise. */
export interface WaitOptions extends SyncWaitOptions {
  /** Ends the wait, which then rejects with the signal's reason and has changed nothing. */
  signal?: AbortSignal | undefined;
}

export const SYNC_WAIT_OPTIONS: readonly string[] = ["timeout"];
export const WAIT_OPTIONS: readonly string[] = ["signal", "timeout"];

function checkDuration(call: string, name: string, value: number): void {
  if (!(typeof value === "number" && value >= 0)) refuse(call, name, "a number of milliseconds from 0", value);
}

/** Checks an option that will need a timer, if it is given. */
export function checkTimerOption(call: string, name: string, value: number = Infinity): void {
  checkDuration(call, name, value);
  if (value < Infinity) checkGlobal(call, "setTimeout", `drop the ${name}`);
}

/** Checks the options of a wait, and throws the reason of a signal that is aborted already. */
export function checkWaitOptions(call: string, options: WaitOptions | undefined, known: readonly string[]): void {
  if (options === undefined) return;
  checkOptions(call, options, known);
  const { signal, timeout = 0 } = options;
  checkDuration(call, "timeout", timeout);
  if (signal !== undefined && !signal?.addEventListener) refuse(call, "signal", "an AbortSignal", signal);
  if (signal?.aborted) throw reasonOf(signal);
}

/** Checks a signal, for a call that reports later, and not by throwing, that it is aborted already. */
export function checkSignal(call: string, signal: AbortSignal | undefined): void {
  if (!signal?.aborted) checkWaitOptions(call, { signal }, WAIT_OPTIONS);
}

/** Checks the options of `values`, and returns its signal. One that is aborted already fails the first `next`. */
export function checkValuesOptions(options: Pick<WaitOptions, "signal"> = {}): AbortSignal | undefined {
  checkOptions("values", options, ["signal"]);
  const { signal } = options;
  checkSignal("values", signal);
  return signal;
}

export function timeoutError(call: string, timeout: number): Error {
  return codedError("ERR_TIMEOUT", call, `still waiting after ${timeout} ms, and nothing was changed; try again`);
}

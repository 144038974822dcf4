import { until } from "./threads.js";

export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** A function for `process` whose calls stay running until the test ends them. */
export function gated() {
  const calls = [];
  const fn = (item) => new Promise((resolve, reject) => calls.push({ item, resolve, reject }));
  return Object.assign(fn, { calls, started: (count) => until(() => calls.length >= count) });
}

/** Follows a promise, so that a test can ask whether it has settled. */
export function watched(promise) {
  const outcome = promise.then(
    () => "resolved",
    (error) => error,
  );
  outcome.then(() => Object.assign(outcome, { settled: true }));
  return Object.assign(outcome, { settled: false });
}

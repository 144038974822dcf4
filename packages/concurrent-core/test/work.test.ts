import { ERROR_TEXT_BYTES, errorFromText, errorToText, NOT_YET, processJobs } from "@heapworks/concurrent-core";
import { coded } from "@heapworks/testing/errors";
import { gated, turn, watched } from "@heapworks/testing/gates";
import { expect, test } from "vitest";

/** A closed queue of `items`, which notes how each job ended. */
function sourceOf(items) {
  const ended = [];
  return {
    ended,
    tryTake: () => items.shift() ?? NOT_YET,
    take: async () => undefined,
    stop() {},
    itemOf: (job) => job,
    finish: (job, failure) => ended.push(failure ? [job, failure.error] : job),
  };
}

test("a job starts only when a place is free", async () => {
  const [source, fn] = [sourceOf(["a", "b", "c"]), gated()];
  const done = processJobs(source, fn, { concurrency: 2 });
  await fn.started(2);
  await turn();
  expect(fn.calls).toHaveLength(2);
  fn.calls[1].resolve();
  await fn.started(3);
  for (const call of fn.calls) call.resolve();
  await done;
  expect(source.ended).toEqual(["b", "a", "c"]);
});

test("after a failure no job is taken, and the call waits for those that run", async () => {
  const [items, fn] = [["a", "b", "c"], gated()];
  const done = watched(processJobs(sourceOf(items), fn, { concurrency: 2 }));
  await fn.started(2);
  fn.calls[0].reject("why");
  await turn();
  expect(done.settled).toBe(false);
  fn.calls[1].resolve();
  expect([await done, items]).toEqual(["why", ["c"]]);
});

test("a job that outlasts jobTimeout is aborted, and with onError the next one runs", async () => {
  const [source, signals] = [sourceOf(["a", "b"]), []];
  const fn = (item, { signal }) => signals.push(signal) && item === "a" && new Promise(() => {});
  await processJobs(source, fn, { jobTimeout: 1, onError() {} });
  expect(source.ended).toEqual([["a", coded("ERR_TIMEOUT")], "b"]);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
});

test("an error's text keeps its name, code and message, cut at a whole character", () => {
  const text = errorToText(Object.assign(new RangeError(`a\n${"😀".repeat(999)}`), { code: 404 }));
  expect(ERROR_TEXT_BYTES - Buffer.byteLength(text)).toBeOneOf([0, 1, 2, 3]);
  expect(errorFromText(text)).toMatchObject({
    name: "RangeError",
    code: 404,
    message: expect.stringMatching(/^a\n😀+$/u),
  });
});

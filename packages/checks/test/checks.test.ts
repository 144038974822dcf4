import { checkCount, codedError, hasCode, show } from "@heapworks/checks";
import { coded } from "@heapworks/testing/errors";
import { expect, test } from "vitest";

test("a refusal names the call, the argument and the value", () => {
  expect(() => checkCount("resize", "capacity", 1.5)).toThrow(
    coded("ERR_INVALID_ARGUMENT", /^resize: capacity .* 1\.5/),
  );
  expect(() => checkCount("resize", "capacity", 9, 0, 8)).toThrow(coded("ERR_TOO_LARGE", /at most 8, not 9/));
});

test("showing a value runs none of its code", () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect([proxy, 1n, Symbol("s"), "x".repeat(99)].map(show)).toEqual([
    "[object]",
    "1n",
    "Symbol(s)",
    `"${"x".repeat(40)}"`,
  ]);
});

test("hasCode knows an error, also once a pool has dropped its code", () => {
  const error = codedError("ERR_EMPTY", "peek", "the queue is empty");
  const cloned = structuredClone(error);
  expect([cloned.code, hasCode(error, "ERR_EMPTY"), hasCode(cloned, "ERR_EMPTY")]).toEqual([undefined, true, true]);
  for (const other of [error, cloned, null, undefined, "ERR_FULL", { code: "ENOENT", message: "x [ERR_FULL]" }]) {
    expect(hasCode(other, "ERR_FULL")).toBe(false);
  }
});

import { checkCount, show } from "@heapworks/checks";
import { coded } from "@heapworks/tooling/errors";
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

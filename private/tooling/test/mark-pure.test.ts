import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { markPure } from "../src/mark-pure";

test("what a bundler would keep is marked as pure, and means the same", () => {
  const code = markPure(`const BYTES = 2 ** 4 - 1;
    var Lock = class { [Symbol.for("key")]() { return BYTES; } };
    var List = class { [Symbol.iterator]() {} };
    [Lock.name, new Lock()[Symbol.for("key")]()]`);
  expect(Array.from(code.matchAll(/(\w+) = \/\* @__PURE__/g), ([, name]) => name)).toEqual(["BYTES", "Lock"]);
  expect([...runInNewContext(code)]).toEqual(["Lock", 15]);
});
